//! Refuses tables that list several contacts in a row or in a cell. They could be mistaken for
//! tables with one edge in each row.

use std::collections::HashSet;

use super::stop::Stop;
use crate::Question;
use crate::cells::folded;
use crate::error::shown;
use crate::roles::Account;
use crate::tabular::names;
use crate::tabular::profile::{CellKind, Column, Table, stem};

const NOMINEES: [&str; 7] =
    ["contact", "friend", "nomination", "alter", "partner", "neighbor", "neighbour"];

/// Refuses a table with a row for each person and columns such as `id,contact1,contact2,contact3`.
pub(super) fn refuse_series(table: &Table<'_>) -> Result<(), Stop> {
    let series = |column: &Column<'_>| names::series(column.name);
    let Some(key) = table.columns.iter().position(|column| {
        column.is_key() && !names::is_index(column.name) && series(column).is_none()
    }) else {
        return Ok(());
    };
    let own = &table.columns[key];
    for name in table.columns.iter().filter_map(series) {
        let is_member = |column: &&Column<'_>| {
            series(column).as_ref() == Some(&name) && column.kind == own.kind
        };
        let members: Vec<_> = table.columns.iter().filter(is_member).collect();
        let share_ids = members.iter().all(|member| {
            member.share_in([own, own]) >= 0.5
                || (own.stem().is_some() && member.stem() == own.stem())
        });
        // A column of row numbers also overlaps with the ids in `node1` and `node2`.
        let is_nominees = NOMINEES.contains(&name.as_str());
        let is_telling = members.len() > 2
            || !own.is_numeric()
            || (is_nominees
                && !folded(own.name).contains(&name)
                && members
                    .iter()
                    .any(|member| member.empty_cells > 0 || own.equal_rows(member).0 == 0));
        if members.len() > 1 && (share_ids || (is_nominees && members.len() > 2)) && is_telling {
            return Err(Stop::with_rows(format!(
                "looks like an adjacency list, which is not read: each row has one id in {} and several contacts after it. Save one row for each edge, as pandas' melt does, or add ⟦--columns⟧ if only two of them are meant.",
                table.heading.describe(key)
            )));
        }
    }
    Ok(())
}

/// Refuses a table with several ids in a cell, such as `p1,"p2,p3"`.
pub(super) fn refuse_lists_in_cells(account: &mut Account<'_>) -> Result<(), Stop> {
    let table = account.table;
    let [Some(a), Some(b)] = account.ends.each_ref().map(|end| table.columns.get(end[0])) else {
        return Ok(());
    };
    let is_mark = |c: char| ",;| ".contains(c);
    if ![a, b].iter().any(|column| {
        column.kind == CellKind::Text && column.cells.iter().any(|cell| cell.contains(is_mark))
    }) {
        return Ok(());
    }
    let ids: HashSet<&str> = a.cells.iter().chain(&b.cells).copied().collect();
    let stems: HashSet<&str> =
        ids.iter().filter(|id| !id.contains(is_mark)).filter_map(|id| stem(id)).collect();
    let is_list = |cell: &&&str| {
        let inner = cell.trim_matches(['[', ']', '{', '}']);
        let marks: &[char] =
            if inner.contains([',', ';', '|']) { &[',', ';', '|'] } else { &[' '] };
        let parts = inner.split(marks).map(|part| part.trim_matches([' ', '\'', '"']));
        let is_id =
            |part: &str| ids.contains(part) || stem(part).is_some_and(|own| stems.contains(own));
        parts.clone().count() > 1
            && parts.clone().all(is_id)
            && (marks.len() > 1 || inner.contains(char::is_numeric))
    };
    for (at, column) in account.ends.each_ref().map(|end| end[0]).into_iter().zip([a, b]) {
        let Some(example) = column.cells.iter().find(is_list) else { continue };
        let finding =
            format!("{} has cells such as `{}`", table.heading.describe(at), shown(example));
        if 10 * column.cells.iter().filter(is_list).count() >= table.rows {
            return Err(Stop::with_rows(format!(
                "{finding}, which hold several ids; save one row for each."
            )));
        } else if account.options.columns.is_none() {
            let plain = table.heading.handles(account.ends.concat(), ",");
            account.answers.doubt(Question::Who, true, format!("{finding}, each read as one id, but they may hold several ids; save one row for each, or add ⟦--columns {plain}⟧"));
        }
    }
    Ok(())
}
