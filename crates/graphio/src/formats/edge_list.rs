//! The reader of delimited tables. It works out which kind of table a file is, and then reads a row
//! for each edge, contact, case or stay.

use super::edge_rows::Reader;
use super::incidence::Incidence;
use super::konect::Konect;
use super::sides::Sides;
use super::{footnotes, foreign, matrix};
use crate::builder::Builder;
use crate::cells::{has_comment_mark, number};
use crate::error::shown;
use crate::layout::{Layout, Sample, Start};
use crate::tabular::delimiter;
use crate::tabular::profile::SAMPLED_ROWS;
use crate::tabular::rows::{Row, Rows, preview};
use crate::{Error, Format};

const FIRST_ROWS: usize = 200;

/// Reads a table, and returns the format that it turned out to have.
pub(super) fn read(builder: &mut Builder<'_>) -> Result<Format, Error> {
    let (source, options) = (builder.source, builder.options);
    let delimiter = options.delimiter.unwrap_or_else(|| delimiter::of(source));
    let mut rows = Rows::new(source, delimiter);
    let mut sample = rows.take_sample(FIRST_ROWS)?;
    let is_tag = |cell: &str| has_comment_mark(cell) && number(cell).is_none();
    if sample.iter().any(|row| is_tag(row.cell(1))) {
        // The ids in this file start with the comment mark, so `#a,b` is a row of data.
        rows = Rows::new(source, delimiter);
        rows.comments_need_blank = true;
        sample = rows.take_sample(FIRST_ROWS)?;
    }
    // More rows are sampled only if there are extra columns or the first row could be a header.
    if options.places
        || sample.iter().any(|row| row.cells.len() != 2 || number(row.cell(0)).is_none())
    {
        sample.extend(rows.take_sample(SAMPLED_ROWS)?);
    }
    let footnotes = footnotes::find(source, &sample, delimiter);
    if let Some(note) = footnotes.last().filter(|_| sample.len() > footnotes.len()) {
        let offset = note.as_ptr().addr() - source.text().as_ptr().addr();
        let line = 1 + memchr::memchr_iter(b'\n', &source.text().as_bytes()[..offset]).count();
        if !options.skip_incomplete {
            let message = format!(
                "`{}` looks like a footnote, not a row; remove it, or add ⟦--skip-incomplete⟧",
                shown(note)
            );
            return Err(source.error(line, message));
        }
        sample.retain(|row| row.line < line);
        rows.end_before(offset);
        builder.skipped += footnotes.len();
    }
    let Some(first) = sample.first() else { return Ok(Format::EdgeList) };
    if sample.iter().all(|row| row.cells.len() == 1)
        && !source.text().contains(char::from(delimiter))
    {
        let message = "has one column, but an edge needs two node ids; name its separator with ⟦--delimiter⟧, or if it lists cases, give it to ⟦--infected-file⟧";
        return Err(source.error(None, message));
    }

    let above = source.text().lines().take(first.line - 1);
    let comments: Vec<&str> = above.map(str::trim).filter(|line| !line.is_empty()).collect();
    let konect = Konect::read(builder, &comments)?;
    if options.columns.is_none() && konect.is_none() {
        let may_be_wide = options.format != Some(Format::EdgeList);
        if may_be_wide && !options.places && matrix::read_if_it_is_one(builder, &sample, delimiter)?
        {
            return Ok(Format::AdjacencyMatrix);
        }
        if may_be_wide
            && let Some(mut table) = Incidence::find(&sample, options.header, options.places)
        {
            if !options.places {
                let message = format!(
                    "is a table of 0s and 1s, but no square adjacency matrix. If its rows are people and its columns places, add ⟦--places⟧; if each row is an edge, add ⟦--columns⟧.{}",
                    preview(&sample)
                );
                return Err(source.error(None, message));
            }
            table.report(builder);
            sample[table.skipped..].iter().try_for_each(|row| table.add(builder, row))?;
            let mut row = Row::default();
            while rows.read(&mut row)? {
                table.add(builder, &row)?;
            }
            let mut rest = source
                .frame()
                .into_iter()
                .flat_map(|frame| (SAMPLED_ROWS..frame.len()).map(|at| Row::of_frame(frame, at)));
            return rest.try_for_each(|row| table.add(builder, &row)).map(|()| Format::Incidence);
        }
        foreign::refuse_adjacency_list(source, &sample)?;
    }
    let known =
        Sample { rows: &sample, comments: &comments, delimiter, is_konect: konect.is_some() };
    let start = Start::find(builder, &known, || Rows::new(source, delimiter).count())?;
    let (data, shown_rows) = (&sample[start.skipped..], &sample[start.skipped.saturating_sub(1)..]);
    if data.is_empty() {
        return Ok(Format::EdgeList);
    }
    let layout = Layout::infer(builder, start, data, shown_rows)?;

    let mut reader = Reader::new(builder, layout, konect, data);
    if let Some(mut sides) = reader.sides_to_check(builder).map(Sides::new) {
        data.iter().for_each(|row| sides.add(row));
        rows.look_ahead(|row| sides.add(row))?;
        reader.check_sides(builder, &sides);
    }
    let mut words = comments.iter().flat_map(|line| line.split(|c: char| !c.is_alphabetic()));
    builder.clues.is_called_directed = words.any(|word| word.eq_ignore_ascii_case("directed"));
    data.iter().try_for_each(|row| reader.add(builder, row))?;
    reader.add_rest_of_text(builder, &mut rows)?;
    if let Some(frame) = source.frame() {
        reader.add_rest_of_frame(builder, frame)?;
    }
    reader.note_what_was_left(builder, &rows, &comments);
    Ok(Format::EdgeList)
}
