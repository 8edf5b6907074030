//! Draws the network, with each node's risk and the plan.

use std::collections::BTreeSet;
use std::fmt::Write;

use immunize::Item;

use super::answer::share;
use super::layout::{links_shown, spread_out};
use super::reported::Reported;
use crate::text::{count, significant};

/// The side of the drawing, and its margin, in SVG units.
const SIDE: f64 = 1000.0;
const MARGIN: f64 = 40.0;
/// The number of shades of risk, which must match the style sheet.
const SHADES: usize = 5;
/// Known cases and vaccinated nodes are labelled only if there are at most this many, because more
/// labels would hide the drawing.
const MOST_NAMED: usize = 16;

pub(super) struct Map {
    /// The edges, as an SVG path.
    pub links: String,
    pub link_width: &'static str,
    pub panels: Vec<Panel>,
    /// The range of risks for each shade.
    pub shades: Vec<String>,
    pub has_cases: bool,
    pub has_doses: bool,
    pub has_cuts: bool,
    pub note: String,
}

pub(super) struct Panel {
    pub title: &'static str,
    /// The cut links, as an SVG path.
    pub cuts: String,
    /// The nodes. Highlighted nodes come last, so that they are drawn on top.
    pub dots: Vec<Dot>,
    pub names: Vec<Name>,
}

/// An id that is shown beside its dot. Its position is the middle of the text's baseline.
pub(super) struct Name {
    pub x: i32,
    pub y: i32,
    pub text: String,
}

pub(super) struct Dot {
    pub x: i32,
    pub y: i32,
    pub radius: i32,
    /// The dot's CSS class.
    pub class: String,
    pub mark: Mark,
    pub id: String,
    /// The node's risk in words, if it is known.
    pub risk: String,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    Plain,
    Dose,
    Case,
}

/// Returns the smallest round upper limit for the shades that covers every risk.
fn top_risk(largest: f64) -> f64 {
    let tops =
        (0..12).rev().flat_map(|power| [0.25, 0.5, 1.0].map(|lead| lead / 10f64.powi(power)));
    tops.into_iter().find(|&top| top >= largest && largest > 0.0).unwrap_or(1.0)
}

/// Places the labels of the known cases and the vaccinated nodes. Each goes above its dot, or else
/// below it, wherever it hides none of those dots.
fn names(dots: &[Dot]) -> Vec<Name> {
    /// The approximate width and height of a letter. A label shows at most `LONGEST` letters.
    const LETTER: [i32; 2] = [21, 28];
    const LONGEST: usize = 14;
    let marked = Vec::from_iter(dots.iter().rev().filter(|dot| dot.mark != Mark::Plain));
    // Each occupied box is given by its centre, half its width and half its height.
    let mut taken = Vec::from_iter(marked.iter().map(|dot| [dot.x, dot.y, dot.radius, dot.radius]));
    let place = |dot: &&Dot| {
        let mut text = String::from_iter(dot.id.chars().take(LONGEST));
        text.extend((text != dot.id).then_some('…'));
        let (wide, high) = (LETTER[0] * text.chars().count() as i32 / 2, LETTER[1] / 2);
        let x = dot.x.clamp(wide, SIDE as i32 - wide);
        let is_clear = |y: &i32| {
            taken
                .iter()
                .all(|own| (own[0] - x).abs() > own[2] + wide || (own[1] - y).abs() > own[3] + high)
        };
        let y = [-1, 1]
            .map(|side| dot.y + side * (dot.radius + high + 8))
            .into_iter()
            .find(is_clear)?;
        taken.push([x, y, wide, high]);
        Some(Name { x, y: y + high - 3, text })
    };
    marked.iter().filter(|_| marked.len() <= MOST_NAMED).filter_map(place).collect()
}

impl Map {
    pub(super) fn new(run: &Reported<'_>) -> Option<Self> {
        let (graph, brief, score) =
            (&run.instance.graph, &run.outcome.brief, run.outcome.score.as_ref());
        let links = links_shown(graph, brief.chances.as_ref()?);
        let (mut doses, mut cuts) = (BTreeSet::new(), Vec::new());
        for item in &brief.offers {
            match *item {
                Item::Node(node) => _ = doses.insert(node),
                Item::Link(u, v) => cuts.push((u, v)),
                _ => {}
            }
        }
        let (places, room) = spread_out(graph.node_count(), &links);
        let pixel = |node: u32| {
            places[node as usize].map(|own| (MARGIN + own * (SIDE - 2.0 * MARGIN)).round() as i32)
        };
        let path = |links: &[(u32, u32)]| {
            links.iter().fold(String::new(), |mut path, &(u, v)| {
                let ([from_x, from_y], [to_x, to_y]) = (pixel(u), pixel(v));
                _ = write!(path, "M{from_x} {from_y}L{to_x} {to_y}");
                path
            })
        };
        let is_case = |node: u32| brief.known_cases.binary_search(&node).is_ok();
        let risks = score.iter().flat_map(|score| [&score.risk_before, &score.risk_after]);
        let of_others = risks.flat_map(|risks| {
            graph.nodes().filter(|&node| !is_case(node)).map(|node| risks[node as usize])
        });
        let (top, radius) =
            (top_risk(of_others.fold(0.0, f64::max)), (room * SIDE).clamp(6.0, 20.0) as i32);

        let panel = |title, risks: Option<&Vec<f64>>, has_plan: bool| {
            let dot = |node: u32| {
                let mark = match (is_case(node), has_plan && doses.contains(&node)) {
                    (true, _) => Mark::Case,
                    (_, true) => Mark::Dose,
                    _ => Mark::Plain,
                };
                let ([x, y], risk) = (pixel(node), risks.map(|risks| risks[node as usize]));
                let shade =
                    risk.map_or(0, |risk| ((risk / top * SHADES as f64) as usize).min(SHADES - 1));
                Dot {
                    x,
                    y,
                    radius: if mark == Mark::Plain { radius } else { radius.max(9) },
                    class: format!("shade{shade}"),
                    mark,
                    id: run.instance.labels.get(node).into(),
                    risk: risk.map(|risk| format!(": {}", share(risk))).unwrap_or_default(),
                }
            };
            let mut dots = Vec::from_iter(graph.nodes().map(dot));
            dots.sort_by_key(|dot| dot.mark);
            Panel {
                title,
                cuts: path(if has_plan { &cuts } else { &[] }),
                names: names(&dots),
                dots,
            }
        };
        let mut panels = Vec::from_iter(
            score.map(|score| panel("With no plan", Some(&score.risk_before), false)),
        );
        panels.extend(
            brief
                .has_plan
                .then(|| panel("With the plan", score.map(|score| &score.risk_after), true)),
        );

        let edge = |shade: usize| significant(100.0 * top * shade as f64 / SHADES as f64, 3);
        let omitted = (links.len() < graph.edge_count())
            .then(|| format!(" Of the {} pairs, only {} are drawn. They are the pairs likeliest to pass the infection on, for each dot and between clusters.", count(graph.edge_count()), count(links.len())));
        Some(Self {
            links: path(&links),
            link_width: if links.len() > 1000 { "0.7" } else { "1.6" },
            shades: (0..SHADES)
                .filter(|_| score.is_some())
                .map(|shade| format!("{}–{}%", edge(shade), edge(shade + 1)))
                .collect(),
            has_cases: !brief.known_cases.is_empty(),
            has_doses: !doses.is_empty(),
            has_cuts: !cuts.is_empty(),
            note: format!(
                "Each dot is one {}, and each line a pair in contact. Dots lie near their contacts; the drawing does not show real locations.{}",
                run.noun().one,
                omitted.unwrap_or_default()
            ),
            panels,
        })
    }
}
