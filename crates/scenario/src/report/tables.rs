//! The tables of a report: the plan, and the results by subgroup.

use std::collections::{BTreeMap, BTreeSet};

use immunize::Item;

use super::answer::share;
use super::reported::Reported;
use crate::Subtotal;
use crate::judging::breakdown::{column_name, values_in};
use crate::results::comparison::share_of;
use crate::results::schedule::{Day, Schedule};
use crate::table::text_of;
use crate::text::{abridged, capitalised, count, counted, decimals_for, percent, with_decimals};

/// A table shows at most this many rows, and at most `MOST_FACTS` attributes of each node.
const MOST_ROWS: usize = 2000;
const MOST_FACTS: usize = 8;
/// A phone has room for this many columns side by side.
const MOST_NARROW_COLUMNS: usize = 4;

#[derive(Default)]
pub(super) struct Listing {
    /// The text above the table.
    pub lead: String,
    pub columns: Vec<Column>,
    /// The number of rows that are shown.
    pub height: usize,
}

pub(super) struct Column {
    pub name: String,
    pub is_number: bool,
    pub cells: Vec<String>,
}

impl Listing {
    /// Starts a table of `rows` rows. `rest` says where to find any rows beyond the limit.
    fn new(lead: &str, rows: usize, rest: &str) -> Self {
        let cut = format!(
            " Only the first {} of {} rows are here; {rest}.",
            count(MOST_ROWS),
            count(rows)
        );
        let lead = lead.to_owned() + if rows > MOST_ROWS { &cut } else { "" };
        Self { lead, columns: Vec::new(), height: rows.min(MOST_ROWS) }
    }

    /// Returns whether the table's rows are too wide for a phone, and must be shown there as cards.
    pub(super) fn is_wide(&self) -> bool {
        self.columns.len() > MOST_NARROW_COLUMNS
    }

    fn push(&mut self, name: &str, is_number: bool, cells: impl IntoIterator<Item = String>) {
        let cells = cells.into_iter().take(self.height).collect();
        self.columns.push(Column { name: name.into(), is_number, cells });
    }

    /// Adds columns with the ids, the attributes and the risks of `nodes`.
    fn push_people(&mut self, run: &Reported<'_>, nodes: &[u32]) {
        let nodes = &nodes[..self.height];
        self.push(
            &capitalised(&run.noun().one),
            false,
            nodes.iter().map(|&node| run.instance.labels.get(node).into()),
        );
        for (name, values) in facts(run, nodes) {
            self.push(
                &name,
                false,
                nodes.iter().map(|node| values.get(node).cloned().unwrap_or_default()),
            );
        }
        if let Some(score) = &run.outcome.score {
            self.push(
                "Risk with no plan",
                true,
                nodes.iter().map(|&node| share(score.risk_before[node as usize])),
            );
        }
    }
}

/// Returns the node columns in which any of `nodes` has a value, starting with the column of
/// `--by`.
fn facts(run: &Reported<'_>, nodes: &[u32]) -> Vec<(String, BTreeMap<u32, String>)> {
    let (wanted, mut seen) = (BTreeSet::from_iter(nodes), BTreeSet::new());
    let tables = run.instance.tables.iter();
    let mut columns = Vec::from_iter(
        tables.flat_map(|table| table.fact_columns().into_iter().map(move |name| (table, name))),
    );
    columns.retain(|(_, name)| seen.insert(name.clone()));
    columns.sort_by_key(|(_, name)| !name.eq_ignore_ascii_case(&run.outcome.by_column));
    let read = |(table, name): (_, String)| {
        let values = values_in(table, &name, |node| wanted.contains(&node)).ok()?;
        let is_news = values.iter().any(|(&node, value)| *value != run.instance.labels.get(node));
        is_news.then(|| (column_name(&name), values))
    };
    columns.into_iter().filter_map(read).take(MOST_FACTS).collect()
}

/// Formats `values` with equal numbers of decimals. The largest value gets three significant
/// digits, or more if an estimate with this standard error needs more.
fn aligned(values: &[f64], stderr: Option<f64>) -> Vec<String> {
    let largest = values.iter().fold(0.0, |largest, own| own.abs().max(largest));
    let decimals =
        if largest > 0.0 { (2.0 - largest.log10().floor()).clamp(0.0, 9.0) } else { 0.0 };
    let decimals = (decimals as usize).max(decimals_for(stderr.unwrap_or(0.0)));
    values.iter().map(|&value| with_decimals(value, decimals as i32)).collect()
}

fn nodes_among(items: &[Item]) -> Vec<u32> {
    items
        .iter()
        .filter_map(|item| if let Item::Node(node) = item { Some(*node) } else { None })
        .collect()
}

/// Adds a column for each end of the links, with the node's attributes in brackets.
fn push_links(listing: &mut Listing, run: &Reported<'_>, items: &[Item]) {
    let ends = |item: &Item| if let Item::Link(u, v) = *item { Some([u, v]) } else { None };
    let links = Vec::from_iter(items.iter().filter_map(ends).take(listing.height));
    let facts = facts(run, links.as_flattened());
    let described = |node: u32| {
        let own = Vec::from_iter(
            facts.iter().filter_map(|(_, values)| values.get(&node)).map(String::as_str),
        );
        let id = run.instance.labels.get(node);
        if own.is_empty() { id.into() } else { format!("{id} ({})", own.join(", ")) }
    };
    let node = capitalised(&run.noun().one);
    let names =
        if run.instance.graph.is_directed() { ["From", "To"] } else { [&node, "Kept apart from"] };
    for (side, name) in names.into_iter().enumerate() {
        listing.push(name, false, links.iter().map(|link| described(link[side])));
    }
    if !facts.is_empty() {
        listing.lead += &format!(
            " In brackets: {}.",
            Vec::from_iter(facts.into_iter().map(|fact| fact.0)).join(", ")
        );
    }
}

/// Formats a day as its date, or as `Day 0`, `Day 1` and so on if there are no dates.
fn day_in_words(day: &Day) -> String {
    capitalised(&day.date_in_words.clone().unwrap_or_else(|| format!("day {}", day.number)))
}

/// Says when, or why, the pick at `position` is offered a dose.
fn offer_in_words(schedule: &Schedule, position: usize) -> String {
    let when = match schedule.days.get(position).filter(|_| schedule.by_day.len() > 1) {
        _ if schedule.first_offers.is_some_and(|first| position >= first) => "Reserve".into(),
        Some(day) => day_in_words(day),
        None => "At once".into(),
    };
    if position < schedule.included { when + " (included)" } else { when }
}

/// Returns the table of each day's doses, if they take more than one day.
pub(super) fn by_day(run: &Reported<'_>) -> Option<Listing> {
    let schedule = Some(&run.outcome.brief.schedule).filter(|own| own.by_day.len() > 1)?;
    let names = run.plan.column("node").or(run.plan.column("group"))?;
    let lead = match schedule.first_offers {
        Some(_) => {
            "These are the days if no one refuses. After a refusal, the next on the list takes that place, and the reserves follow the last row."
        }
        None => "Doses go down the list in this order.",
    };
    let (mut listing, days) = (
        Listing::new(lead, schedule.by_day.len(), "the plan's own table has them all"),
        &schedule.by_day,
    );
    listing.push("When", false, days.iter().map(|own| day_in_words(&own.0)));
    listing.push("Doses", true, days.iter().map(|own| count(own.1)));
    let named = |positions: &[usize]| {
        abridged(&Vec::from_iter(positions.iter().map(|&at| text_of(&names[at]))))
    };
    listing.push("Offered to", false, days.iter().map(|own| named(&own.2)));
    Some(listing)
}

/// Returns the table of picks, followed by the table of the members of any groups.
pub(super) fn plan(run: &Reported<'_>) -> Vec<Listing> {
    let (outcome, brief) = (run.outcome, &run.outcome.brief);
    if brief.picks.is_empty() {
        return Vec::new();
    }
    let column = |name: &str| run.plan.column(name).map(|cells| cells.iter().map(text_of));
    let mut lead = match outcome.score {
        Some(_) => "The last column is what each row averts on top of those above it. Some rows help only in combination with others.",
        None => "The rows are in the order in which they were chosen.",
    }
    .to_owned();
    if run.holdout().is_some() {
        lead += " The risks and savings here are for the contacts used to choose the plan.";
    }
    let goal = run.chosen.and_then(|chosen| chosen.goal);
    lead.extend(goal.map(|goal| {
        format!(" This is the smallest plan that was found to avert {}.", percent(goal))
    }));
    let mut picks = Listing::new(&lead, brief.picks.len(), "the plan's own table has them all");
    picks.push("No.", true, (1..).map(count));
    let items = Vec::from_iter(brief.picks.iter().map(|pick| pick.item));
    match column("group") {
        Some(groups) => {
            picks.push(&capitalised(brief.pick_word), false, groups);
            picks.push(run.doses(), true, brief.members.iter().map(|members| count(members.len())));
        }
        None if outcome.cuts_links => push_links(&mut picks, run, &items),
        None => picks.push_people(run, &nodes_among(&items)),
    }
    let schedule = &brief.schedule;
    if schedule.by_day.len() > 1 || schedule.included > 0 || schedule.first_offers.is_some() {
        picks.push("Offer", false, (0..).map(|position| offer_in_words(schedule, position)));
    }
    for (name, shown) in [("step", "Given at step"), ("cost", "Cost")] {
        column(name).into_iter().for_each(|cells| picks.push(shown, true, cells));
    }
    if outcome.score.is_some() {
        picks.push(run.averted(), true, aligned(&outcome.gains, outcome.saved_stderr));
    }
    let Some(groups) = column("group") else { return vec![picks] };

    let members = brief.members.concat();
    let lead = format!(
        "These are in the {}.",
        counted(brief.members.len(), &format!("chosen {}", brief.pick_word))
    );
    let mut reached = Listing::new(&lead, members.len(), "the groups' own table has them all");
    let of_member =
        groups.zip(&brief.members).flat_map(|(name, own)| std::iter::repeat_n(name, own.len()));
    reached.push("Chosen with", false, of_member);
    match outcome.cuts_links {
        true => push_links(&mut reached, run, &members),
        false => reached.push_people(run, &nodes_among(&members)),
    }
    vec![picks, reached]
}

pub(super) fn by(run: &Reported<'_>) -> Option<Listing> {
    let (outcome, rows) = (run.outcome, run.outcome.by.as_ref()?);
    let halves =
        if outcome.cuts_links { " A pair counts a half at each of its two ends." } else { "" };
    let lead = format!("Infections are the averages for one outbreak.{halves}");
    let mut listing = Listing::new(&lead, rows.len(), "the summary has them all");
    listing.push(
        &column_name(&outcome.by_column),
        false,
        rows.iter().map(|row| row.label().into()),
    );
    let each = |figure: fn(&Subtotal) -> f64| Vec::from_iter(rows.iter().map(figure));
    let shares = |figure: fn(&Subtotal) -> f64| each(figure).into_iter().map(share);
    let infected = aligned(
        &[each(|row| row.infected_before), each(|row| row.infected_after)].concat(),
        outcome.before_stderr.filter(|_| outcome.counts_people),
    );
    let (before, after) = infected.split_at(rows.len());
    listing.push(&capitalised(&run.noun().many), true, rows.iter().map(|row| count(row.nodes)));
    if !outcome.brief.has_plan {
        listing.push("Infected", true, before.to_vec());
        listing.push("Share infected", true, shares(|row| row.infected_before / row.nodes as f64));
        return Some(listing);
    }
    listing.push(run.doses(), true, rows.iter().map(|row| row.doses.to_string()));
    listing.push("Infected, no plan", true, before.to_vec());
    listing.push("Infected, with it", true, after.to_vec());
    let averted =
        |row: &Subtotal| share_of(row.infected_before - row.infected_after, row.infected_before);
    listing.push("Share averted", true, shares(averted));
    Some(listing)
}
