//! Tests of the data frames and matrices in `tests/data`, which R 4.2 saved.

use std::path::Path;

use graphio::Quantity;

use super::*;

fn open(name: &str) -> Result<Source, String> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name);
    Source::open(&path, None).map_err(|error| error.to_message().to_string())
}

#[test]
fn a_data_frame_keeps_its_factors_times_and_lengths_under_any_compression() {
    for name in ["gzip.rds", "xz.rds", "bzip2.rds", "study.rda#contacts"] {
        let mut options = ReadOptions::default();
        in_time(&mut options);
        options.values = EdgeValues::Weight(None);
        let network = Network::read(&open(name).unwrap(), &options).unwrap();
        assert_eq!(edges(&network), "100000-cy:0.5 Zoé-bo:2 bo-cy:1", "{name}");
        let hours =
            Vec::from_iter(contacts(&network).iter().map(|own| own.1.map(|time| time / 3600.0)));
        assert_eq!(hours, [[48.0, 72.0], [33.0, 33.5], [34.0, 35.5]], "{name}");
    }
}

#[test]
fn a_workspace_may_hold_the_nodes_too_and_a_matrix_is_a_network() {
    assert_says(&open("study.rda").unwrap_err(), &["`study/contacts`, `people`", "--sheet"]);
    let mut network = read("bo cy");
    let people = network.add_node_table(&open("study.rda#people").unwrap()).unwrap();
    assert_eq!(people.numbers("utility", Quantity::Utility, 2), Ok(vec![Some(3.0), None]));
    assert_eq!(people.texts("born").unwrap().next(), Some((0, "1990-01-31")));
    assert_eq!(weights(open("matrix.rds").unwrap().text()), "a-b:2 b-c:1");
}

#[test]
fn what_is_not_read_gets_the_line_of_r_that_converts_it() {
    assert_says(
        &open("altrep.rds").unwrap_err(),
        &["R data", "write.csv(readRDS(\"", "altrep.rds\")"],
    );
    assert_says(&open("ascii.rda").unwrap_err(), &["R data", "write.csv(get(load(\""]);
    assert_says(&open("letters.rds").unwrap_err(), &["no data frame or matrix"]);
}

#[test]
fn a_damaged_file_is_read_or_refused_without_a_panic() {
    let packed = include_bytes!("../data/gzip.rds");
    let mut bytes = Vec::new();
    std::io::copy(&mut flate2::read::GzDecoder::new(&packed[..]), &mut bytes).unwrap();
    let mut refused = 0;
    for (at, byte) in (0..bytes.len()).flat_map(|at| [(at, 0x7F), (at, 0xFF)]) {
        let mut damaged = bytes.clone();
        damaged[at] = byte;
        refused += usize::from(try_read(&damaged, in_time).is_err());
        assert!(try_read(&bytes[..at], in_time).is_err());
    }
    assert!(refused > bytes.len() / 2);
}
