//! Chooses the part to read from an archive or a workbook, which may hold several members or
//! sheets.

use super::OpenOptions;
use crate::cells::same_name;
use crate::error::listed;

#[derive(Default)]
pub(super) struct Unpacked {
    pub bytes: Vec<u8>,
    /// The name of the sheet or member that was chosen, and whether the file has others.
    pub part: Option<(String, bool)>,
    /// Whether the options named the chosen part.
    pub is_as_named: bool,
    pub content: Content,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Content {
    #[default]
    File,
    /// The cells of a sheet, as tab-separated UTF-8.
    Sheet,
    /// A sheet whose first row is known to be its header.
    Frame,
}

impl Unpacked {
    /// Wraps the `text` of the sheet or table that was `chosen` among `names`. `text` is `None` if
    /// it exceeded the `limit`.
    pub(super) fn of_sheet(
        text: Option<Vec<u8>>,
        content: Content,
        (names, chosen): (&[String], usize),
        options: &OpenOptions,
        limit: u64,
    ) -> Result<Self, String> {
        let bytes = text.ok_or_else(|| too_large(limit) + ", or save the table as CSV")?;
        let part = Some((names[chosen].clone(), names.len() > 1)).filter(|part| !part.0.is_empty());
        Ok(Self { bytes, is_as_named: options.sheet.is_some() && part.is_some(), part, content })
    }
}

pub(super) fn too_large(limit: u64) -> String {
    format!("unpacks to over {} MiB, the limit for its size; unpack it first", limit >> 20)
}

/// Chooses the part that the options name, or else the only part, or else the only part with a
/// usual name.
pub(super) fn choose(names: &[String], kind: &str, options: &OpenOptions) -> Result<usize, String> {
    let matching = |wanted: &str| -> Vec<usize> {
        let is_called = |path: &str| {
            let name = path.rsplit('/').next().unwrap_or(path);
            [name, name.split('.').next().unwrap_or(name)]
                .iter()
                .any(|name| same_name(name, wanted))
        };
        (0..names.len()).filter(|&at| is_called(&names[at])).collect()
    };
    let only = |found: Vec<usize>| found.first().copied().filter(|_| found.len() == 1);
    if let Some(wanted) = &options.sheet {
        let exact = names.iter().position(|name| name == wanted);
        let missing =
            || format!("has no {kind} `{wanted}` with data in it; it has {}", listed(names));
        return exact.or_else(|| only(matching(wanted))).ok_or_else(missing);
    }
    match names {
        [] => Err(format!("has no {kind} with data in it")),
        [_] => Ok(0),
        [first, ..] => only(options.usual_names.iter().flat_map(|name| matching(name)).collect()).ok_or_else(|| {
            format!(
                "has several {kind}s: {}; choose one with ⟦--sheet⟧, or add it to the path, as in `FILE#{first}`",
                listed(names)
            )
        }),
    }
}
