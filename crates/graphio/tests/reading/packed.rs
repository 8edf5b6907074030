//! Archives, workbooks and encodings.

use std::io::{Cursor, Write};

use graphio::OpenOptions;

use super::*;

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Each sheet has a name and `(place, number)` cells.
fn workbook(sheets: &[(&str, &[(&str, u32)])]) -> Vec<u8> {
    let (mut listed, mut targets, mut files) = (String::new(), String::new(), Vec::new());
    for (at, (name, cells)) in sheets.iter().enumerate() {
        listed += &format!(r#"<sheet name="{name}" sheetId="{at}" r:id="r{at}"/>"#);
        targets += &format!(
            r#"<Relationship Id="r{at}" Type="{RELATION}/worksheet" Target="worksheets/{at}.xml"/>"#
        );
        let cells: String = cells
            .iter()
            .map(|(place, value)| format!(r#"<row><c r="{place}"><v>{value}</v></c></row>"#))
            .collect();
        files.push((
            format!("xl/worksheets/{at}.xml"),
            format!("<worksheet><sheetData>{cells}</sheetData></worksheet>"),
        ));
    }
    const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let root = format!(
        r#"<Relationship Id="r" Type="{RELATION}/officeDocument" Target="xl/workbook.xml"/>"#
    );
    files.push(("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")));
    files.push((
        "xl/workbook.xml".into(),
        format!(r#"<workbook xmlns:r="{RELATION}"><sheets>{listed}</sheets></workbook>"#),
    ));
    files.push((
        "xl/_rels/workbook.xml.rels".into(),
        format!("<Relationships>{targets}</Relationships>"),
    ));
    zipped(&files.iter().map(|(name, text)| (name.as_str(), text.as_bytes())).collect::<Vec<_>>())
}

#[test]
fn the_sheet_is_the_one_named_or_the_only_one_with_data() {
    let (one, other) = ([("B3", 1), ("C3", 2)], [("A1", 7), ("B1", 8)]);
    assert_eq!(edges(&read(workbook(&[("Empty", &[]), ("May", &one)]))), "1-2");
    let both = workbook(&[("May", &one), ("Edges", &other)]);
    assert_says(&refusal(&both), &["`May`, `Edges`", "--sheet"]);

    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("both.xlsx");
    std::fs::write(&path, both).unwrap();
    let open = |path: &std::path::Path, sheet: Option<&str>| {
        let mut options = OpenOptions::default();
        (options.sheet, options.usual_names) = (sheet.map(String::from), &["edges"]);
        Source::open_with(path, &options)
            .map(|source| source.text().to_owned())
            .map_err(|error| error.to_string())
    };
    assert_eq!(open(&path, None).unwrap(), "7\t8");
    assert_eq!(open(&path, Some("may")).unwrap(), "\n\n1\t2");
    assert_eq!(open(&path.with_extension("xlsx#May"), None), open(&path, Some("May")));
    assert_says(&open(&path, Some("June")).unwrap_err(), &["no sheet `June`"]);
}

#[test]
fn archives_and_sheets_keep_to_the_size_limit() {
    assert_eq!(
        edges(&read(zipped(&[
            ("README.txt", b"hello"),
            ("__MACOSX/._g", b"\0"),
            ("d/g.csv", b"a,b")
        ]))),
        "a-b"
    );
    let huge = vec![b'\n'; 65 << 20];
    assert_says(&refusal(zipped(&[("g.csv", &huge)])), &["unpacks to over"]);
    assert_says(&refusal(zipped(&[("xl/workbook.xml", &huge)])), &["unpacks to over"]);
    assert_says(&refusal(workbook(&[("Far", &[("A1", 1), ("XFD1048576", 2)])])), &["input"]);
}

#[test]
fn an_encoding_has_many_names_and_spares_valid_utf8() {
    let text = |bytes: &[u8], name| {
        Source::from_bytes("input", bytes.into(), Some(name)).unwrap().text().to_owned()
    };
    for name in ["latin-1", "latin_1", "ISO8859_15", "cp1252", "win1252", "ANSI"] {
        assert_eq!([text(b"Jos\xe9", name), text("José".as_bytes(), name)], ["José"; 2], "{name}");
    }
    assert_eq!(
        [text(b"\x93\x8c", "cp932"), text(b"ab", "utf_16"), text(b"ab", "utf-8-sig")],
        ["東", "ab", "ab"]
    );
}
