//! The reader of Matrix Market files, in coordinate or array form. The entry in row i and column j
//! is an edge from i to j.

use crate::Error;
use crate::builder::{Builder, Direction};
use crate::cells::number;
use crate::error::shown;
use crate::tabular::rows::{BLANKS, Row, Rows};

pub(super) fn read(builder: &mut Builder<'_>) -> Result<(), Error> {
    let source = builder.source;
    let banner = source.text().trim_start().lines().next().unwrap_or_default().to_lowercase();
    let words: Vec<&str> = banner.trim_start_matches('%').split_whitespace().collect();
    let [
        "matrixmarket",
        "matrix",
        storage @ ("coordinate" | "array"),
        field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
        symmetry @ ("general" | "symmetric"),
    ] = words[..]
    else {
        let expected =
            "%%MatrixMarket matrix coordinate|array real|integer|pattern general|symmetric";
        return Err(source.error(
            1,
            format!("the banner must be `{expected}`; for a plain list add ⟦--format edgelist⟧"),
        ));
    };
    builder.declared_directed = symmetry == "general";
    let direction =
        if builder.declared_directed { Direction::Directed } else { Direction::Symmetric };

    let (mut rows, mut size) = (Rows::new(source, BLANKS), Row::default());
    if !rows.read(&mut size)? {
        return Err(source.error(None, "has no size line"));
    }
    let n = builder.declared_count(size.line, size.cell(0))?;
    if builder.declared_count(size.line, size.cell(1))? != n {
        return Err(source.error(
            size.line,
            "the matrix is not square, so it is not a network's adjacency matrix",
        ));
    }
    let wide = u64::from(n);
    let declared = match (storage, direction) {
        ("array", Direction::Directed) => wide * wide,
        ("array", _) => wide * (wide + 1) / 2,
        _ => size
            .cell(2)
            .parse()
            .map_err(|_| source.error(size.line, "the size line must be `rows columns entries`"))?,
    };

    // An array lists its values column by column. A symmetric array lists each column only from the
    // diagonal down.
    let mut places = (1..=n).flat_map(|j| {
        (if direction == Direction::Directed { 1 } else { j }..=n).map(move |i| [i, j])
    });
    let (mut row, mut entries) = (Row::default(), 0);
    while rows.read(&mut row)? {
        entries += 1;
        let (ends, value) = if storage == "array" {
            (
                places.next().filter(|_| row.cells.len() == 1 && number(row.cell(0)).is_some()),
                Some(row.cell(0)),
            )
        } else {
            let index =
                |column| row.cell(column).parse().ok().filter(|index| (1..=n).contains(index));
            (
                index(0).zip(index(1)).map(<[u32; 2]>::from),
                (field != "pattern").then(|| row.cell(2)),
            )
        };
        let invalid = || {
            source.error(
                row.line,
                format!(
                    "`{}` is not an entry of a {n} by {n} matrix, counted from 1",
                    shown(row.text)
                ),
            )
        };
        // The code of a numeric id is the number itself.
        let ends = ends.ok_or_else(invalid)?;
        if storage == "coordinate" || value.and_then(number) != Some(0.0) {
            builder.add_edge_with_weight(row.line, ends, direction, value)?;
        }
    }
    if entries != declared {
        return Err(source.error(
            size.line,
            format!("declares {declared} entries, but {entries} follow; is the file complete?"),
        ));
    }
    builder.add_numbered_nodes(n);
    Ok(())
}
