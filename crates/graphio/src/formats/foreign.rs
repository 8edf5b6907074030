//! Recognises formats that this crate does not read. Each could be mistaken for a table, so it is
//! refused with an error that names it.

use std::collections::HashSet;

use crate::cells::number;
use crate::tabular::header::TITLE_ROWS;
use crate::tabular::names::telling_pair;
use crate::tabular::rows::{Row, preview};
use crate::{Error, Source};

const THEN_SAVE: &str = "then save it with networkx.write_graphml";

/// Returns an error if the file is in an unsupported format. `head` is the start of the file in
/// lower case.
pub(super) fn refuse(source: &Source, head: &str) -> Result<(), Error> {
    let lines = || head.lines().map(str::trim).filter(|line| !line.is_empty());
    let first = lines()
        .find(|line| {
            !["#", "%", "//", "/*", "* "].iter().any(|mark| line.starts_with(mark)) && *line != "*/"
        })
        .unwrap_or_default();
    let words: Vec<&str> = first
        .split(|c: char| c.is_whitespace() || ",={".contains(c))
        .filter(|word| !word.is_empty())
        .collect();
    let follows = |marks: &[char]| head[1..].trim_start().starts_with(marks);
    let is_json = (head.starts_with('{') && follows(&['"', '}']))
        || (head.starts_with('[') && follows(&['[', '{', '"', ']']));
    let is_problem_line = |line: &str| {
        let words: Vec<&str> = line.split_whitespace().collect();
        matches!(words[..], ["p", kind, nodes, edges] if number(kind).is_none() && number(nodes).and(number(edges)).is_some())
    };
    let is_dimacs = lines()
        .find(|line| *line != "c" && !line.starts_with("c ") && !line.starts_with("c\t"))
        .is_some_and(is_problem_line);
    let is_dot = || {
        lines().any(|line| ["graph", "digraph", "strict"].iter().any(|word| line.starts_with(word)))
            && head.contains('{')
    };
    let (format, way) = match words[..] {
        ["version", address] if address.contains("git-lfs") => {
            ("a Git LFS pointer", "get the file itself with `git lfs pull`".into())
        }
        _ if is_json => {
            ("JSON", format!("load it in Python, as with networkx.node_link_graph, {THEN_SAVE}"))
        }
        _ if is_dimacs => {
            ("a DIMACS file", "keep only its `e` or `a` lines, and add ⟦--columns 2,3⟧".into())
        }
        ["graph" | "digraph" | "strict", ..]
            if is_dot() && !first.contains('[') || first.starts_with("digraph") && is_dot() =>
        {
            ("a Graphviz DOT file", "convert it with Graphviz's gv2gml".into())
        }
        _ if head.starts_with("/*") && is_dot() => {
            ("a Graphviz DOT file", "convert it with Graphviz's gv2gml".into())
        }
        ["dl", ..] if head.contains("data:") || head.contains("data :") => {
            ("a UCINET DL file", "open it in Gephi or igraph and save it as GraphML".into())
        }
        ["*node", "data" | "properties"] | ["*tie", "data"] => {
            ("a NetDraw VNA file", "open it in Gephi and save it as GraphML".into())
        }
        _ if first.starts_with("nodedef>") => {
            ("a GUESS GDF file", "open it in Gephi and save it as GraphML".into())
        }
        ["(tlp", ..] => ("a Tulip file", "open it in Gephi and save it as GraphML".into()),
        ["leda.graph"] => ("a LEDA file", format!("load it with networkx.read_leda, {THEN_SAVE}")),
        _ if source.has_ending(&["tgf"]) => {
            ("a TGF file", "open it in yEd and save it as GraphML".into())
        }
        _ if source.has_ending(&["lgl"]) => {
            ("an LGL adjacency list", "open it in igraph and save it as GraphML".into())
        }
        _ if source.has_ending(&["adjlist", "metis"]) => return Err(adjacency_list(source, "")),
        _ => return Ok(()),
    };
    Err(source.error(None, format!("is {format}, which is not read; {way}")))
}

fn adjacency_list(source: &Source, rows: &str) -> Error {
    let way = format!(
        "load it with networkx.read_adjlist, {THEN_SAVE}. If each row is one edge, add ⟦--columns 1,2⟧"
    );
    source.error(None, format!("looks like an adjacency list, which is not read; {way}.{rows}"))
}

/// Returns an error if the table is an adjacency list. In such a list the rows differ in length,
/// each row starts with a different node, and the other cells are nodes too.
pub(super) fn refuse_adjacency_list(source: &Source, rows: &[Row<'_>]) -> Result<(), Error> {
    if is_multiline_list(rows) {
        let message = format!(
            "looks like a multiline adjacency list, which is not read; load it with networkx.read_multiline_adjlist, {THEN_SAVE}.{}",
            preview(rows)
        );
        return Err(source.error(None, message));
    }
    let is_ragged = |width: usize| {
        5 * rows.iter().filter(|row| row.cells.len() != width).count() >= rows.len().max(6)
    };
    if rows.len() < 3
        || !is_ragged(rows[rows.len() / 2].cells.len())
        || rows.iter().any(|row| row.cells.contains(&"".into()))
    {
        return Ok(());
    }
    let is_header =
        |row: &Row<'_>| telling_pair(&row.cells).is_some_and(|ends| row.cell(ends[0]).len() > 1);
    if rows.iter().take(TITLE_ROWS).any(is_header) {
        return Ok(());
    }
    let heads: HashSet<&str> = rows.iter().map(|row| row.cell(0).trim_end_matches(':')).collect();
    let named: HashSet<&str> = rows.iter().map(|row| row.cell(1)).collect();
    let later: Vec<&str> =
        rows.iter().flat_map(|row| row.cells.iter().skip(2)).map(|cell| &**cell).collect();
    let nodes = later.iter().filter(|cell| heads.contains(*cell) || named.contains(*cell)).count();
    let widths: HashSet<usize> = rows.iter().map(|row| row.cells.len()).collect();
    let is_list = heads.len() == rows.len()
        && !later.is_empty()
        && (widths.len() > 2 && nodes > 0 || 3 * nodes >= 2 * later.len());
    if is_list { Err(adjacency_list(source, &preview(rows))) } else { Ok(()) }
}

/// Returns whether the rows are a multi-line adjacency list. Such a list has a row with a node and
/// its degree, followed by a row for each neighbour.
fn is_multiline_list(mut rows: &[Row<'_>]) -> bool {
    let (mut heads, mut is_telling) = (HashSet::new(), false);
    while let [head, rest @ ..] = rows {
        let degree = head.cell(1).parse::<usize>().ok().filter(|_| head.cells.len() == 2);
        let Some(degree) = degree.filter(|_| heads.insert(head.cell(0))) else { return false };
        let neighbours;
        (neighbours, rows) = rest.split_at(degree.min(rest.len()));
        let has_no_id = |row: &Row<'_>| row.cells.len() == 1 || row.cell(1).starts_with('{');
        if !neighbours
            .iter()
            .all(|row| has_no_id(row) || (row.cells.len() == 2 && number(row.cell(1)).is_some()))
        {
            return false;
        }
        is_telling |= !neighbours.is_empty() && neighbours.iter().all(has_no_id);
    }
    is_telling
}
