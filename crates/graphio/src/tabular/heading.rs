//! The columns of a table, as options and messages refer to them.

use crate::cells::find_column;
use crate::error::{listed, shown};
use crate::times::ticks::{Ticks, unit_called};

#[derive(Debug, Clone, Default)]
pub(crate) struct Heading {
    /// The column names. The vector is empty if there is no header.
    pub names: Vec<String>,
    pub width: usize,
    /// Whether the columns are a graph's attributes, which cannot be referred to by position.
    pub are_attributes: bool,
}

/// Splits a value such as `duration:min` into a column name and a unit.
pub(crate) fn split_unit(wanted: &str) -> Option<(&str, Ticks)> {
    let (name, unit) = wanted.rsplit_once(':')?;
    Some((name, unit_called(unit.trim())?))
}

impl Heading {
    pub(crate) fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    /// Returns the column's name, or else its position counted from 1.
    pub(crate) fn label(&self, column: usize) -> String {
        match self.name(column) {
            "" => (column + 1).to_string(),
            name => name.into(),
        }
    }

    pub(crate) fn describe(&self, column: usize) -> String {
        match self.name(column) {
            name if self.are_attributes => format!("the attribute `{}`", shown(name)),
            "" => format!("column {}", column + 1),
            name => format!("column {} (`{}`)", column + 1, shown(name)),
        }
    }

    /// Returns a list of columns for a message, such as `column 2, column 3 and 4 more`.
    pub(crate) fn describe_all(&self, columns: &[usize]) -> String {
        const SHOWN: usize = 4;
        let mut each: Vec<_> = columns.iter().take(SHOWN).map(|&at| self.describe(at)).collect();
        each.extend((columns.len() > SHOWN).then(|| format!("{} more", columns.len() - SHOWN)));
        match each.split_last() {
            Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
            _ => each.concat(),
        }
    }

    /// Returns the column as an option would name it, using no character that a shell needs quoted.
    pub(crate) fn handle(&self, column: usize) -> String {
        let plain = |c: char| if c.is_alphanumeric() || "_.-".contains(c) { c } else { '_' };
        let name: String = self.name(column).chars().map(plain).collect();
        let name = name.trim_matches(['_', '-']);
        if self.find(name) == Some(column) { name.into() } else { (column + 1).to_string() }
    }

    pub(crate) fn handles(
        &self,
        columns: impl IntoIterator<Item = usize>,
        between: &str,
    ) -> String {
        columns.into_iter().map(|at| self.handle(at)).collect::<Vec<_>>().join(between)
    }

    pub(crate) fn find(&self, wanted: &str) -> Option<usize> {
        // The position just past the widest row is accepted. It may be a column of empty cells,
        // which is later reported with a line number.
        let positions = self.width + usize::from(self.names.is_empty());
        find_column(&self.names, if self.are_attributes { 0 } else { positions }, wanted)
    }

    pub(crate) fn require(&self, wanted: &str) -> Result<usize, String> {
        self.find(wanted).ok_or_else(|| match (self.are_attributes, &self.names[..]) {
            (true, names) => format!("has no edge attribute `{wanted}`; it has {}", listed(names)),
            (_, []) => format!(
                "has no column `{wanted}`; it has no header, so give a position from 1 to {}",
                self.width
            ),
            (_, names) => format!("has no column `{wanted}`; its columns are {}", listed(names)),
        })
    }

    /// Returns the column that `wanted` names, and any unit that follows it, as in `duration:min`.
    pub(crate) fn require_with_unit(&self, wanted: &str) -> Result<(usize, Option<Ticks>), String> {
        match split_unit(wanted).filter(|_| !self.has_exactly(wanted)) {
            Some((name, unit)) => Ok((self.require(name)?, Some(unit))),
            None => Ok((self.require(wanted)?, None)),
        }
    }

    /// Splits `wanted` into names at `mark`, unless the whole of it is a column name.
    pub(crate) fn parts<'w>(&self, wanted: &'w str, mark: char) -> Vec<&'w str> {
        if self.has_exactly(wanted) { vec![wanted] } else { wanted.split(mark).collect() }
    }

    /// Returns whether `wanted` says that no column has the role.
    pub(crate) fn is_none(&self, wanted: &str) -> bool {
        wanted.trim().eq_ignore_ascii_case("none") && self.find(wanted).is_none()
    }

    fn has_exactly(&self, wanted: &str) -> bool {
        self.names.iter().any(|name| name.eq_ignore_ascii_case(wanted.trim()))
    }
}
