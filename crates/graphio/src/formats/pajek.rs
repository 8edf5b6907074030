//! The reader of Pajek's `.net` format. Vertices are identified by their labels if all have
//! distinct labels, and otherwise by their numbers.

use std::collections::{BTreeMap, HashSet};

use crate::Error;
use crate::builder::{Builder, Direction};
use crate::cells::number;
use crate::error::shown;
use crate::tabular::rows::{BLANKS, Row, Rows};

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Start,
    Vertices,
    Pairs(Direction),
    Lists(Direction),
    /// A matrix, with the number of values read so far. A two-mode matrix has a row for each vertex
    /// of the first mode and a column for each vertex of the second.
    Matrix(u64),
    /// A section of a project file that holds no edges, such as a partition or a vector.
    Other,
}

#[derive(Default)]
struct Vertices {
    count: u32,
    /// The number of vertices in the first mode of a two-mode network.
    first_mode: Option<u32>,
    /// The line and the label of each listed vertex, keyed by its number.
    listed: BTreeMap<u32, (usize, String)>,
    /// The code of each vertex, indexed by its number minus 1. The vector is filled only if
    /// vertices are identified by their labels.
    codes: Vec<u32>,
}

impl Vertices {
    fn number(&self, builder: &Builder<'_>, line: usize, cell: &str) -> Result<u32, Error> {
        let message =
            || format!("`{}` is not a vertex number from 1 to {}", shown(cell), self.count);
        cell.parse()
            .ok()
            .filter(|number| (1..=self.count).contains(number))
            .ok_or_else(|| builder.source.error(line, message()))
    }

    /// Returns the numbers of rows and columns of a matrix section.
    fn matrix_size(&self) -> [u64; 2] {
        self.first_mode.map_or([self.count; 2], |rows| [rows, self.count - rows]).map(u64::from)
    }

    fn declare(&mut self, builder: &mut Builder<'_>) -> Result<(), Error> {
        let labels: HashSet<&String> = self
            .listed
            .values()
            .map(|(_, label)| label)
            .filter(|label| !label.is_empty())
            .collect();
        let by_label = labels.len() == self.count as usize;
        if !by_label {
            builder.add_numbered_nodes(self.count);
            let note = "labels are missing or repeated, so vertices go by their numbers";
            builder.notes.extend((!labels.is_empty()).then(|| note.into()));
        }
        for (number, (line, label)) in &self.listed {
            let number = number.to_string();
            let (id, alias) = if by_label { (label, &number) } else { (&number, label) };
            let code = builder.add_node(*line, id, [("label", &**label), ("id", &*number)])?;
            builder.add_alias(code, alias, (!by_label).then_some("label"));
            self.codes.extend(by_label.then_some(code));
        }
        Ok(())
    }

    fn add_edge(
        &self,
        builder: &mut Builder<'_>,
        line: usize,
        ends: [u32; 2],
        direction: Direction,
        weight: Option<&str>,
    ) -> Result<(), Error> {
        // The code of a numeric id is the number itself.
        let ends = ends.map(|end| self.codes.get(end as usize - 1).copied().unwrap_or(end));
        builder.add_edge_with_weight(line, ends, direction, weight)
    }
}

pub(super) fn read(builder: &mut Builder<'_>) -> Result<(), Error> {
    let source = builder.source;
    let (mut rows, mut row) = (Rows::new(source, BLANKS), Row::default());
    let (mut section, mut vertices) = (Section::Start, None::<Vertices>);
    loop {
        let more = rows.read(&mut row)?;
        if more && !row.cell(0).starts_with('*') {
            if let Some(vertices) = &mut vertices {
                read_row(builder, &row, &mut section, vertices)?;
            }
            continue;
        }
        match (section, &mut vertices) {
            (Section::Vertices, Some(vertices)) => vertices.declare(builder)?,
            (Section::Matrix(read), Some(vertices))
                if read != vertices.matrix_size().iter().product() =>
            {
                return Err(source.error(
                    row.line,
                    format!("the matrix ends after {read} values; is the file complete?"),
                ));
            }
            _ => {}
        }
        if !more {
            return Ok(());
        }
        let name = row.cell(0).to_lowercase();
        section = match (name.split(':').next().unwrap_or_default(), section, &vertices) {
            ("*partition" | "*vector" | "*permutation" | "*cluster" | "*hierarchy", ..)
            | ("*vertices", Section::Other, _) => Section::Other,
            ("*network", _, None) => Section::Start,
            ("*vertices", _, None) => {
                let count = builder.declared_count(row.line, row.cell(1))?;
                let first_mode =
                    row.cell(2).parse().ok().filter(|first| (1..count).contains(first));
                vertices = Some(Vertices { count, first_mode, ..Vertices::default() });
                Section::Vertices
            }
            ("*network" | "*vertices", ..) => {
                return Err(
                    source.error(row.line, "a second network starts here; a file may hold one")
                );
            }
            ("*arcs" | "*edges" | "*arcslist" | "*edgeslist" | "*matrix", _, None) => {
                return Err(source.error(row.line, "`*Vertices` must come first"));
            }
            (_, _, None) => section,
            ("*arcs", ..) => Section::Pairs(Direction::Directed),
            ("*edges", ..) => Section::Pairs(Direction::Undirected),
            ("*arcslist", ..) => Section::Lists(Direction::Directed),
            ("*edgeslist", ..) => Section::Lists(Direction::Undirected),
            ("*matrix", ..) => Section::Matrix(0),
            (name, ..) => {
                return Err(source.error(
                    row.line,
                    format!("`{}` is not a section of a Pajek network", shown(name)),
                ));
            }
        };
    }
}

fn read_row(
    builder: &mut Builder<'_>,
    row: &Row<'_>,
    section: &mut Section,
    vertices: &mut Vertices,
) -> Result<(), Error> {
    let source = builder.source;
    // In a file with several relations, a row may start with the number of its relation, such as
    // `2:`.
    let cells = &row.cells[usize::from(row.cell(0).ends_with(':'))..];
    let cell = |at: usize| cells.get(at).map_or("", |cell| &**cell);
    match section {
        Section::Start | Section::Other => {}
        Section::Vertices => {
            let number = vertices.number(builder, row.line, cell(0))?;
            let label = html_escape::decode_html_entities(cell(1)).replace("\\\"", "\"");
            if vertices.listed.insert(number, (row.line, label)).is_some() {
                return Err(source.error(row.line, format!("vertex {number} is listed twice")));
            }
        }
        Section::Pairs(direction) => {
            let ends = [
                vertices.number(builder, row.line, cell(0))?,
                vertices.number(builder, row.line, cell(1))?,
            ];
            // The third cell may hold drawing options such as `c Blue`, or times such as `[1-4]`,
            // in place of a weight.
            let weight = Some(cell(2))
                .filter(|cell| cell.starts_with(|c: char| !c.is_alphabetic() && c != '['));
            vertices.add_edge(builder, row.line, ends, *direction, weight)?;
        }
        Section::Lists(direction) => {
            let from = vertices.number(builder, row.line, cell(0))?;
            for cell in cells.iter().skip(1) {
                // A minus sign on a vertex only changes how Pajek draws the line.
                let to = vertices.number(builder, row.line, cell.trim_start_matches('-'))?;
                vertices.add_edge(builder, row.line, [from, to], *direction, None)?;
            }
        }
        Section::Matrix(read) => {
            let [height, width] = vertices.matrix_size();
            let direction = if vertices.first_mode.is_some() {
                Direction::Undirected
            } else {
                Direction::Directed
            };
            for cell in cells {
                let invalid = || {
                    source.error(
                        row.line,
                        format!(
                            "`{}` is not a value of the {height} by {width} matrix",
                            shown(cell)
                        ),
                    )
                };
                if number(cell).filter(|_| *read < height * width).ok_or_else(invalid)? != 0.0 {
                    let [from, to] = [*read / width, *read % width].map(|index| index as u32 + 1);
                    let ends = [from, to + vertices.first_mode.unwrap_or(0)];
                    vertices.add_edge(builder, row.line, ends, direction, Some(cell))?;
                }
                *read += 1;
            }
        }
    }
    Ok(())
}
