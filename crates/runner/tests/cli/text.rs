//! Tests that users' ids, labels and file names are treated as plain text in every file that shows
//! them.

use super::*;

const QUICK: &str = "--p 1 -k 1 --samples 20 --runs 20 --bound-runs 20";

#[test]
fn right_to_left_text_is_isolated_in_the_report() {
    let sandbox = Sandbox::with(&[("g.csv", "source,target\nx\u{202E}y,שלום\nשלום,b\nשלום,c\n")]);
    sandbox.ok(&format!("immunize g.csv --infected x\u{202E}y {QUICK} --out o"));
    let page = sandbox.read("o/report.html");
    assert!(
        page.contains("<td><bdi>שלום</bdi></td>")
            && visible_text(&page).contains(r"$'x\342\200\256y'")
    );
    for (at, _) in page.match_indices("x\u{202E}y") {
        assert!(
            page[..at].ends_with("<bdi>") || page[..at].ends_with('\u{2068}'),
            "{}",
            &page[at..]
        );
    }
}

#[test]
fn a_cell_with_a_semicolon_is_quoted_and_reads_back() {
    let sandbox = Sandbox::with(&[("g.csv", "source,target\ns,a;=1+1\n\"a;=1+1\",b\nb,c\n")]);
    sandbox.ok(&format!("immunize g.csv --delimiter comma --infected s {QUICK} --out o"));
    for table in ["o/plan.csv", "o/risk.csv"] {
        assert!(sandbox.read(table).contains("\n\"a;=1+1\","), "{table}");
    }
    let scored = sandbox
        .json("evaluate g.csv --delimiter comma --p 1 --infected s --runs 9 --plan o/plan.csv");
    assert_eq!(scored["saved"], 3.0);
}

fn two_networks(names: [&str; 2]) -> Sandbox {
    let config =
        format!("[grid]\nnetwork = {names:?}\np = [0.1, 0.2, 0.3]\nk = 1\n[plot]\nsvg = true\n");
    Sandbox::with(&[("s.toml", &config), (names[0], "a b\nb c\n"), (names[1], "a b\n")])
}

#[test]
fn a_legend_has_the_name_without_the_tables_guard() {
    let sandbox = two_networks(["=one.txt", "@two.txt"]);
    sandbox.ok("s.toml");
    let figure = sandbox.read("figures/s.svg");
    assert!(sandbox.read("results/s.csv").contains("'=one.txt"));
    assert!(figure.contains("\n=one\n") && figure.contains("\n@two\n"));
}

#[test]
fn a_label_that_a_png_cannot_show_gets_a_note() {
    for (name, is_noted) in [("病院.txt", true), ("שלום.txt", true), ("Győr-λ.txt", false)]
    {
        let sandbox = two_networks([name, "b.txt"]);
        for line in ["s.toml", "plot s.toml"] {
            assert_eq!(sandbox.ok(line).contains("cannot show the script"), is_noted, "{name}");
        }
    }
}

#[test]
fn the_printed_command_works_for_a_file_that_looks_like_a_flag() {
    let sandbox = Sandbox::with(&[("-x.csv", "source,target\na,b\nb,c\n")]);
    sandbox.ok(&format!("immunize --infected a {QUICK} --out o -- -x.csv"));
    let page = sandbox.read("o/report.html");
    sandbox.ok(visible_text(&page).lines().find_map(|line| line.strip_prefix("runner ")).unwrap());
    assert!(sandbox.read("again/report.html") == page);
}

#[test]
fn a_rival_with_a_comma_in_its_name_is_found_beside_the_config() {
    let grid = "kind = \"plans\"\n[grid]\nnetwork = \"g\"\np = 1\ninfected = [\"a\"]\nk = 1\nruns = 9\nbound_runs = 9\n";
    let sandbox = Sandbox::with(&[
        ("in/g", "a b\nb c\n"),
        ("in/a,b.csv", "node\nc\n"),
        ("in/s.toml", &format!("{grid}compare = [\"a,b.csv\"]")),
        ("in/t.toml", &format!("{grid}compare = [\"ring,degree\"]")),
        ("ring,degree", "a file that the config does not mean"),
    ]);
    sandbox.ok("in/s.toml in/t.toml");
    assert!(sandbox.read("results/s.csv").contains("\"saved_by_a,b.csv_mean\""));
    assert_eq!(sandbox.table("results/t.csv")[0]["saved_by_degree_mean"], "2.0");
}

#[test]
fn a_name_that_looks_like_a_flag_is_shown_as_it_is() {
    let sandbox = Sandbox::with(&[("g.csv", "source,target\na,b\n")]);
    let config = |grid: &str| format!("kind = \"plans\"\n[grid]\np = 1\nk = 1\n{grid}\n");
    sandbox.write("s.toml", &config("network = \"old -k copy.txt\"\ninfected = \"a\""));
    sandbox.refuses("s.toml", &["old -k copy.txt"]);
    sandbox.write("s.toml", &config("network = \"g.csv\"\ninfected = \"no --runs here\""));
    sandbox.refuses("s.toml", &["`infected`: ", "`no --runs here`"]);
}
