//! Tests of several grids, ensembles of files, impossible points and ranges of percentages.

use super::configs::SMALL;
use super::*;

fn column(rows: &[Row], name: &str) -> Vec<String> {
    rows.iter().map(|row| row[name].clone()).collect()
}

#[test]
fn figure_2_takes_odd_mean_degrees() {
    let sandbox = Sandbox::with_examples();
    let shipped = sandbox.sweep(&sandbox.read("configs/fig2.toml"));
    let wider = sandbox.read("configs/fig2.toml").replace("[10, 20, 30]", "[5, 10, 15]");
    let rows = sandbox.sweep(&wider);
    assert_eq!(rows.len(), 3 * 3 * 16 * 3);
    assert_eq!(rows.iter().filter(|row| shipped.contains(row)).count(), 3 * 16 * 3);
    for row in sandbox.table("results/s.replicates.csv") {
        let ratio = cell(&row, "realised_mean_degree") / cell(&row, "mean_degree");
        assert!((ratio - 1.0).abs() < 0.03, "{row:?}");
    }
}

#[test]
fn figure_7_names_the_strength_as_the_limit_and_can_skip_what_is_past_it() {
    let sandbox = Sandbox::with_examples();
    let wider = sandbox.read("configs/fig7.toml").replace("to = 2.0", "to = 2.5");
    sandbox.write("s.toml", &wider);
    let saying = ["s.toml, line", "strength", "5 of the 189 points", "invalid = \"skip\""];
    sandbox.refuses("s.toml", &saying);

    sandbox.write("s.toml", &format!("invalid = \"skip\"\n{wider}"));
    assert_eq!(sandbox.json("s.toml")["sweeps"][0]["skipped"], 5);
    let rows = sandbox.table("results/s.csv");
    let is_extreme = |row: &&Row| row["household_size"] == "2" && row["strength"] == "20";
    assert_eq!((rows.len(), rows.iter().filter(is_extreme).count()), (184, 16));
}

#[test]
fn a_10_regular_graph_has_the_papers_factors() {
    let rows = Sandbox::new()
        .sweep("[grid]\nfamily = \"regular\"\nn = 1000\nmean_degree = 10\nr0 = [1, 2]\nk = 10\n");
    let rounded = rows.iter().map(|row| format!("{:.2}", cell(row, "factor_mean")));
    assert_eq!(Vec::from_iter(rounded), ["0.50", "0.26"]);
}

#[test]
fn several_grids_make_one_table_with_the_rows_that_each_makes_alone() {
    let sandbox = Sandbox::with_examples();
    let real =
        "network = \"configs/data/town.csv\"\nshuffle = [false, true]\nr0 = [1, 2]\nk = 50\n";
    let model = "family = [\"er\", \"sbm\"]\nn = 400\nmean_degree = 9\nr0 = [1, 2]\nk = 50\n";
    let factors = |config: String| column(&sandbox.sweep(&config), "factor_mean");
    let apart = [real, model].map(|grid| factors(format!("[grid]\n{grid}"))).concat();
    assert_eq!(factors(format!("[[grid]]\n{real}[[grid]]\n{model}")), apart);
    // The factor depends only on the degrees, which a shuffle keeps.
    let rows = sandbox.table("results/s.csv");
    let of = |shuffle: &str| {
        let own = rows.iter().filter(|row| row["family"].is_empty() && row["shuffle"] == shuffle);
        Vec::from_iter(own.map(|row| cell(row, "factor_mean")))
    };
    assert!(of("true").len() == 2 && of("true") == of("false"));

    let first = sandbox.results("results");
    sandbox.write("s.toml", &sandbox.read("results/s.resolved.toml"));
    sandbox.ok("s.toml --fresh");
    assert!(sandbox.results("results") == first);

    let crossing = model.replace("[1, 2]", "[2, 3]");
    assert_eq!(factors(format!("[[grid]]\n{model}[[grid]]\n{crossing}")).len(), 6);
}

/// Sets up stars with 2, 3 and 10 leaves, whose file names sort in the wrong order as text.
fn stars() -> Sandbox {
    let sandbox = Sandbox::new();
    for leaves in [2, 3, 10] {
        let edges = String::from_iter((0..leaves).map(|leaf| format!("hub,leaf{leaf}\n")));
        sandbox.write(&format!("g/star-{leaves}.csv"), &format!("source,target\n{edges}"));
    }
    sandbox
}

#[test]
fn the_files_of_a_pattern_are_the_replicates() {
    let sandbox = stars();
    let config = "kind = \"plans\"\nreplicates = 2\n[grid]\nnetwork = { stars = \"g/star-*.csv\", one = \"g/star-3.csv\" }\ninfected = \"hub\"\np = 1\nk = 1\nruns = 20\n";
    let rows = sandbox.sweep(config);
    assert_eq!(column(&rows, "network"), ["stars", "one"]);
    assert_eq!(column(&rows, "replicates"), ["3", "2"]);
    assert_eq!(column(&rows, "burden_before_mean"), ["6.0", "4.0"]);
    let each = sandbox.table("results/s.replicates.csv");
    assert_eq!(column(&each[..3], "file"), ["g/star-2.csv", "g/star-3.csv", "g/star-10.csv"]);

    sandbox.write("g/star-11.csv", "source,target\nhub,a\nhub,b\n");
    let tally = &sandbox.json("s.toml")["sweeps"][0];
    assert_eq!([&tally["reused"], &tally["computed"]], [5, 1]);

    // A fault in one file is an error, and is not skipped as an impossible point.
    sandbox.write("g/star-12.csv", "source,target\nhub,a\nhub\n");
    sandbox.write("s.toml", &format!("invalid = \"skip\"\n{config}"));
    sandbox.refuses("s.toml", &["star-12.csv", "line 3"]);
}

#[test]
fn shards_leave_out_the_same_points_as_one_run() {
    let sandbox = Sandbox::new();
    let possible = sandbox.sweep(SMALL);
    // Only some replicates of `er` have a mean degree under 5.99.
    let config = SMALL
        .replace("[0.5, 1.0]", "[0.5, 1.0, 5.99, 7]")
        .replace("= 3\n", "= 3\ninvalid = \"skip\"\n");
    let rows = sandbox.sweep(&config);
    assert!(possible.iter().all(|row| rows.contains(row)));
    let others = rows.iter().filter(|row| !possible.contains(row));
    assert_eq!(Vec::from_iter(others.map(|row| [&row["family"], &row["r0"]])), [["ws", "5.99"]]);

    (1..=5).for_each(|shard| _ = sandbox.ok(&format!("s.toml --out out --shard {shard}/5")));
    assert!(sandbox.ok("merge s.toml --out out").contains("left out 3 of the 8 points"));
    for folder in ["results", "figures"] {
        assert!(sandbox.results(&format!("out/{folder}")) == sandbox.results(folder));
    }

    sandbox.write("s.toml", &config.replace("0.5, 1.0, 5.99, 7", "7, 8"));
    sandbox.refuses("s.toml", &["line 7", "skipping would leave nothing"]);
}

#[test]
fn a_range_of_shares_gives_the_same_budgets_as_counts() {
    let sandbox = Sandbox::new();
    let with_k = |k: &str| sandbox.sweep(&SMALL.replace("k = 10", &format!("k = {k}")));
    let counts = column(&with_k("[3, 9, 15]"), "factor_mean");
    for spacing in ["step = \"2%\"", "points = 3"] {
        let rows = with_k(&format!("{{ from = \"1%\", to = \"5%\", {spacing} }}"));
        assert_eq!(column(&rows, "factor_mean"), counts);
        assert!(column(&rows, "k").contains(&"3%".into()));
    }
}

#[test]
fn a_mistake_in_a_grid_or_a_figure_gets_its_line_and_its_fix() {
    let sandbox = stars();
    let on_files = |network: &str| format!("[grid]\nnetwork = {network}\np = 0.5\nk = 1\n");
    let regular = "[grid]\nfamily = \"regular\"\nn = 101\nmean_degree = 3\nr0 = 1\nk = 5\n";
    let plot = |keys: &str| format!("{SMALL}[plot]\n{keys}\n");
    for (config, saying) in [
        (format!("{SMALL}triads = 0.5\n"), &["line 8", "`triads`", "family clustered"][..]),
        (regular.into(), &["line", "even"]),
        (on_files("\"g/ring-*.csv\""), &["line 2", "matches no file", "config's folder"]),
        (on_files("{ a = [] }"), &["line 2", "at least one file"]),
        (SMALL.replace("k = 10", "k = { from = \"1%\", to = 9, step = 1 }"), &["line 7", "units"]),
        (format!("{SMALL}network = \"g/star-2.csv\"\n"), &["line 3", "[[grid]]"]),
        (format!("keep = [\"plan\"]\n{SMALL}"), &["line 1", "kind `plans`"]),
        (format!("invalid = \"drop\"\n{SMALL}"), &["line 1", "skip"]),
        (format!("measures = [\"saved\"]\n{SMALL}"), &["line 1", "kind `plans` measures it"]),
        (plot("x = \"r0\"\ny = \"k\"\ncolour = \"factor\""), &["line 11", "columns = \"family\""]),
        (plot("color = \"factor\""), &["line 9", "nearest valid key is `colour`"]),
        (plot("width = 85"), &["line 9", "nearest valid key is `width_mm`"]),
        (plot("legend = false"), &["line 9", "the choices are x, y, lines"]),
        (plot("dpi = 0"), &["line 9", "30"]),
    ] {
        sandbox.write("s.toml", &config);
        sandbox.refuses("s.toml", &[&["s.toml, "], saying].concat());
    }
    assert!(!sandbox.path("results").exists());
}
