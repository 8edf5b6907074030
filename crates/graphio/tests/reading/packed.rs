//! Tests of archives, workbooks and encodings.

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

/// Builds an `.xlsx` file. Each sheet has a name and cells given as `(reference, number)`.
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
            .map_err(|error| error.to_message().to_string())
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

/// Builds an `.ods` file. Each sheet has a name and the XML of its rows, with `t:` for `table:` and
/// `o:` for `office:`.
fn open_document(sheets: &[(&str, &str)]) -> Vec<u8> {
    let sheet =
        |(name, rows): &(&str, &str)| format!(r#"<t:table t:name="{name}">{rows}</t:table>"#);
    let content =
        format!("<o:document>{}</o:document>", sheets.iter().map(sheet).collect::<String>());
    let spelt_out = [("<t:", "<table:"), ("/t:", "/table:"), (" t:", " table:"), ("o:", "office:")];
    let content = spelt_out.iter().fold(content, |text, (short, long)| text.replace(short, long));
    zipped(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest/>"),
        ("content.xml", content.as_bytes()),
    ])
}

#[test]
fn an_open_document_sheet_gives_its_values_in_their_places() {
    let rows = r#"<t:table-column/><t:table-row t:number-rows-repeated="2"><t:table-cell/></t:table-row>
        <t:table-header-rows><t:table-row t:number-rows-repeated="2">
          <t:table-cell t:number-columns-repeated="3"/>
          <t:table-cell o:value-type="float" o:value="7.0" t:number-columns-repeated="2"><text:p>7,00</text:p></t:table-cell>
          <t:covered-table-cell/>
          <t:table-cell o:value-type="string"><o:annotation><text:p>aside</text:p></o:annotation>
            <text:p>A<text:s text:c="2"/>&amp; <text:span>B</text:span></text:p><text:p>C</text:p></t:table-cell>
          <t:table-cell o:value-type="date" o:date-value="2021-03-01"><text:p>1 March</text:p></t:table-cell>
          <t:table-cell o:value-type="boolean" o:boolean-value="true"><text:p>WAHR</text:p></t:table-cell>
          <t:table-cell t:number-columns-repeated="16000"/>
        </t:table-row></t:table-header-rows>
        <t:table-row t:number-rows-repeated="1048000"><t:table-cell t:number-columns-repeated="16384"/></t:table-row>"#;
    let file =
        open_document(&[("Empty", "<t:table-row><t:table-cell/></t:table-row>"), ("May", rows)]);
    let (source, row) =
        (Source::from_bytes("input", file, None).unwrap(), "7\t7\t\tA  & B C\t2021-03-01\ttrue");
    assert_eq!((source.part(), source.text()), (Some("May"), &*format!("\n\n{row}\n{row}")));

    assert_says(&refusal(open_document(&[("May", rows), ("June", rows)])), &["`May`, `June`"]);
    assert_says(&refusal(open_document(&[("May", &rows[..200])])), &["cannot be read"]);
    let blanks = rows.replace(r#"c="2""#, r#"c="4000000000""#);
    assert_says(&refusal(open_document(&[("May", &blanks)])), &["too many blanks"]);
    let repeated = rows.replace(r#"repeated="2""#, r#"repeated="1000000""#);
    assert_says(&refusal(open_document(&[("May", &repeated)])), &["unpacks to over"]);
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

#[test]
fn bzip2_and_zstd_files_are_unpacked_stream_by_stream() {
    let bzip2 = |text: &str| {
        let mut packer = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        packer.write_all(text.as_bytes()).unwrap();
        packer.finish().unwrap()
    };
    let level = ruzstd::encoding::CompressionLevel::Fastest;
    let zstd = |text: &str| ruzstd::encoding::compress_to_vec(text.as_bytes(), level);
    for both in [["a b\n", "b c\n"].map(bzip2).concat(), ["a b\n", "b c\n"].map(zstd).concat()] {
        assert_eq!(edges(&read(&both)), "a-b b-c");
        assert_says(&refusal(&both[..both.len() - 6]), &["damaged or incomplete"]);
    }
}
