//! Families of random graphs.
//!
//! To add a family, give it a file here with a type that implements [`Generator`], and list it in
//! [`FAMILIES`]. A generator sees only the parameters that its entry names, and those same values
//! make up the name by which a graph is seeded and cached.

mod barabasi_albert;
mod block_model;
mod configuration;
mod counter_example;
mod erdos_renyi;
mod geometric;
mod holme_kim;
mod power_law;
mod regular;
mod watts_strogatz;

use std::fmt;

pub use barabasi_albert::barabasi_albert;
pub use erdos_renyi::erdos_renyi;
pub use watts_strogatz::watts_strogatz;

use crate::Graph;
use crate::error::{Error, require};
use crate::graph::require_size;

/// The families of random graphs whose size can be chosen. [`Family::all`] also includes the graphs
/// of a fixed size.
// Figures colour a family by its position here, so a new family must go last.
pub const FAMILIES: &[Family] = &[
    erdos_renyi::FAMILY,
    watts_strogatz::FAMILY,
    barabasi_albert::FAMILY,
    regular::FAMILY,
    power_law::FAMILY,
    block_model::FAMILY,
    geometric::FAMILY,
    holme_kim::FAMILY,
];

/// A family of simple undirected random graphs.
#[derive(Debug)]
pub struct Family {
    /// The family's name in options and tables, such as `ws`.
    pub name: &'static str,
    /// The family's name in a figure's title, such as `Watts–Strogatz`.
    pub title: &'static str,
    /// The names of the family's parameters, other than the number of nodes and the mean degree.
    pub parameters: &'static [&'static str],
    /// The name of the attribute that the family gives each node, such as `block`, if it gives one.
    pub node_column: Option<&'static str>,
    /// The size of the family's only graph, if its size cannot be chosen.
    size: Option<Size>,
    /// Builds the generator from a value for each of `parameters`.
    with: fn(&[f64]) -> Box<dyn Generator>,
}

/// A family with its parameters set.
trait Generator {
    /// Returns an error if there is no graph with this size and these parameters. The mean degree
    /// is already known to be from 0 to n − 1.
    fn check(&self, size: Size) -> Result<(), Error>;

    /// Generates a graph. It is called only after [`check`](Self::check) has passed.
    fn generate(&self, size: Size, seed: u64) -> Graph;

    /// Returns the value of [`Family::node_column`] at `node`.
    fn node_value(&self, _size: Size, _node: u32) -> u32 {
        0
    }
}

#[derive(Debug, Clone, Copy)]
struct Size {
    n: usize,
    mean_degree: f64,
}

impl Size {
    fn edges(self) -> f64 {
        self.n as f64 * self.mean_degree / 2.0
    }

    /// Returns an error unless `holds`. `valid` completes the sentence "the mean degree must be".
    fn require_degree(self, holds: bool, valid: impl fmt::Display) -> Result<(), Error> {
        require(holds, "mean_degree", self.mean_degree, valid)
    }
}

/// The family, size and parameters of a random graph, which together with a seed determine it.
///
/// Two values are displayed as the same text only if they give the same graphs, so the text can
/// serve as a cache key.
///
/// ```
/// use graphgen::{Family, RandomGraph};
///
/// let family = Family::named("powerlaw").unwrap();
/// let random = RandomGraph::new(family, 10_000, 7.5, |_exponent| 2.5);
/// assert_eq!(random.to_string(), "powerlaw 10000 7.5 2.5");
/// assert!((random.generate(1)?.mean_degree() - 7.5).abs() < 0.05);
/// # Ok::<(), graphgen::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct RandomGraph {
    family: &'static Family,
    size: Size,
    values: Vec<f64>,
}

impl Family {
    /// Lists the [`FAMILIES`], followed by `counter-example`, the graph on which the paper's
    /// theorem is shown to fail.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        FAMILIES.iter().chain([&counter_example::FAMILY])
    }

    /// Returns the family that has this name, in any letter case.
    pub fn named(name: &str) -> Option<&'static Self> {
        Self::all().find(|family| family.name.eq_ignore_ascii_case(name.trim()))
    }

    /// Returns the number of nodes and the mean degree, if the family is a single graph whose size
    /// cannot be chosen.
    pub fn fixed_size(&self) -> Option<(usize, f64)> {
        self.size.map(|size| (size.n, size.mean_degree))
    }

    /// Returns whether `name` is one of the family's parameters. These include `n` and
    /// `mean_degree`, unless its size is fixed.
    pub fn takes(&self, name: &str) -> bool {
        self.parameters.contains(&name)
            || (self.size.is_none() && ["n", "mean_degree"].contains(&name))
    }
}

impl RandomGraph {
    /// Describes a random graph of `family`. `value_of` gives each of the family's
    /// [parameters](Family::parameters) by name. A family with a [fixed size](Family::fixed_size)
    /// ignores `n` and `mean_degree`.
    pub fn new(
        family: &'static Family,
        n: usize,
        mean_degree: f64,
        value_of: impl Fn(&str) -> f64,
    ) -> Self {
        let values = family.parameters.iter().map(|name| value_of(name)).collect();
        Self { family, size: family.size.unwrap_or(Size { n, mean_degree }), values }
    }

    /// Returns the family that the graph is drawn from.
    pub fn family(&self) -> &'static Family {
        self.family
    }

    fn generator(&self) -> Box<dyn Generator> {
        (self.family.with)(&self.values)
    }

    /// Checks that such a graph exists, without generating it.
    ///
    /// # Errors
    /// Returns an error that names `n`, `mean_degree` or the parameter that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        let Size { n, mean_degree } = self.size;
        require(n >= 2, "n", n as f64, "at least 2")?;
        let is_possible = (0.0..=(n - 1) as f64).contains(&mean_degree);
        self.size.require_degree(is_possible, format_args!("from 0 to n − 1 = {}", n - 1))?;
        require_size(n, self.size.edges())?;
        self.generator().check(self.size)
    }

    /// Generates the graph, on one thread. For a sparse graph the time is O(n + edges).
    ///
    /// # Errors
    /// Returns the same errors as [`check`](Self::check).
    pub fn generate(&self, seed: u64) -> Result<Graph, Error> {
        self.check().map(|()| self.generator().generate(self.size, seed))
    }

    /// Returns each node's value of [`Family::node_column`], if the family has one and
    /// [`check`](Self::check) passes.
    pub fn node_values(&self) -> Option<Vec<u32>> {
        self.family.node_column.and(self.check().ok())?;
        let generator = self.generator();
        Some((0..self.size.n as u32).map(|node| generator.node_value(self.size, node)).collect())
    }
}

/// Sweeps derive their seeds from this text, so it must never change for a family that has been
/// released.
impl fmt::Display for RandomGraph {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {} {}", self.family.name, self.size.n, self.size.mean_degree)?;
        let values = if self.values.is_empty() { &[0.0][..] } else { &self.values };
        values.iter().try_for_each(|value| write!(out, " {value}"))
    }
}

/// Returns the whole number of items for position `index` of a series, such that the positions get
/// `each` on average, as evenly as possible.
fn even_share(each: f64, index: usize) -> usize {
    let (whole, part) = (each.floor(), each.fract());
    whole as usize
        + usize::from(((index + 1) as f64 * part).floor() > (index as f64 * part).floor())
}
