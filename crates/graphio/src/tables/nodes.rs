//! The attributes of nodes, read from a node table or from a network file.

use std::collections::BTreeSet;

use super::Groups;
use super::line_list::STATUS_NAMES;
use super::sheet::{NODE_COLUMN, Sheet};
use super::status::Status;
use crate::Message;
use crate::cells::{
    find_column, folded, is_spreadsheet_error, number, required_number, shows_decimal_comma,
};
use crate::error::{listed, nearest, shown};
use crate::tabular::header::TITLE_ROWS;
use crate::tabular::names;
use crate::{Error, Labels, Source};

/// The value of a group column that marks a node as belonging to no group.
const NO_GROUP: &str = "-";
const KNOWN_COLUMNS: [&str; 7] =
    ["utility", "acceptance", "susceptibility", "gamma", "exposure", "cost", "group"];

/// A numeric attribute that each node may have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The loss if the node is infected. It must be at least 0.
    Utility,
    /// The probability that the node accepts a vaccine that is offered.
    Acceptance,
    /// The probability that the node is not already immune.
    Susceptibility,
    /// The node's probability of recovery in each step. It must be above 0.
    Gamma,
    /// The node's relative probability of being where an outbreak is introduced. It must be at
    /// least 0.
    Exposure,
    /// The cost of offering the node a vaccine. It must be at least 0.
    Cost,
    /// The share of transmission attempts on the node that a vaccine blocks.
    Efficacy,
}

impl Quantity {
    /// Returns the name of the column that holds this quantity.
    pub fn name(self) -> &'static str {
        match self {
            // An `efficacy` column is used only if the user asks for it, so it is not among the
            // known columns.
            Self::Efficacy => "efficacy",
            _ => KNOWN_COLUMNS[self as usize],
        }
    }

    fn check(self, value: f64) -> Result<f64, String> {
        let (holds, valid) = match self {
            Self::Utility | Self::Exposure | Self::Cost => {
                ((0.0..=1e100).contains(&value), "from 0 to 1e100")
            }
            Self::Gamma => (value > 0.0 && value <= 1.0, "above 0 and at most 1"),
            Self::Acceptance | Self::Susceptibility | Self::Efficacy => {
                ((0.0..=1.0).contains(&value), "from 0 to 1")
            }
        };
        if holds { Ok(value) } else { Err(format!("is {value}, but must be {valid}")) }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct NodeRow {
    pub line: usize,
    pub node: u32,
    /// The row's cells as `(column, text)`, sorted by column.
    cells: Vec<(usize, Box<str>)>,
}

impl NodeRow {
    /// Creates a row from its non-empty cells. If a column has two cells, the later one is kept.
    pub(crate) fn sparse(line: usize, node: u32, mut cells: Vec<(usize, Box<str>)>) -> Self {
        cells.reverse();
        cells.sort_by_key(|cell| cell.0);
        cells.dedup_by_key(|cell| cell.0);
        Self { line, node, cells }
    }

    pub(crate) fn cell(&self, column: usize) -> Option<&str> {
        self.cells.binary_search_by_key(&column, |cell| cell.0).ok().map(|at| &*self.cells[at].1)
    }
}

/// A table of the attributes of nodes. A node may have several rows, so that it can belong to
/// several groups.
#[derive(Debug, Clone, Default)]
pub struct NodeTable {
    file: String,
    names: Vec<String>,
    /// The default value of each column, for the rows that have no cell in it.
    defaults: Vec<String>,
    rows: Vec<NodeRow>,
    /// Whether the table holds a network file's attributes, which a node may simply lack.
    are_attributes: bool,
    /// The column of ids, if the table has one.
    ids: Option<usize>,
    /// The notes, both as messages and as plain text.
    notes: (Vec<Message>, Vec<String>),
}

impl NodeTable {
    /// Creates a table with a single `column`, which holds a number for each node in order.
    /// Messages refer to the table as `name`.
    pub fn of_numbers(name: &str, column: &str, numbers: impl IntoIterator<Item = u32>) -> Self {
        let row = |(node, number): (u32, u32)| NodeRow {
            line: 0,
            node,
            cells: vec![(0, number.to_string().into())],
        };
        Self {
            file: name.into(),
            names: vec![column.into()],
            rows: (0..).zip(numbers).map(row).collect(),
            are_attributes: true,
            ..Self::default()
        }
    }

    pub(crate) fn of_attributes(
        source: &Source,
        names: Vec<String>,
        defaults: Vec<String>,
        rows: Vec<NodeRow>,
    ) -> Self {
        Self {
            file: source.name().into(),
            names,
            defaults,
            rows,
            are_attributes: true,
            ids: None,
            notes: Default::default(),
        }
    }

    /// Reads a node table. `id_column` gives the name of the id column, and whether the table must
    /// have that column.
    pub(crate) fn read(
        source: &Source,
        labels: &mut Labels,
        id_column: Option<(&str, bool)>,
    ) -> Result<Self, Error> {
        let is_id = |cell: &str| labels.find(cell).is_some();
        let wanted = id_column.map(|(name, _)| folded(name));
        let keys = [&NODE_COLUMN[..], &KNOWN_COLUMNS, wanted.as_deref().as_slice()].concat();
        let mut sheet = Sheet::read_with_repeats(source, &keys, is_id)?;
        let mut notes: Vec<String> = source.message().map(Message::markup).into_iter().collect();
        notes.append(&mut sheet.notes);
        if sheet.names.is_empty() {
            notes.push(find_unnamed_start(&mut sheet, is_id)?);
        }
        sheet.refuse_repeats(|name| keys.contains(&name) || name == Quantity::Efficacy.name())?;
        let id_column = find_ids(source, &sheet, id_column, is_id)?;
        if let Some(row) = sheet.rows.iter().find(|row| row.cell(id_column).is_empty()) {
            return Err(
                source.error(row.line, "the node's id is empty; fill it in or remove the row")
            );
        }
        if let Some(row) = sheet.rows.iter().find(|row| is_spreadsheet_error(row.cell(id_column))) {
            let message = format!(
                "the node's id is `{}`, a spreadsheet's error; fix the formula or remove the row",
                row.cell(id_column)
            );
            return Err(source.error(row.line, message));
        }
        if !sheet.rows.iter().any(|row| is_id(row.cell(id_column))) {
            let example = labels.get(0);
            return Err(source.error(
                None,
                format!(
                    "names none of the network's nodes, whose ids are like `{}`; name the column that has them with ⟦--id-column⟧",
                    shown(&example)
                ),
            ));
        }
        let (known, mut rows) = (labels.len(), Vec::new());
        for row in &sheet.rows {
            let id = row.cell(id_column);
            let node = labels.find(id).unwrap_or_else(|| labels.add(id));
            let filled = row.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty());
            rows.push(NodeRow {
                line: row.line,
                node,
                cells: filled.map(|(at, cell)| (at, (**cell).into())).collect(),
            });
        }
        if labels.len() > known {
            let (count, example) = (labels.len() - known, labels.get(known as u32));
            notes.push(format!("{count} nodes are only in this table, such as `{}`; they count as nodes without edges", shown(&example)));
        }
        Ok(Self {
            file: source.name().into(),
            names: sheet.names,
            defaults: Vec::new(),
            rows,
            are_attributes: false,
            ids: Some(id_column),
            notes: Message::all(notes),
        })
    }

    /// Returns the name of the table's file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Returns the names of the columns. The slice is empty if the table has no header.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Returns the columns other than the ids, each by its name or else by its position counted
    /// from 1.
    pub fn fact_columns(&self) -> Vec<String> {
        let name = |at: usize| self.names.get(at).cloned().unwrap_or_else(|| (at + 1).to_string());
        let columns = (0..self.width()).filter(|&at| Some(at) != self.ids).map(name);
        columns.filter(|name| !name.is_empty()).collect()
    }

    /// Returns the notes on what was inferred, one line each.
    pub fn notes(&self) -> &[String] {
        &self.notes.1
    }

    /// Returns [`NodeTable::notes`] as [`Message`]s, whose options a front end can spell in its own
    /// way.
    pub fn messages(&self) -> &[Message] {
        &self.notes.0
    }

    /// Returns whether there is a column with this name, or at this position counted from 1.
    pub fn has(&self, column: &str) -> bool {
        self.find(column).is_ok()
    }

    /// Returns a numeric column whose name is nearly that of `quantity`, or contains it as a word.
    pub fn near_miss(&self, quantity: Quantity) -> Option<&str> {
        let wanted = quantity.name();
        // Misspellings of `cost` are not looked for, because everyday words such as `host` and
        // `code` are too close to it.
        let is_misspelt = |name: &str| {
            quantity != Quantity::Cost
                && name.len() > 3
                && nearest(&folded(name), [wanted]).is_some_and(|near| near.1 <= 2)
        };
        let is_near = |&(at, name): &(usize, &String)| {
            let mut cells = self.rows.iter().filter_map(|row| row.cell(at)).take(100);
            (is_misspelt(name)
                || names::has_word(name, wanted)
                || folded(name) == format!("{wanted}s"))
                && cells.any(|cell| number(cell).is_some())
        };
        self.names.iter().enumerate().take(200).find(is_near).map(|found| &**found.1)
    }

    /// Returns a column with a name such as `status` and the nodes that it marks as recovered or
    /// immune, if it marks any.
    pub fn immune_by_status(&self) -> Option<(&str, Vec<u32>)> {
        let mut columns =
            self.names.iter().filter(|name| STATUS_NAMES.contains(&folded(name).as_str()));
        columns.find_map(|name| {
            let immune = self.texts(name).ok()?.filter(|cell| Status::says_immune(cell.1));
            let nodes = Vec::from_iter(immune.map(|cell| cell.0));
            (!nodes.is_empty()).then_some((name.as_str(), nodes))
        })
    }

    fn width(&self) -> usize {
        let filled = self.rows.iter().filter_map(|row| Some(row.cells.last()?.0 + 1));
        filled.fold(self.names.len(), usize::max)
    }

    fn find(&self, column: &str) -> Result<usize, Error> {
        let width = self.width();
        let message =
            || format!("has no column `{column}`; it has {width}, named: {}", listed(&self.names));
        find_column(&self.names, width, column)
            .ok_or_else(|| Error::new(&self.file, None, message()))
    }

    fn default_of(&self, column: usize) -> &str {
        self.defaults.get(column).map_or("", String::as_str)
    }

    /// Returns the value in `column` of each of the `n` nodes, or `None` for a node that has no
    /// value.
    ///
    /// # Errors
    /// Returns an error if there is no such column, a value is not valid for `quantity`, or a node
    /// has two different values.
    pub fn numbers(
        &self,
        column: &str,
        quantity: Quantity,
        n: usize,
    ) -> Result<Vec<Option<f64>>, Error> {
        let (at, mut values) = (self.find(column)?, vec![None; n]);
        let decimal_comma =
            self.rows.iter().flat_map(|row| &row.cells).any(|cell| shows_decimal_comma(&cell.1));
        let parse = |text: &str| {
            let value = (!text.is_empty()).then(|| required_number(text, decimal_comma));
            value.map(|value| quantity.check(value?)).transpose()
        };
        let default = parse(self.default_of(at));
        for row in self.rows.iter().filter(|row| (row.node as usize) < n) {
            let fault = |problem| {
                Error::new(
                    &self.file,
                    row.line,
                    format!("{} (column `{column}`) {problem}", quantity.name()),
                )
            };
            let Some(value) = row.cell(at).map_or_else(|| default.clone(), parse).map_err(fault)?
            else {
                continue;
            };
            if let Some(earlier) =
                values[row.node as usize].replace(value).filter(|&earlier| earlier != value)
            {
                return Err(fault(format!(
                    "is {value}, but an earlier row gave this node {earlier}; keep one"
                )));
            }
        }
        Ok(values)
    }

    /// Returns each non-empty cell of `column`, with its node.
    ///
    /// # Errors
    /// Returns an error if there is no such column.
    pub fn texts(
        &self,
        column: &str,
    ) -> Result<impl Iterator<Item = (u32, &str)> + use<'_>, Error> {
        let at = self.find(column)?;
        let cells = self
            .rows
            .iter()
            .map(move |row| (row.node, row.cell(at).unwrap_or(self.default_of(at))));
        Ok(cells.filter(|(_, text)| !["", NO_GROUP].contains(text)))
    }

    /// Returns a note on two values in `column` that probably mean the same, such as `Nurse` and
    /// `nurse`.
    pub fn look_alikes(&self, column: &str) -> Option<String> {
        let values = BTreeSet::from_iter(self.texts(column).ok()?.map(|(_, text)| text));
        let twins =
            Labels::new(Vec::new(), values.into_iter().map(Box::from).collect()).twins("value")?;
        Some(format!("{}, column `{column}`: {twins}", self.file))
    }

    /// Returns the groups of nodes that `column` defines.
    ///
    /// # Errors
    /// Returns an error if there is no such column, or if a row's group is empty.
    pub fn groups(&self, column: &str) -> Result<Groups<u32>, Error> {
        let at = self.find(column)?;
        if let Some(row) =
            self.rows.iter().find(|row| row.cell(at).is_none() && !self.are_attributes)
        {
            return Err(Error::new(
                &self.file,
                row.line,
                format!("the group is empty; name one, or write {NO_GROUP} for none"),
            ));
        }
        Ok(Groups::collect(self.texts(column)?.map(|(node, name)| (name, node))))
    }
}

fn find_ids(
    source: &Source,
    sheet: &Sheet<'_>,
    wanted: Option<(&str, bool)>,
    is_id: impl Fn(&str) -> bool,
) -> Result<usize, Error> {
    if let Some((name, is_required)) = wanted {
        let width = sheet.rows.first().map_or(0, |row| row.cells.len());
        match find_column(&sheet.names, width, name) {
            Some(column) => return Ok(column),
            None if is_required => {
                return Err(source.error(
                    None,
                    format!(
                        "has no column `{name}` for ⟦--id-column⟧; it has {}",
                        listed(&sheet.names)
                    ),
                ));
            }
            None => {}
        }
    }
    let is_known = |column: usize| {
        sheet.names.get(column).is_some_and(|name| KNOWN_COLUMNS.contains(&folded(name).as_str()))
    };
    let holds_ids =
        |&column: &usize| !is_known(column) && sheet.rows.iter().any(|row| is_id(row.cell(column)));
    // graph-tool identifies its nodes by the column `index`, even if they also have a `name`.
    let index = sheet.column(&["index"]).filter(|_| source.text().starts_with("# index"));
    let named = || NODE_COLUMN.iter().filter_map(|name| sheet.column(&[name]));
    // An unnamed first column is a row counter, unless no other column could hold the ids.
    let first_named =
        sheet.names.iter().position(|name| !["", "unnamed0"].contains(&folded(name).as_str()));
    let found = index
        .into_iter()
        .chain(named())
        .chain(
            (0..sheet.names.len())
                .filter(|&at| names::core(&sheet.names[at]) == (String::new(), true)),
        )
        .find(holds_ids)
        .or(named().next())
        .or(first_named.filter(holds_ids));
    match found {
        None if is_known(0) => sheet.require(&NODE_COLUMN),
        found => Ok(found.unwrap_or(0)),
    }
}

/// Finds the start of a table that has no familiar column name. It drops any title, takes any
/// header, and adds a note on what it did.
fn find_unnamed_start(
    sheet: &mut Sheet<'_>,
    is_id: impl Fn(&str) -> bool,
) -> Result<String, Error> {
    let width = sheet.rows.last().map_or(0, |row| row.cells.len());
    let is_title = |row: &&crate::tabular::rows::Row<'_>| {
        row.cells.len() != width && !is_id(row.cell(0)) && number(row.cell(0)).is_none()
    };
    let title = sheet.rows.iter().take(TITLE_ROWS).take_while(is_title).count();
    sheet.rows.drain(..title);
    if let [first, rest @ ..] = &sheet.rows[..] {
        let heads_numbers = |at: usize| {
            number(first.cell(at)).is_none()
                && rest.iter().all(|row| number(row.cell(at)).is_some())
        };
        if !is_id(first.cell(0)) && !rest.is_empty() && (0..width).any(heads_numbers) {
            let note = format!("line {} is a header", first.line);
            return sheet.take_header(0).map(|()| note);
        }
    }
    Ok("no header: column 1 holds the ids, and the others go by position".into())
}
