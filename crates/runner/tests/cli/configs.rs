//! Tests of configs: their errors, their extension, and the outputs that they reproduce.

use super::*;

pub const SMALL: &str = "replicates = 3\n[grid]\nfamily = [\"er\", \"ws\"]\nn = 300\nmean_degree = 6\nr0 = [0.5, 1.0]\nk = 10\n";

#[test]
fn a_bad_config_names_its_line_and_leaves_earlier_outputs() {
    let sandbox = Sandbox::with(&[("s.toml", SMALL)]);
    sandbox.ok("s.toml --out out");
    let earlier = sandbox.files("out");
    for (from, to, saying) in [
        ("mean_degree", "mean_degre", &["s.toml, line 5", "`mean_degre`", "`mean_degree`"][..]),
        ("replicates", "replicate", &["line 1", "`replicates`"]),
        ("k = 10", "k = 10\nsamples = 5", &["line 8", "`samples` does not apply"]),
        ("\"ws\"]", "\"ba\"]\nrewiring = 0.2", &["line 4", "`rewiring` does not apply"]),
        ("[0.5, 1.0]", "[]", &["line 6", "empty"]),
        ("[0.5, 1.0]", "{ from = 2, to = 1, step = 0.5 }", &["line 6", "empty"]),
        ("[0.5, 1.0]", "{ from = 0, to = 1, step = 1e-12 }", &["line 6", "limit"]),
        ("[0.5, 1.0]", "[0.5, 7]", &["line 6", "p would exceed 1"]),
        ("[0.5, 1.0]", "0,5", &["line 6", "decimal points"]),
        ("k = 10", "k = 0", &["line 7", "`k` is 0"]),
        ("k = 10", "k = 1.5", &["line 7", "whole number"]),
        ("= 6", "= [1.5, 6]", &["line 5", "at least 2"]),
        ("n = 300", "n = 1e12", &["line 4", "limit"]),
        ("k = 10", "k = 10\ngamma = [0.5, 0]", &["line 8", "`gamma` is 0"]),
        ("k = 10", "k = 10\n[plot]\nx = \"ro\"", &["line 9", "`r0`"]),
        ("\"ws\"", "\"sw\"", &["line 3", "er, ws, ba"]),
    ] {
        sandbox.write("s.toml", &SMALL.replace(from, to));
        sandbox.refuses("s.toml --out out", saying);
        assert!(sandbox.files("out") == earlier);
    }
}

#[test]
fn extending_a_grid_keeps_the_existing_points() {
    let wider = SMALL
        .replace("[\"er\"", "[\"ba\", \"er\"")
        .replace("[0.5, 1.0]", "{ from = 0.1, to = 1.2, step = 0.1 }")
        .replace("= 6", "= [4, 6]");
    let sandbox = Sandbox::with(&[("small.toml", SMALL), ("wide.toml", &wider)]);
    sandbox.ok("small.toml wide.toml");
    let (small, wide) = (sandbox.table("results/small.csv"), sandbox.table("results/wide.csv"));
    assert_eq!((small.len(), wide.len()), (4, 72));
    assert!(small.iter().all(|row| wide.contains(row)));
    assert!(
        sandbox
            .read("results/small.csv")
            .starts_with("family,mean_degree,k,r0,factor_mean,factor_std\n")
    );
}

#[test]
fn the_resolved_config_and_the_table_reproduce_the_outputs() {
    let sandbox = Sandbox::with(&[(
        "s.toml",
        &format!("{SMALL}[plot]\nsvg = true\ntitle = \"<R₀> & more\""),
    )]);
    sandbox.ok("s.toml --out first --rng-seed 18446744073709551615");
    let first = sandbox.files("first");
    let svg = sandbox.read("first/figures/s.svg");
    assert!(svg.contains("&lt;R₀&gt; &amp; more") && svg.contains("@font-face"));

    sandbox.write(
        "again/s.toml",
        &format!(
            "\u{feff}{}",
            sandbox
                .read("first/results/s.resolved.toml")
                .replace('\n', "\r\n")
                .replace("family", "Family")
        ),
    );
    sandbox.ok("again/s.toml --out second");
    assert!(sandbox.files("second") == first);
    std::fs::remove_dir_all(sandbox.path("first/figures")).unwrap();
    sandbox.ok("plot s.toml --out first");
    assert!(sandbox.files("first") == first);
}

#[test]
fn a_network_file_is_found_beside_its_config_and_settings_sweep() {
    let config = "kind = \"plans\"\n[grid]\nnetwork = \"g.txt\"\np = 1\ninfected = [\"a\"]\nk = 1\nacceptance = [0, 1]\ntarget = \"nodes\"\nruns = 50\nsamples = 50\nbound_runs = 100\nmethod = [\"best\", \"degree\"]";
    let sandbox = Sandbox::with(&[("deep/s.toml", config), ("deep/g.txt", "a b\nb c\nc d\nc e")]);
    assert!(sandbox.ok("deep/s.toml --dry-run").contains("4 points"));
    assert!(!sandbox.path("results").exists());
    sandbox.ok("deep/s.toml");
    let saved: Vec<_> =
        sandbox.table("results/s.csv").iter().map(|row| row["saved_mean"].clone()).collect();
    assert_eq!(saved, ["0.0", "0.0", "4.0", "3.0"]);
}

#[test]
fn a_single_point_or_all_zeros_still_draw() {
    let single = "[grid]\nfamily = \"er\"\nn = 50\nmean_degree = 4\nk = 1\np = 1\n";
    let sandbox = Sandbox::with(&[
        ("one.toml", single),
        ("zeros.toml", &format!("{}[plot]\nlog_y = true", single.replace("k = 1", "k = [1, 2]"))),
    ]);
    sandbox.ok("one.toml zeros.toml");
    assert!(sandbox.table("results/zeros.csv").iter().all(|row| row["factor_mean"] == "0.0"));
    assert!(
        sandbox.files("figures").values().filter(|png| png.starts_with(b"\x89PNG")).count() == 2
    );
}

#[test]
fn init_never_overwrites_an_edit() {
    let sandbox = Sandbox::with_examples();
    sandbox.write("configs/fig2.toml", "# mine");
    sandbox.refuses("init", &["fig2.toml"]);
    assert_eq!(sandbox.read("configs/fig2.toml"), "# mine");
}
