//! The points of all the `[grid]` tables of a config, as one list.

use std::collections::HashSet;
use std::path::Path;

use anyhow::Result;
use scenario::{Input, Kind as Type, Message, Options, Part, as_list, text_of};
use serde_json::{Map, Value};

use super::block::{Axis, Block, keys};
use super::document::Section;
use super::kind::SweepKind;
use super::networks::Files;
use super::range::MAX_UNITS;

/// The keys that always get a column if the grid has them. Other keys get a column only if they are
/// swept.
const ALWAYS_SHOWN: [&str; 8] =
    ["family", "mean_degree", "k", "r0", "gamma", "household_size", "strength", "method"];
/// The two keys that say where a point's graph comes from.
pub const SOURCES: [&str; 2] = ["family", "network"];

/// Returns the path of the file that `item`, a value of `key`, names.
pub(super) fn as_path<'a>(key: &str, item: &'a Value) -> Option<&'a str> {
    item.as_str().filter(|&name| match Options::spec(key).map(|spec| spec.kind) {
        Some(Type::Plans) => Input::Path(name.into()).is_plan(),
        kind => kind == Some(Type::Path),
    })
}

/// Returns every file that the `values` of `key` name, as the config writes them.
pub fn paths_in<'a>(key: &'a str, values: &'a [Value]) -> impl Iterator<Item = &'a str> {
    values.iter().flat_map(as_list).filter_map(move |item| as_path(key, item))
}

pub struct Grid {
    kind: SweepKind,
    blocks: Vec<Block>,
    /// Each key with all its values in any block. The values include null if some block lacks the
    /// key.
    axes: Vec<Axis>,
    /// The block of each point, and the point's index within that block.
    points: Vec<(usize, usize)>,
}

impl Grid {
    /// Reads the grid from `top`, which is the top level of the config.
    pub(super) fn read(top: &Section<'_>, kind: SweepKind, directory: &Path) -> Result<Self> {
        let read = |section: &Section<'_>| Block::read(section, kind, directory);
        let blocks: Vec<Block> = top.sections("grid")?.iter().map(read).collect::<Result<_>>()?;
        let count = blocks.iter().map(Block::len).fold(0, usize::saturating_add);
        top.require("grid", count <= MAX_UNITS, too_large())?;
        let all = (0..)
            .zip(&blocks)
            .flat_map(|(at, block)| (0..block.len()).map(move |index| (at, index)));
        let mut grid = Self { kind, points: all.collect(), blocks, axes: Vec::new() };
        grid.axes = keys().filter_map(|key| grid.joined_axis(key.name)).collect();
        if grid.blocks.len() > 1 {
            // A point that occurs in two `[[grid]]` tables is kept once.
            let (names, mut seen) = (grid.names(), HashSet::new());
            let firsts =
                (0..grid.len()).filter(|&point| seen.insert(grid.combination(point, &names)));
            grid.points = firsts.map(|point| grid.points[point]).collect();
        }
        grid.refuse_one_name_for_two_networks(top)?;
        Ok(grid)
    }

    fn refuse_one_name_for_two_networks(&self, top: &Section<'_>) -> Result<()> {
        let all = Vec::from_iter(
            self.blocks.iter().flat_map(|block| &block.networks).flat_map(|own| &own.0),
        );
        all.iter().try_for_each(|(name, files)| {
            let is_unique = all.iter().all(|other| other.0 != *name || other.1 == *files);
            top.require(
                "grid",
                is_unique,
                format!("`network` has the name `{name}` for different files; rename one"),
            )
        })
    }

    fn joined_axis(&self, name: &'static str) -> Option<Axis> {
        let line = self.blocks.iter().find_map(|block| block.axis(name))?.line;
        let of_block = |block: &Block| {
            block.axis(name).map_or(vec![self.unwritten(block, name)], |axis| axis.values.clone())
        };
        let mut seen = HashSet::new();
        let values =
            self.blocks.iter().flat_map(of_block).filter(|value| seen.insert(value.to_string()));
        Some(Axis { name, values: values.collect(), line })
    }

    /// Returns what a result table shows for a key that `block` does not set. Only a switch and the
    /// method show their defaults, because other keys may not apply at all.
    fn unwritten(&self, block: &Block, name: &str) -> Value {
        match Options::spec(name) {
            Some(spec) if name == "method" && !block.has("plan") => {
                self.kind.method().map(Value::from).or(spec.default.clone()).into()
            }
            Some(spec) if spec.kind == Type::Flag && block.can_have(spec) => {
                spec.default.clone().into()
            }
            _ => Value::Null,
        }
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// Returns the index, counted from 0, of the `[[grid]]` table that a point comes from.
    pub fn block_of(&self, point: usize) -> usize {
        self.points[point].0
    }

    fn locate(&self, point: usize) -> (&Block, usize) {
        (&self.blocks[self.points[point].0], self.points[point].1)
    }

    pub fn axis(&self, name: &str) -> Option<&Axis> {
        self.axes.iter().find(|axis| axis.name == name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.axis(name).is_some()
    }

    pub fn has_everywhere(&self, name: &str) -> bool {
        self.blocks.iter().all(|block| block.has(name))
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.axes.iter().map(|axis| axis.name).collect()
    }

    /// Returns the keys that have more than one value.
    pub fn swept(&self) -> impl Iterator<Item = &Axis> {
        self.axes.iter().filter(|axis| {
            axis.values.len() > 1
                && (SOURCES.contains(&axis.name) || self.fixed(axis.name).is_none())
        })
    }

    /// Returns whether the `[[grid]]` tables give this key different values.
    pub fn differs_between_blocks(&self, name: &str) -> bool {
        let values = Vec::from_iter(
            self.blocks.iter().map(|block| block.axis(name).map(|axis| &axis.values)),
        );
        values.iter().any(|own| *own != values[0])
    }

    /// Returns the axes that have a column in the result tables.
    pub fn shown(&self) -> impl Iterator<Item = &Axis> {
        self.axes.iter().filter(|axis| {
            axis.values.len() > 1
                || ALWAYS_SHOWN.contains(&axis.name)
                || (axis.name == "network" && self.network_names().next().is_some())
        })
    }

    /// Returns the values of `network` that are names and not paths.
    pub fn network_names(&self) -> impl Iterator<Item = &String> {
        let all = self.blocks.iter().flat_map(|block| &block.networks).flat_map(|own| &own.0);
        all.filter(|(name, files)| *files != Files::One(name.clone())).map(|(name, _)| name)
    }

    /// Returns every file that the grid names, as the config writes them.
    pub fn paths(&self) -> Vec<&str> {
        let mut paths = Vec::new();
        for block in &self.blocks {
            let networks = block.networks.iter().flat_map(|own| &own.0);
            paths.extend(networks.flat_map(|(_, files)| files.all()).map(String::as_str));
            let others = block.axes.iter().filter(|axis| axis.name != "network");
            paths.extend(others.flat_map(|axis| paths_in(axis.name, &axis.values)));
        }
        paths
    }

    /// Returns the value of a key if it is the same at every point.
    pub fn constant(&self, name: &str) -> Option<&Value> {
        self.axis(name).filter(|axis| axis.values.len() == 1)?.values.first()
    }

    /// Returns the value of a key if it is the same at every point where the key applies. For
    /// example, `n` does not apply to a network file.
    pub fn fixed(&self, name: &str) -> Option<&Value> {
        let (spec, mut values) =
            (Options::spec(name)?, self.axis(name)?.values.iter().filter(|value| !value.is_null()));
        let is_always_given =
            self.blocks.iter().all(|block| !block.can_have(spec) || block.has(name));
        values.next().filter(|_| {
            values.next().is_none() && (is_always_given || self.constant(name).is_some())
        })
    }

    /// Returns the value of the key `name` at `point`, as a result table shows it.
    pub fn value(&self, point: usize, name: &str) -> Value {
        let (block, index) = self.locate(point);
        let Some((_, value)) = block.place(index, name) else { return self.unwritten(block, name) };
        // If one table sweeps a family's parameter, the other families still get a row for each
        // value.
        let is_blank =
            self.blocks.len() > 1 && block.axis(name).is_some_and(|axis| axis.values.len() == 1);
        if is_blank && self.is_of_other_family(point, name) { Value::Null } else { value.clone() }
    }

    fn is_of_other_family(&self, point: usize, name: &str) -> bool {
        let (block, index) = self.locate(point);
        let owners = Options::spec(name).map(|spec| spec.families()).unwrap_or_default();
        let family = block.place(index, "family").map(|(_, family)| family);
        !owners.is_empty() && owners.iter().all(|owner| family.is_none_or(|family| family != owner))
    }

    fn combination(&self, point: usize, names: &[impl AsRef<str>]) -> Vec<Value> {
        names.iter().map(|name| self.value(point, name.as_ref())).collect()
    }

    /// Returns the number of distinct combinations of values of the keys `names`.
    pub fn combinations(&self, names: &[String]) -> usize {
        (0..self.len()).map(|point| self.combination(point, names)).collect::<HashSet<_>>().len()
    }

    fn files(&self, point: usize) -> Option<&Files> {
        let (block, index) = self.locate(point);
        Some(&block.networks.as_ref()?.0[block.place(index, "network")?.0].1)
    }

    /// Returns the files that serve as a point's replicates, if its network is an ensemble.
    pub fn ensemble(&self, point: usize) -> Option<&[String]> {
        self.files(point).filter(|files| matches!(files, Files::Ensemble(_))).map(Files::all)
    }

    /// Returns the config's values for one replicate of a point, without the parameters of other
    /// graph families.
    pub(super) fn values_at(&self, point: usize, replicate: usize) -> Map<String, Value> {
        let names = self.locate(point).0.axes.iter().map(|axis| axis.name);
        let names = names.filter(|name| !self.is_of_other_family(point, name));
        let mut values = Map::from_iter(names.map(|name| (name.into(), self.value(point, name))));
        if let Some(files) = self.files(point).map(Files::all) {
            values["network"] = files[replicate % files.len()].as_str().into();
        }
        values
    }

    /// Describes a point by its swept keys, such as `r0 = 2, k = 10`.
    pub fn describe(&self, point: usize) -> Option<String> {
        let values = self.swept().map(|axis| (axis.name, self.value(point, axis.name)));
        values
            .filter(|(_, value)| !value.is_null())
            .map(|(name, value)| format!("{name} = {}", text_of(&value)))
            .reduce(|all, next| format!("{all}, {next}"))
    }

    /// Returns the line of the first key that `message` names, in the `[grid]` table of `point`.
    /// The solver's errors do not mark their options, so their words are searched too.
    pub(super) fn line_of_first_key_in(&self, point: usize, message: &Message) -> Option<usize> {
        let line_of = |key: &str| self.locate(point).0.axis(key)?.line;
        let of_option = |part| match part {
            Part::Option { flag, .. } => line_of(&flag.trim_start_matches('-').replace('-', "_")),
            _ => None,
        };
        let text = message
            .as_str()
            .replace("rates by step", "rate_by_step")
            .replace("rate by step", "rate_by_step");
        let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
        message.parts().find_map(of_option).or_else(|| words.find_map(line_of))
    }

    /// Returns the line on which the config first sets the key `name`.
    pub fn line_of(&self, name: &str) -> Option<usize> {
        self.axis(name)?.line
    }

    pub(super) fn to_toml(&self) -> String {
        let heading = if self.blocks.len() == 1 { "[grid]" } else { "[[grid]]" };
        self.blocks.iter().map(|block| format!("\n{heading}\n{}", block.to_toml())).collect()
    }
}

pub(super) fn too_large() -> String {
    format!("points times replicates is over the limit of {MAX_UNITS}; split the sweep")
}
