//! Tests of sweeps as users extend them, covering their grids and the text of their figures.

use super::configs::SMALL;
use super::*;

/// Runs `config`, and returns its SVG and the texts in it.
pub fn draw(sandbox: &Sandbox, config: &str) -> (String, Vec<String>) {
    sandbox.write("s.toml", &config.replace("[plot]", "[plot]\nsvg = true"));
    sandbox.ok("s.toml");
    let svg = sandbox.read("figures/s.svg");
    let text =
        |part: &str| Some(part.split_once('>')?.1.split_once("</text>")?.0.trim().to_owned());
    let texts = svg.split("<text").skip(1).filter_map(text).collect();
    (svg, texts)
}

#[track_caller]
pub fn assert_shows(texts: &[String], expected: &[&str]) {
    assert!(expected.iter().all(|text| texts.iter().any(|own| own == text)), "{texts:?}");
}

#[test]
fn ranges_take_points_and_log() {
    let sandbox = Sandbox::new();
    let grid = |range: &str| {
        sandbox.write(
            "s.toml",
            &SMALL
                .replace("[0.5, 1.0]", "{ from = 1, to = 2, points = 3 }")
                .replace("k = 10", &format!("k = {range}")),
        )
    };
    grid("{ from = 1, to = 100, points = 5, log = true }");
    sandbox.ok("s.toml");
    let resolved = sandbox.read("results/s.resolved.toml");
    assert!(resolved.contains("k = [1, 3, 10, 32, 100]") && resolved.contains("r0 = [1, 1.5, 2]"));
    for (range, saying) in [
        ("{ from = 0, to = 9, points = 3, log = true }", "must start above 0"),
        ("{ from = 1, to = 9, points = 1 }", "both ends"),
        ("{ from = 1, to = 9, step = 2, log = true }", "is written like"),
        ("{ from = 1, to = 9, points = 2.5 }", "is written like"),
    ] {
        grid(range);
        sandbox.refuses("s.toml", &["line 7", saying]);
    }
}

#[test]
fn a_fixed_plan_is_scored_over_the_grid() {
    let config = "[grid]\nnetwork = \"g.txt\"\ninfected = \"a\"\nplan = \"plan.csv\"\np = [0, 1]\n";
    let sandbox =
        Sandbox::with(&[("g.txt", "a b\nb c\na d"), ("plan.csv", "node\nb\n"), ("s.toml", config)]);
    sandbox.ok("s.toml");
    let saved: Vec<_> =
        sandbox.table("results/s.csv").iter().map(|row| row["saved_mean"].clone()).collect();
    assert_eq!(saved, ["0.0", "2.0"]);
    sandbox.write("plan.csv", "node\nz\n");
    sandbox.refuses("s.toml --dry-run", &["plan.csv", "`z`"]);
    sandbox.write("s.toml", &format!("{config}k = 3\n"));
    sandbox.refuses("s.toml", &["line 6", "`plan` gives one"]);
}

#[test]
fn an_r0_that_some_replicate_cannot_reach_is_caught_up_front() {
    let config = "replicates = 8\n[grid]\nfamily = \"er\"\nn = 500\nmean_degree = 10\nr0 = [1, 9.99]\nk = 5\n";
    Sandbox::with(&[("s.toml", config)])
        .refuses("s.toml --dry-run", &["line 6", "r0 = 9.99", "replicate"]);
}

#[test]
fn two_keys_get_a_legend_each_and_users_set_the_words() {
    let plot = "[plot]\nx = \"r0\"\nx_label = \"Spread\"\ny_range = [0, 0.45]\n[plot.names]\nER = \"Random\"\nk = \"doses\"\n";
    let sandbox = Sandbox::new();
    let (svg, texts) = draw(&sandbox, &(SMALL.replace("k = 10", "k = [11, 12, 13]") + plot));
    assert_shows(&texts, &["doses", "11", "12", "13", "family", "Random", "WS", "Spread"]);
    let notes = texts.join(" ");
    assert!(
        notes.contains("standard deviation over 3 replicates")
            && notes.contains("outside the ranges"),
        "{notes}"
    );
    sandbox.write("s.toml", &sandbox.read("results/s.resolved.toml"));
    sandbox.ok("plot s.toml");
    assert!(sandbox.read("figures/s.svg") == svg);

    for (keys, saying) in [
        ("y_range = [1, 0]", "the lower first"),
        ("log_y = true\ny_range = [0, 1]", "above 0"),
        ("x = \"family\"\nx_range = [0, 1]", "has names"),
    ] {
        sandbox.write("s.toml", &format!("{SMALL}[plot]\n{keys}\n"));
        sandbox.refuses("s.toml", &["s.toml, line", saying]);
    }
}

#[test]
fn networks_have_short_names_methods_keep_their_colour_and_zeros_are_owned_up_to() {
    let edges = "a b\nb c\n";
    let sandbox =
        Sandbox::with(&[("x/ward.txt", edges), ("x/school.txt", edges), ("y/school.txt", edges)]);
    let config = |methods: &str| {
        format!(
            "kind = \"plans\"\n[grid]\nnetwork = [\"x/ward.txt\", \"x/school.txt\", \"y/school.txt\"]\ninfected = \"a\"\np = [0, 0.5]\nk = 1\nruns = 50\nmethod = {methods}\n[plot]\nx = \"network\"\nlog_y = true\n"
        )
    };
    let (svg, texts) = draw(&sandbox, &config("[\"best\", \"degree\"]"));
    assert_shows(&texts, &["ward", "x/school", "y/school"]);
    assert!(texts.join(" ").contains("6 points are at 0 or below"), "{texts:?}");
    let (other, _) = draw(&sandbox, &config("[\"degree\", \"ring\"]"));
    let (of_best, of_degree) = ("#0072B2", "#E69F00");
    assert!(
        svg.contains(of_best)
            && svg.contains(of_degree)
            && other.contains(of_degree)
            && !other.contains(of_best)
    );
}

const PATH: &str = "a b\nb c\nc d\nd e\n";

#[test]
fn several_plans_have_names_intervals_and_one_line_for_no_plan() {
    let sandbox = Sandbox::with(&[
        ("g.txt", PATH),
        ("near/plan.csv", "node\nb\n"),
        ("far/plan.csv", "node\nd\n"),
    ]);
    let config = "[grid]\nnetwork = \"g.txt\"\ninfected = \"a\"\nplan = [\"near/plan.csv\", \"far/plan.csv\"]\np = [0.3, 0.6, 0.9]\nruns = 200\n[plot]\ny = [\"burden_before\", \"burden_after\"]\n";
    let (svg, texts) = draw(&sandbox, config);
    assert_shows(&texts, &["near", "far", "infected with no plan", "Infected, on average"]);
    assert!(
        texts.iter().filter(|text| *text == "plan").count() == 1
            && texts.join(" ").contains("95% interval")
    );
    assert!(svg.contains("stroke=\"#000000\" stroke-width=\"3\""));

    sandbox.write("people.csv", "node,utility\nc,5\n");
    let (_, texts) = draw(&sandbox, &config.replace("runs", "nodes = \"people.csv\"\nruns"));
    assert_shows(&texts, &["burden with no plan", "Burden, in utility"]);
}

#[test]
fn the_share_averted_has_its_error_and_can_be_drawn_from_an_older_table() {
    let sandbox = Sandbox::with(&[("g.txt", PATH), ("plan.csv", "node\nc\n")]);
    let config = "replicates = 200\n[grid]\nnetwork = \"g.txt\"\ninfected = \"a\"\nplan = \"plan.csv\"\np = 0.5\nruns = 400\n[plot]\n";
    let (asked, texts) = draw(&sandbox, &format!("{config}y = \"share_averted\"\n"));
    assert_shows(&texts, &["Share averted"]);
    let row = &sandbox.table("results/s.csv")[0];
    let [mean, spread, stderr] = ["mean", "std", "stderr"]
        .map(|of| row[&format!("share_averted_{of}")].parse::<f64>().unwrap());
    assert!((mean - 7.0 / 31.0).abs() < 4.0 * stderr, "{row:?}");
    assert!((stderr * 200f64.sqrt() / spread - 1.0).abs() < 0.15, "{row:?}");

    draw(&sandbox, config);
    assert!(!sandbox.read("results/s.csv").contains("share"));
    sandbox.write("s.toml", &format!("{config}y = \"share_averted\"\nsvg = true\n"));
    sandbox.ok("plot s.toml");
    assert!(sandbox.read("figures/s.svg") == asked);
}

#[test]
fn axes_can_be_free_a_log_axis_stays_readable_and_one_family_is_named() {
    let grid = "[grid]\nfamily = \"ba\"\nn = 2000\nmean_degree = 6\nr0 = [0.5, 0.75, 1, 2]\nk = [10, 1000]\n[plot]\nx = \"r0\"\n";
    let sandbox = Sandbox::new();
    let (_, shared) = draw(&sandbox, &format!("{grid}columns = \"k\"\n"));
    let (_, free) = draw(&sandbox, &format!("{grid}columns = \"k\"\nfree_y = true\n"));
    assert_shows(&shared, &["Barabási–Albert graphs, n = 2,000, mean degree 6"]);
    assert_shows(&free, &["Each panel has its own scale."]);
    assert!(
        free.len() > shared.len() + 3
            && sandbox.read("results/s.resolved.toml").contains("free_y = true")
    );

    let (_, texts) = draw(&sandbox, &format!("{grid}log_y = true\n"));
    assert_shows(&texts, &["10⁻¹", "10⁻⁶"]);
    assert!(texts.join(" ").contains("outside the ranges shown, down to"), "{texts:?}");
    sandbox.write("s.toml", &format!("{grid}free_y = true\ny_range = [0, 1]\n"));
    sandbox.refuses("s.toml", &["line 9", "keep one"]);
}
