//! Tests that `runner plot` draws the stored table, however the config has changed since.

use super::*;

const ONE_FAMILY: &str = "[grid]\nfamily = \"er\"\nn = 300\nmean_degree = 6\nr0 = [0.5, 1.0]\nk = 10\n[plot]\nsvg = true\n";

#[test]
fn an_edited_grid_does_not_relabel_the_old_table() {
    let sandbox = Sandbox::with(&[("s.toml", ONE_FAMILY)]);
    sandbox.ok("s.toml");
    let figure = sandbox.read("figures/s.svg");
    assert!(figure.contains("n = 300") && !sandbox.ok("plot s.toml").contains("changed"));
    sandbox.write("s.toml", &ONE_FAMILY.replace("300", "900").replace("\"er", "\"ba"));
    assert!(sandbox.ok("plot s.toml").contains("has changed since results/s.csv was made"));
    assert!(sandbox.read("figures/s.svg") == figure);
    sandbox.write(
        "s.toml",
        &format!("{ONE_FAMILY}lines = \"gamma\"").replace("k = 10", "k = 10\ngamma = [0.5, 1]"),
    );
    sandbox.refuses("plot s.toml", &["`gamma`", "run the config again"]);
}

#[test]
fn a_measure_with_no_values_does_not_replace_the_figure() {
    let grid = "kind = \"plans\"\n[grid]\nnetwork = \"g\"\np = 0.5\nefficacy = 0.5\ninfected = [\"a\"]\nk = [1, 2]\nruns = 50\nbound_runs = 50\n[plot]\nsvg = true\n";
    let sandbox = Sandbox::with(&[("s.toml", grid), ("g", "a b\nb c\n")]);
    sandbox.ok("s.toml");
    let figures = sandbox.files("figures");
    sandbox.write("s.toml", &format!("{grid}y = \"paper_factor\""));
    sandbox.refuses("plot s.toml", &["no value of `paper_factor`"]);
    assert!(sandbox.outputs("s.toml")[1].contains("was not drawn"));
    assert!(sandbox.files("figures") == figures);
    sandbox.write("s.toml", &format!("{grid}y = [\"certified_ratio\", \"paper_factor\"]"));
    sandbox.ok("plot s.toml");
    assert!(sandbox.read("figures/s.svg").contains("No point has a value of the paper factor"));
}
