//! Pajek's `.net`. Vertices go by their labels if all have distinct ones, else by their numbers.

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
    /// With the number of values read so far.
    Matrix(u64),
    /// A partition, vector or the like, in a project file.
    Other,
}

#[derive(Default)]
struct Vertices {
    count: u32,
    /// By number: the line and label.
    listed: BTreeMap<u32, (usize, String)>,
    by_label: bool,
}

impl Vertices {
    fn number(&self, builder: &Builder<'_>, row: &Row<'_>, column: usize) -> Result<u32, Error> {
        let cell = row.cell(column);
        let message =
            || format!("`{}` is not a vertex number from 1 to {}", shown(cell), self.count);
        cell.parse()
            .ok()
            .filter(|number| (1..=self.count).contains(number))
            .ok_or_else(|| builder.source.error(row.line, message()))
    }

    fn declare(&mut self, builder: &mut Builder<'_>) -> Result<(), Error> {
        let labels: HashSet<&String> = self
            .listed
            .values()
            .map(|(_, label)| label)
            .filter(|label| !label.is_empty())
            .collect();
        self.by_label = labels.len() == self.count as usize;
        if !self.by_label {
            builder.add_numbered_nodes(self.count);
            builder.notes.extend(
                (!labels.is_empty()).then(|| {
                    "labels are missing or repeated, so vertices go by their numbers".into()
                }),
            );
        }
        for (number, (line, label)) in &self.listed {
            let number = number.to_string();
            let (id, alias) = if self.by_label { (label, &number) } else { (&number, label) };
            builder.add_node(*line, id, Some(alias), &[("label".into(), label.clone())])?;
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
        let [from, to] = ends
            .map(|end| if self.by_label { self.listed[&end].1.clone() } else { end.to_string() });
        builder.add_edge_with_weight(line, [&from, &to], direction, weight)
    }
}

pub(super) fn read(builder: &mut Builder<'_>) -> Result<(), Error> {
    let source = builder.source;
    let (mut rows, mut row) = (Rows::new(source, BLANKS), Row::default());
    let (mut section, mut vertices) = (Section::Start, Vertices::default());
    loop {
        let more = rows.read(&mut row)?;
        if more && !row.cell(0).starts_with('*') {
            read_row(builder, &row, &mut section, &mut vertices)?;
            continue;
        }
        match section {
            Section::Vertices => vertices.declare(builder)?,
            Section::Matrix(read) if read != u64::from(vertices.count).pow(2) => {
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
        section = match (row.cell(0).to_lowercase().as_str(), section) {
            ("*network", Section::Start) => Section::Start,
            ("*vertices", Section::Start) => {
                vertices.count = builder.declared_count(row.line, row.cell(1))?;
                Section::Vertices
            }
            (_, Section::Start) => {
                return Err(source.error(row.line, "`*Vertices` must come first"));
            }
            ("*partition" | "*vector" | "*permutation" | "*cluster", _)
            | ("*vertices", Section::Other) => Section::Other,
            ("*arcs", _) => Section::Pairs(Direction::Directed),
            ("*edges", _) => Section::Pairs(Direction::Undirected),
            ("*arcslist", _) => Section::Lists(Direction::Directed),
            ("*edgeslist", _) => Section::Lists(Direction::Undirected),
            ("*matrix", _) => Section::Matrix(0),
            (name, _) => {
                return Err(source.error(
                    row.line,
                    format!("unexpected `{}`; a file may hold one network", shown(name)),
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
    match section {
        Section::Start => return Err(source.error(row.line, "`*Vertices` must come first")),
        Section::Other => {}
        Section::Vertices => {
            let number = vertices.number(builder, row, 0)?;
            if vertices.listed.insert(number, (row.line, row.cell(1).into())).is_some() {
                return Err(source.error(row.line, format!("vertex {number} is listed twice")));
            }
        }
        Section::Pairs(direction) => {
            let ends = [vertices.number(builder, row, 0)?, vertices.number(builder, row, 1)?];
            // Drawing options, such as `c Blue`, may stand where the weight would.
            let weight =
                Some(row.cell(2)).filter(|cell| cell.starts_with(|c: char| !c.is_alphabetic()));
            vertices.add_edge(builder, row.line, ends, *direction, weight)?;
        }
        Section::Lists(direction) => {
            let from = vertices.number(builder, row, 0)?;
            for column in 1..row.cells.len() {
                let to = vertices.number(builder, row, column)?;
                vertices.add_edge(builder, row.line, [from, to], *direction, None)?;
            }
        }
        Section::Matrix(read) => {
            let n = u64::from(vertices.count);
            for cell in &row.cells {
                let invalid = || {
                    source.error(
                        row.line,
                        format!("`{}` is not a value of the {n} by {n} matrix", shown(cell)),
                    )
                };
                if number(cell).filter(|_| *read < n * n).ok_or_else(invalid)? != 0.0 {
                    let ends = [*read / n, *read % n].map(|index| index as u32 + 1);
                    vertices.add_edge(builder, row.line, ends, Direction::Directed, Some(cell))?;
                }
                *read += 1;
            }
        }
    }
    Ok(())
}
