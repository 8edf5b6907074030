//! Tests of heat maps, scatter plots, degree distributions, wrapped panels and figures for print.

use super::configs::SMALL;
use super::extending::{assert_shows, draw};
use super::*;

const PHASE: &str = "[grid]\nfamily = \"regular\"\nn = 300\nmean_degree = 6\nr0 = [0.5, 1, 1.5, 2]\nk = [10, 20, 30]\n[plot]\nx = \"r0\"\ny = \"k\"\ncolour = \"factor\"\n";

/// Returns the width and the height in the header of the sweep's PNG.
fn pixels(sandbox: &Sandbox) -> [u32; 2] {
    let png = std::fs::read(sandbox.path("figures/s.png")).unwrap();
    [16, 20].map(|at| u32::from_be_bytes(png[at..at + 4].try_into().unwrap()))
}

#[test]
fn every_form_is_redrawn_from_its_table_and_remade_from_its_record() {
    let degrees = "kind = \"degrees\"\nreplicates = 2\n[grid]\nfamily = \"ba\"\nn = 900\nmean_degree = 4\n[plot]\ny = \"ccdf\"\n";
    for config in [
        format!("{PHASE}reference = 0.3\ncolour_range = [0, 0.7]\nwidth_mm = 85\npdf = true\n"),
        format!("{SMALL}[plot]\nx = \"lambda\"\ny = \"factor\"\nreference = 0.632\nlog_x = true\n"),
        format!("{SMALL}[plot]\ncolumns = \"family\"\nwrap = 1\nfont_pt = 9\ndpi = 100\n"),
        degrees.into(),
    ] {
        let sandbox = Sandbox::new();
        draw(&sandbox, &config);
        let first = sandbox.files("figures");
        sandbox.write("s.toml", &sandbox.read("results/s.resolved.toml"));
        for line in ["plot s.toml", "s.toml --fresh --threads 1"] {
            std::fs::remove_dir_all(sandbox.path("figures")).unwrap();
            sandbox.ok(line);
            assert!(sandbox.files("figures") == first, "{line}: {config}");
        }
    }
}

#[test]
fn a_heat_map_has_a_colour_bar_and_says_what_it_leaves_out() {
    let sandbox = Sandbox::new();
    let (_, texts) = draw(&sandbox, &format!("{PHASE}reference = 0.3\n"));
    assert_shows(&texts, &["Paper factor", "paper factor crosses 0.3"]);
    let past_the_limit = PHASE.replace("1.5, 2]", "1.5, 7]");
    let (_, texts) = draw(&sandbox, &format!("invalid = \"skip\"\n{past_the_limit}"));
    assert!(texts.join(" ").contains("3 impossible points are left out"), "{texts:?}");
}

#[test]
fn a_scatter_plot_has_a_mark_for_each_replicate() {
    let marks = |replicates: usize| {
        let config = format!(
            "replicates = {replicates}\n[grid]\nfamily = \"er\"\nn = 300\nmean_degree = 6\nr0 = [0.5, 1]\nk = 10\n[plot]\nx = \"lambda\"\ny = \"factor\"\n"
        );
        draw(&Sandbox::new(), &config).0.matches("<circle").count()
    };
    assert!(marks(1) >= 2);
    assert_eq!(marks(6) - marks(1), 5 * (marks(2) - marks(1)));
    assert!(marks(2) - marks(1) >= 2);
}

#[test]
fn the_ccdf_is_the_share_of_nodes_with_at_least_each_degree() {
    let sandbox = Sandbox::with(&[("g.txt", "a b\na c\na d\nb c\na e\n")]);
    let rows =
        sandbox.sweep("kind = \"degrees\"\n[grid]\nnetwork = \"g.txt\"\n[plot]\ny = \"ccdf\"\n");
    let at =
        |degree: &str| cell(rows.iter().find(|row| row["degree"] == degree).unwrap(), "ccdf_mean");
    assert_eq!(["1", "2", "4"].map(at), [1.0, 0.6, 0.2]);
    assert!(sandbox.read("results/s.resolved.toml").contains("log_x = true\nlog_y = true"));
}

#[test]
fn six_panels_wrap_and_reference_lines_are_named() {
    let sandbox = Sandbox::new();
    let config = SMALL.replace("k = 10", "k = [1, 2, 3, 4, 5, 6]")
        + "[plot]\ncolumns = \"k\"\nreference = [0.632, 0.1]\n";
    let (_, texts) = draw(&sandbox, &config);
    assert_shows(&texts, &["1 − 1/e", "0.1"]);
    let [width, height] = pixels(&sandbox);
    assert!(width < 2 * height, "{width} × {height}");
    draw(&sandbox, &format!("{config}wrap = 6\n"));
    assert!(pixels(&sandbox)[0] > 3 * width / 2);
}

#[test]
fn a_figure_for_print_has_its_width_and_embeds_its_font() {
    let sandbox = Sandbox::new();
    let (svg, _) = draw(&sandbox, &format!("{PHASE}width_mm = 85\ndpi = 600\npdf = true\n"));
    assert_eq!(pixels(&sandbox)[0], 2008);
    assert!(svg.contains("width=\"85.00mm\""));
    let pdf = std::fs::read(sandbox.path("figures/s.pdf")).unwrap();
    let pdf = String::from_utf8_lossy(&pdf);
    assert!(
        pdf.contains("/FontFile2")
            && !pdf.contains("/Subtype /Image")
            && !pdf.contains("/Subtype/Image")
    );
    let page = pdf.split_once("/MediaBox").unwrap().1.trim_start_matches([' ', '[']);
    let points: f64 = page.split(' ').nth(2).unwrap().parse().unwrap();
    assert!((points / 72.0 * 25.4 - 85.0).abs() < 0.01, "{points}");

    let narrow = SMALL.replace("= 6", "= [4, 6, 8]")
        + "[plot]\ncolumns = \"mean_degree\"\nrows = \"family\"\nwidth_mm = 85\n";
    assert_shows(&draw(&sandbox, &narrow).1, &["mean", "degree = 4,"]);

    sandbox.sweep(PHASE);
    assert_eq!(Vec::from_iter(sandbox.files("figures").into_keys()), [Path::new("s.png")]);
}

#[test]
fn the_papers_figures_state_the_size_and_the_degree_that_they_fix() {
    let sandbox = Sandbox::with_examples();
    for (name, stated) in
        [("fig2", "n = 10,000"), ("fig5", "mean degree"), ("fig6", "n = 10,000, mean degree 20")]
    {
        let (_, texts) = draw(&sandbox, &sandbox.read(&format!("configs/{name}.toml")));
        assert!(
            texts.iter().any(|text| text.contains(stated) && text.contains("n = ")),
            "{texts:?}"
        );
    }
}
