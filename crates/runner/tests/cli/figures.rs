//! Tests of the shipped configs against independently computed factors, and against the paper's
//! trends.

use std::sync::LazyLock;

use super::*;

const KEYS: [&str; 7] = ["family", "mean_degree", "k", "r0", "gamma", "household_size", "strength"];

static TABLES: LazyLock<BTreeMap<&str, Vec<Row>>> = LazyLock::new(|| {
    let sandbox = Sandbox::with_examples();
    let run = |name| {
        sandbox.ok(&format!("configs/{name}.toml"));
        (name, sandbox.table(&format!("results/{name}.csv")))
    };
    ["fig2", "fig3", "fig5", "fig6", "fig7"].map(run).into()
});

fn value(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[test]
fn factors_match_the_reference_within_sampling_error() {
    let reference = parse_table(include_str!("../data/figures.csv"));
    let mut total_bias = 0.0;
    for expected in &reference {
        let same = |row: &&Row| {
            KEYS.iter().all(|&key| expected[key].is_empty() || row[key] == expected[key])
        };
        let row = TABLES[&*expected["figure"]].iter().find(same).unwrap();
        // The tolerance allows for comparing 5 graphs with 20, whose recorded values have four
        // decimals.
        let spread = value(expected, "factor_std").max(value(row, "factor_std"));
        let (gap, stderr) = (
            value(row, "factor_mean") - value(expected, "factor_mean"),
            spread * (0.2f64 + 0.05).sqrt(),
        );
        assert!(gap.abs() <= 4.0 * stderr + 3e-4, "{expected:?}: {row:?}");
        total_bias += gap;
    }
    assert!(reference.len() > 200 && (total_bias / reference.len() as f64).abs() < 1e-3);
    assert!(TABLES["fig3"].iter().eq(TABLES["fig6"].iter().filter(|row| row["family"] == "ws")));
}

/// Asserts that along `key`, with all other keys fixed, the factor never falls as `rank` rises.
fn assert_rises(figure: &str, key: &str, rank: impl Fn(&Row) -> f64) {
    let mut lines = BTreeMap::<Vec<_>, Vec<&Row>>::new();
    for row in &TABLES[figure] {
        lines
            .entry(
                KEYS.iter().filter(|&&other| other != key).map(|&other| row.get(other)).collect(),
            )
            .or_default()
            .push(row);
    }
    for line in lines.values_mut() {
        line.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        assert!(
            line.len() > 2 && line.iter().map(|row| value(row, "factor_mean")).is_sorted(),
            "{figure}, {key}: {line:?}"
        );
    }
}

#[test]
fn the_trends_in_the_papers_text_hold() {
    for figure in ["fig2", "fig6"] {
        assert_rises(figure, "family", |row| {
            ["ba", "er", "ws"].iter().position(|family| *family == row["family"]).unwrap() as f64
        });
        assert_rises(figure, "r0", |row| -value(row, "r0"));
        assert_rises(figure, "k", |row| value(row, "k"));
    }
    assert_rises("fig6", "gamma", |row| value(row, "gamma"));
    assert_rises("fig7", "strength", |row| value(row, "strength"));
    assert!(
        TABLES["fig7"]
            .iter()
            .all(|row| value(row, "thresholded_mean") >= value(row, "factor_mean"))
    );

    let is_quoted = |row: &&Row| {
        (&*row["family"], &*row["k"], &*row["r0"]) == ("er", "500", "1.0")
            && row["mean_degree"] != "10"
    };
    let above_degree_20: Vec<_> = TABLES["fig2"]
        .iter()
        .filter(is_quoted)
        .map(|row| format!("{:.2}", value(row, "factor_mean")))
        .collect();
    assert_eq!(above_degree_20, ["0.36", "0.39"]);
}

#[test]
fn degree_histograms_have_the_configured_mean() {
    for family in ["er", "ws", "ba"] {
        let rows = TABLES["fig5"].iter().filter(|row| row["family"] == family);
        let mean: f64 = rows.map(|row| value(row, "degree") * value(row, "share_mean")).sum();
        assert!((mean - 20.0).abs() < 0.25, "{family}: {mean}");
    }
}

/// Checks the values in the table of `docs/explanation/paper.md` that come from the figures.
#[test]
fn the_claims_that_do_not_hold_are_as_the_docs_say() {
    let factor = |figure: &str, keys: &[(&str, &str)]| {
        let path = format!("{}/../../results/{figure}.csv", env!("CARGO_MANIFEST_DIR"));
        let rows = parse_table(&std::fs::read_to_string(path).unwrap());
        let row = rows.iter().find(|row| keys.iter().all(|(key, wanted)| row[*key] == *wanted));
        format!("{:.3}", value(row.unwrap(), "factor_mean"))
    };
    let of_er = ["20", "30"].map(|degree| {
        factor("fig2", &[("family", "er"), ("mean_degree", degree), ("k", "100"), ("r0", "2.0")])
    });
    assert_eq!(of_er, ["0.030", "0.061"]);
    let of_ws =
        [("family", "ws"), ("mean_degree", "20"), ("k", "500"), ("r0", "1.7"), ("gamma", "0.25")];
    assert_eq!([factor("fig2", &of_ws[..4]), factor("fig6", &of_ws)], ["0.276", "0.008"]);
}
