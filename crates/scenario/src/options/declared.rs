//! The table of options. Each option's flag, config key, Python keyword and row in the reference
//! follow from its entry here.
//!
//! To add an option, write its entry, parse its value into the
//! [`Request`](crate::request::Request), and use it from there. The first sentence of its help must
//! stand alone, because `-h` shows only that. If the option can be given to no effect, add a rule
//! to [`unused`](crate::unused). Then run `scripts/regenerate.sh` and `scripts/make_stubs.py`;
//! tests fail while the reference or the Python stub is stale.

use std::sync::LazyLock;

use graphgen::{Family, MAX_NODES};
use graphio::Format;
use immunize::{Method, Objective};
use serde::{Deserialize, Serialize};

use super::spec::Command::Evaluate;
use super::spec::Graphs::{Any, File, Generated};
use super::spec::Group::{
    self, Choosing, Chosen, Disease, Everywhere, Goal, Infected, Judging, KeptBack, Layered, Model,
    Network, Plan, Rollout, Scoring, UnderWay, Vaccine,
};
use super::spec::Kind::{
    self, Flag, Length, Number, Numbers, Path, Plans, Text, Texts, Whole, Word,
};
use super::spec::Spec;
use super::values::{Budget, Input};

/// The kind of thing that each pick is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unit<'a> {
    Nodes,
    Links,
    /// Groups that are given by this node column, or by the column `group`.
    Groups(Option<&'a str>),
    /// Households that are the components of the edges with p above this, or else a generator's
    /// households.
    Households(Option<f64>),
    LinkGroups(&'a Input),
}

impl Unit<'_> {
    pub(crate) fn cuts_links(self) -> bool {
        matches!(self, Self::Links | Self::LinkGroups(_))
    }

    pub(crate) fn is_group_of_nodes(self) -> bool {
        matches!(self, Self::Groups(_) | Self::Households(_))
    }
}

pub(crate) const TARGETS: &[(&str, Unit<'_>)] = &[
    ("nodes", Unit::Nodes),
    ("links", Unit::Links),
    ("groups", Unit::Groups(None)),
    ("households", Unit::Households(None)),
];
pub(crate) const OBJECTIVES: &[(&str, Objective)] =
    &[("ever", Objective::Ever), ("final", Objective::Final)];
/// The names of the policies, each with whether members follow a leader.
pub(crate) const POLICIES: &[(&str, bool)] = &[("independent", false), ("leader", true)];

/// Declares the options. Each entry has its help, `name: type`, an optional `= default`, and its
/// [`Spec`]. An option with a default also gets a method of the same name.
macro_rules! options {
    ($(#[doc = $help:literal] $name:ident: $type:ty $(= $default:literal)? => $spec:expr;)*) => {
        /// The options of a run: which network to read, how the infection spreads, and how to choose a plan.
        ///
        /// Start from [`Options::default`], in which every field is `None`. The fields' docs are also the
        /// command line's help, so `--time-column` in one of them means the field `time_column`.
        #[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub struct Options {
            $(#[doc = $help] #[serde(skip_serializing_if = "Option::is_none")] pub $name: Option<$type>,)*
        }

        impl Options {
            $($(
                #[doc = concat!("Returns the option `", stringify!($name), "`, or ", $default, " if it is not given.")]
                pub fn $name(&self) -> $type {
                    self.$name.clone().unwrap_or_else(|| Literal::value($default))
                }
            )?)*

            /// Lists every option, in the order of the columns of a sweep's tables.
            pub fn specs() -> &'static [Spec] {
                static SPECS: LazyLock<Vec<Spec>> = LazyLock::new(|| vec![$({
                    let mut spec = $spec;
                    spec.name = stringify!($name);
                    $(spec.default = spec.normalised(&$default.into());)?
                    spec.help = concat!($help $(, " (default: ", $default, ")")?).trim().into();
                    spec
                },)*]);
                &SPECS
            }

            /// Lists every option in the order of `--help` and of the reference, with related groups together.
            pub fn specs_by_topic() -> Vec<&'static Spec> {
                let topic = |group| match group {
                    Disease | Vaccine => Model,
                    UnderWay | Rollout => Infected,
                    Judging | KeptBack => Chosen,
                    _ => group,
                };
                let mut specs = Vec::from_iter(Self::specs());
                specs.sort_by_key(|spec| (topic(spec.group), spec.group));
                specs
            }
        }
    };
}

/// Converts a default, as it is written in the table, into a value of its option's type.
trait Literal<T> {
    fn value(self) -> T;
}

impl<T: Copy> Literal<T> for T {
    fn value(self) -> T {
        self
    }
}

impl Literal<String> for &str {
    fn value(self) -> String {
        self.to_owned()
    }
}

const CHANCE: std::ops::RangeInclusive<f64> = 0.0..=1.0;
const SEIR: &[&str] = &["infectious_period"];
const IN_STEPS: &[&str] = &["horizon", "step"];

// This order is the order of a sweep's columns and of a resolved config, whose hash is stored in
// shards. A new option may go anywhere, but the existing options must keep their order.
options! {
    /// Generate a random graph of this family. The family counter-example is the fixed network on which the paper's theorem fails.
    family: String => Spec::new(Word, Network, "FAMILY").only(Generated).one_of(&Vec::from_iter(Family::all().map(|family| (family.name, ()))));
    /// The file that holds the contact network, or `-` for standard input.
    network: Input => Spec::new(Path, Network, "NETWORK");
    /// The mean degree of the generated graph.
    mean_degree: f64 => Spec::new(Number, Network, "D").only(Generated);
    /// The budget, as a number of nodes, links or groups, or as a share such as 10%. A share is rounded to the nearest count. In evaluate, this is the number of doses for --pass-on.
    k: Budget => Spec::new(Kind::Budget, Group::Budget, "K").within(1.0..).alias("budget");
    /// Limit the plan's total cost, in place of -k. An offer costs the node's `cost`, or 1 if there is no such node column.
    spend: f64 => Spec::new(Number, Goal, "X").within(0.0..=1e200).excludes(&["k"]);
    /// Find the smallest budget that averts this share of infections, such as 50%. With --cost-column, the smallest spend is found instead.
    goal: f64 => Spec::new(Kind::Share, Goal, "SHARE").excludes(&["k", "spend"]);
    /// The paper's R₀, which is p times the mean degree. Under SIR, p is R₀γ / mean degree, and for an illness of several steps p is divided by their number.
    r0: f64 => Spec::new(Number, Model, "R").within(0.0..);
    /// R₀ as epidemiologists mean it, which allows for the spread of degrees. The program finds the p that gives this value. With --weight-column or --count-rows, it finds the probability per contact instead.
    network_r0: f64 => Spec::new(Number, Model, "R").within(0.0..);
    /// Treat transmissibility as uncertain, with this upper end. Each outbreak draws its value uniformly, from the number given to --p, --per-contact, --r0 or --network-r0 up to this one.
    up_to: f64 => Spec::new(Number, Model, "X").within(0.0..).needs(&["p", "per_contact", "r0", "network_r0"]).excludes(&["strength"]);
    /// Use the SIR model, with this probability of recovering at each step. Transmission probabilities are then per step.
    gamma: f64 = 1.0 => Spec::new(Number, Model, "G").above_zero_to(1.0);
    /// Add households to the generated graph. They are cliques of this size, with members drawn at random.
    household_size: usize => Spec::new(Whole, Network, "A").only(Generated).within(1.0..);
    /// How many times likelier transmission is inside a generated household than outside it.
    strength: f64 = 1.0 => Spec::new(Number, Model, "B").only(Generated).within(1.0..).needs(&["r0"]);
    /// The number of nodes in the generated graph.
    n: usize => Spec::new(Whole, Network, "N").only(Generated).within(2.0..=MAX_NODES as f64);
    /// The probability that an edge is rewired, in the family ws.
    rewiring: f64 = 0.1 => Spec::new(Number, Network, "P").only(Generated).within(CHANCE);
    /// The exponent X of the degree distribution P(d) ∝ d^−X, in the family powerlaw.
    exponent: f64 = 2.5 => Spec::new(Number, Network, "X").only(Generated).within(1.0..=20.0);
    /// The number of equal blocks, in the family sbm.
    blocks: usize = 4 => Spec::new(Whole, Network, "B").only(Generated).within(2.0..);
    /// The expected share of edges that join two blocks, in the family sbm.
    mixing: f64 = 0.1 => Spec::new(Number, Network, "MU").only(Generated).within(CHANCE);
    /// The probability that each link of a new node after its first closes a triangle, in the family clustered.
    triads: f64 = 0.5 => Spec::new(Number, Network, "P").only(Generated).within(CHANCE);
    /// Rewire the network at random, keeping every node's degree. The result is the usual null model.
    shuffle: bool = false => Spec::new(Flag, Network, "").only(Any).excludes(&["holdout", "link_groups"]);
    /// Read each edge as leading one way, from its first id to its second. (default: what the format declares, or else undirected)
    directed: bool => Spec::new(Flag, Network, "").opposite("undirected", "Read each edge as leading both ways.");
    /// Read the file as people at places, and join the people who share a place. Each row is a person and a place, or a table of 0s and 1s has a column for each place.
    places: bool = false => Spec::new(Flag, Network, "").excludes(&["directed", "p_column"]);
    /// The two columns that hold the ids, by name or by position from 1. With --places, the person comes first. Write A+B for an id that is split over two columns.
    columns: Vec<String> => Spec::new(Texts, Network, "A,B");
    /// Read the first row as the names of the columns. (default: inferred)
    header: bool => Spec::new(Flag, Network, "").opposite("no_header", "Read the first row as an edge.");
    /// The separator between cells. Give comma, semicolon, tab, space, or any one character. (default: inferred)
    delimiter: String => Spec::new(Text, Network, "D");
    /// The format of the network's file. (default: inferred)
    format: String => Spec::new(Word, Network, "FORMAT").one_of(Format::NAMED);
    /// The character encoding of any input that is not Unicode. (default: windows-1252)
    encoding: String => Spec::new(Word, Network, "NAME");
    /// The sheet of a workbook, the file in a zip archive, or the table in R data to read. Any path may also end in #NAME.
    sheet: String => Spec::new(Text, Network, "NAME");
    /// The node attribute, or the column of --nodes, that holds the ids.
    id_column: String => Spec::new(Text, Network, "NAME");
    /// The column that holds each row's time, or none. A time may be split over columns, as in date,time, and a column may have a unit, as in t:min. (default: inferred)
    time_column: String => Spec::new(Text, Network, "COL");
    /// The column that holds each row's end time, or none. An end may be split over columns, as a time may. (default: inferred)
    end_column: String => Spec::new(Text, Network, "COL");
    /// The column that says how long each row lasts, or none. A unit may follow the name, as in stay:d. (default: inferred)
    duration_column: String => Spec::new(Text, Network, "COL");
    /// Read each row's end as its last day, so that the row includes that day. (default: inferred, or else exclusive)
    inclusive_end: bool => Spec::new(Flag, Network, "").opposite("exclusive_end", "Read each row's end as the day of leaving, which the row does not include.");
    /// The column that says whether a row opens a contact or closes it, or none. The value that opens a contact may follow, as in type=up. (default: inferred)
    event_column: String => Spec::new(Text, Network, "COL");
    /// Count a contact once when both people have a row for it. (default: inferred)
    mirrored: bool => Spec::new(Flag, Network, "").opposite("no_mirrored", "Count every row, even if it comes again with its two ids swapped.");
    /// How times are written, in strftime notation such as %d/%m/%Y. (default: inferred)
    time_format: String => Spec::new(Text, Network, "FORMAT");
    /// Keep only the contacts from this time on. People with no contact left remain nodes.
    since: String => Spec::new(Length, Network, "TIME");
    /// Keep only the contacts before this time. People with no contact left remain nodes.
    until: String => Spec::new(Length, Network, "TIME");
    /// Skip and count the rows that cannot be used. These are footnotes, and rows with a missing id, a missing time, or an end before their start.
    skip_incomplete: bool = false => Spec::new(Flag, Network, "");
    /// Stop with an error if there is any doubt about how to read the input.
    strict: bool = false => Spec::new(Flag, Network, "");
    /// Count each row as one contact, and ignore any weights.
    count_rows: bool = false => Spec::new(Flag, Network, "").excludes(&["p_column", "weight_column"]);
    /// A table of facts about the nodes. It has the column `node`, and any of utility, acceptance, susceptibility, gamma, exposure, cost and group.
    nodes: Input => Spec::new(Path, Network, "FILE");
    /// The transmission probability, which is the same on every edge.
    p: f64 => Spec::new(Number, Model, "P").within(CHANCE);
    /// The column that holds each edge's transmission probability.
    p_column: String => Spec::new(Text, Model, "COL").only(File);
    /// The transmission probability B of one contact. A pair with w contacts then has p = 1 − (1 − B)^w, where w is the sum of its weights, or its number of rows.
    per_contact: f64 => Spec::new(Number, Model, "B").only(File).within(CHANCE);
    /// The column that holds each row's number of contacts, for --per-contact or --network-r0. In every model, a row with a weight of 0 is not an edge. (default: inferred)
    weight_column: String => Spec::new(Text, Network, "COL").excludes(&["p_column"]);
    /// Give each arc a transmission probability of 1 / in-degree of the node that it leads to.
    weighted_cascade: bool = false => Spec::new(Flag, Model, "");
    /// The node column that holds each node's probability of recovering at each step. (default: the column `gamma`)
    gamma_column: String => Spec::new(Text, Model, "COL").only(File);
    /// The probability that a node is not already immune.
    susceptibility: f64 = 1.0 => Spec::new(Number, Model, "S").within(CHANCE);
    /// The node column that holds each node's probability of not being immune already. (default: the column `susceptibility`)
    susceptibility_column: String => Spec::new(Text, Model, "COL").only(File);
    /// The node column that holds each node's utility, which is how much its infection counts. (default: the column `utility`)
    utility_column: String => Spec::new(Text, Model, "COL").only(File).key_from(Some(Evaluate));
    /// Use the paper's layered model, for this many steps. In that model a node that recovers can be infected again.
    horizon: usize => Spec::new(Whole, Layered, "T").within(1.0..=10_000.0);
    /// Follow the contacts in time order, in steps of this length. Give a length such as 20s, 1h or 7d, or a number in the file's own unit.
    step: String => Spec::new(Length, Layered, "L").only(File).excludes(&["horizon", "rate_by_step", "gamma", "gamma_column", "r0", "weighted_cascade"]);
    /// The number of steps for which a node is infectious, or all. A node that recovers is not immune. (default: all with --step, and 1 with --horizon)
    infectious_steps: String => Spec::new(Length, Layered, "D").needs(IN_STEPS);
    /// The probability at each step that a vaccine stops working. The paper calls this waning a leak. For a vaccine that protects only in part, use --efficacy.
    leak: f64 = 0.0 => Spec::new(Number, Layered, "EPS").within(CHANCE).needs(IN_STEPS);
    /// Count the nodes that are infected at any step (ever), or only at the last step (final).
    objective: String = "ever" => Spec::new(Word, Layered, "WHICH").one_of(OBJECTIVES).needs(IN_STEPS);
    /// A factor for each step of --horizon, which multiplies that step's transmission probabilities.
    rate_by_step: Vec<f64> => Spec::new(Numbers, Layered, "F1,…,FT").within(0.0..).needs(&["horizon"]);
    /// Choose the step at which each vaccine is given, as well as who gets it.
    timed: bool = false => Spec::new(Flag, Layered, "").needs(IN_STEPS);
    /// Use the SEIR model, in which a case is infectious for this long, such as 4d. With no --step, a bare number is in days, and transmission probabilities are per day.
    infectious_period: String => Spec::new(Length, Disease, "LENGTH").excludes(&["gamma", "gamma_column", "horizon", "infectious_steps", "leak", "objective", "timed"]);
    /// The standard deviation of the infectious period, which then has a gamma distribution. (default: 0)
    infectious_sd: String => Spec::new(Length, Disease, "LENGTH").needs(SEIR);
    /// The mean time from being infected to being infectious, such as 2d. (default: 0)
    latent_period: String => Spec::new(Length, Disease, "LENGTH").needs(SEIR);
    /// The standard deviation of the latent period, which then has a gamma distribution. (default: 0)
    latent_sd: String => Spec::new(Length, Disease, "LENGTH").needs(&["latent_period"]);
    /// Repeat the contact log at this interval, such as 7d, until the outbreak dies out. (default: outbreaks end with the log)
    cycle: String => Spec::new(Length, Disease, "LENGTH").only(File).needs(SEIR);
    /// The length of time that the network's weights or probabilities cover, such as 365d. The contacts are spread evenly over those days. This option is for SEIR with no --step. (default: 1d)
    weight_period: String => Spec::new(Length, Disease, "LENGTH").needs(SEIR);
    /// The share by which a vaccine lowers the probability of infection at each exposure. Epidemiologists call such a vaccine leaky.
    efficacy: f64 = 1.0 => Spec::new(Number, Vaccine, "E").within(CHANCE);
    /// The node column that holds each node's vaccine efficacy. A node with no value gets --efficacy.
    efficacy_column: String => Spec::new(Text, Vaccine, "COL").only(File);
    /// The share by which a vaccine lowers the infectiousness of someone who is infected despite it.
    onward_efficacy: f64 = 0.0 => Spec::new(Number, Vaccine, "F").within(CHANCE).excludes(&["leak", "timed"]);
    /// The time from a dose until the vaccine protects, such as 7d. (default: 0)
    delay: String => Spec::new(Length, Vaccine, "LENGTH").needs(SEIR);
    /// What the plan picks: nodes to vaccinate, links to cut, or whole groups or households to vaccinate. (default: nodes)
    target: String => Spec::new(Word, Chosen, "WHAT").one_of(TARGETS);
    /// The node column that holds each node's group. (default: the column `group`)
    group_column: String => Spec::new(Text, Chosen, "COL").excludes(&["link_groups", "household_threshold"]);
    /// Cut whole groups of links. The file is a table with the columns source, target and group.
    link_groups: Input => Spec::new(Path, Chosen, "FILE").only(File).excludes(&["household_threshold"]);
    /// Vaccinate whole households, which are joined by the edges with a probability above this. The plan has ⌊k/a⌋ households, where a is the size of the largest.
    household_threshold: f64 => Spec::new(Number, Chosen, "P").within(CHANCE);
    /// Allow a group or a node to be offered the vaccine again, to reach those who refused.
    repeat: bool = false => Spec::new(Flag, Chosen, "");
    /// The probability that someone who is offered the vaccine takes it.
    acceptance: f64 = 1.0 => Spec::new(Number, Chosen, "Q").within(CHANCE);
    /// The node column that holds each node's probability of taking the vaccine. (default: the column `acceptance`)
    acceptance_column: String => Spec::new(Text, Chosen, "COL").only(File);
    /// The node column that holds the cost of an offer to each node, whether or not it is taken. (default: the column `cost`)
    cost_column: String => Spec::new(Text, Chosen, "COL").only(File).key_from(Some(Evaluate));
    /// How a group's members answer an offer: each alone (independent), or all as its first member does (leader).
    policy: String = "independent" => Spec::new(Word, Chosen, "HOW").one_of(POLICIES);
    /// The ids of nodes that cannot be vaccinated.
    exclude: Vec<String> => Spec::new(Texts, Chosen, "A,B,C").key_from(Some(Evaluate));
    /// A file that lists the nodes that cannot be vaccinated.
    exclude_file: Input => Spec::new(Path, Chosen, "FILE").key_from(Some(Evaluate));
    /// The ids of the known cases, who are infected at the start.
    infected: Vec<String> => Spec::new(Texts, Infected, "A,B,C");
    /// A file that lists the known cases. It has one id on each line, or is a table with the column `node` and any of `status` and `onset`.
    infected_file: Input => Spec::new(Path, Infected, "FILE");
    /// Draw this many cases at random, once, and then treat them as known.
    infected_random: usize => Spec::new(Whole, Infected, "N").within(1.0..);
    /// Start each outbreak at this many random nodes, for when the source is unknown. The nodes are drawn afresh in each outbreak, and there may be known cases too.
    introductions: usize => Spec::new(Whole, Infected, "N").within(0.0..=1e6);
    /// The node column that says how likely an introduction is to land on each node, relative to the others. (default: the column `exposure`)
    exposure_column: String => Spec::new(Text, Infected, "COL").only(File).needs(&["introductions"]);
    /// When the plan starts, for an outbreak that is under way. Give a time of the log, or with no --step a date or a day's number. The cases' dates of onset are then used.
    today: String => Spec::new(Length, UnderWay, "TIME").needs(SEIR).excludes(&["holdout"]);
    /// A file that lists the doses given so far. It has the column `node`, and with --today it may have the column `date`.
    vaccinated: Input => Spec::new(Path, UnderWay, "FILE");
    /// The ids of nodes that must come first in the plan. They count towards the budget.
    include: Vec<String> => Spec::new(Texts, Rollout, "A,B,C").excludes(&["repeat"]);
    /// A file that lists the nodes that must come first in the plan.
    include_file: Input => Spec::new(Path, Rollout, "FILE").excludes(&["repeat"]);
    /// Give this many doses a day, in the order of the plan. (default: all doses at the start)
    doses_per_day: f64 => Spec::new(Number, Rollout, "R").within(immunize::Rollout::SLOWEST..).needs(SEIR);
    /// Offer a refused dose to the next person on the list, until -k doses are taken. The plan then ends with reserves.
    pass_on: bool = false => Spec::new(Flag, Rollout, "").excludes(&["spend", "goal", "repeat"]);
    /// The number of infected nodes from which an outbreak counts as large. (default: a tenth of the nodes)
    large: usize => Spec::new(Whole, Scoring, "N").within(1.0..);
    /// The file that holds the plan to score. It is a table with the columns `node`; `source,target`; `group`; or `node,step`.
    plan: Input => Spec::new(Path, Plan, "FILE").only(File);
    /// The baselines to score beside the plan, or none. A baseline is a method, a plan file, or a rule such as first:role=nurse or highest:age. (default: in immunize, random and degree, with ring and weighted-degree where they apply)
    compare: Vec<Input> => Spec::new(Plans, Judging, "A,B,…");
    /// Hold out the end of the log, such as 2d or 50%, to test the plan on. The plan is chosen on the earlier contacts, and scored on both parts.
    holdout: String => Spec::new(Length, KeptBack, "H").only(File);
    /// Break the doses and infections down by the values of this node column.
    by: String => Spec::new(Text, Judging, "COL");
    /// What the report calls a node, such as farm. An irregular plural may follow, as in calf,calves. (default: person,people)
    noun: String => Spec::new(Text, Judging, "WORD").key_from(None);
    /// The method that chooses the plan. The method greedy is the paper's Algorithm 1.
    method: String = "best" => Spec::new(Word, Choosing, "METHOD").one_of(Method::NAMED);
    /// Choose the plan, and skip its score, its comparison and its certificate.
    plan_only: bool = false => Spec::new(Flag, Choosing, "").key_from(None);
    /// The number of simulated outbreaks used to choose the plan. (default: enough for --precision)
    samples: usize => Spec::new(Whole, Choosing, "N").within(1.0..=1e9);
    /// The share of the burden that the plan may lose to sampling noise. (default: 0.002, with a cap on the samples)
    precision: f64 => Spec::new(Number, Choosing, "E").above_zero_to(1.0);
    /// The memory allowed for stored outbreaks and for --tight, such as 500M or 4G. A bare number is in MiB.
    memory: String = "2G" => Spec::new(Text, Choosing, "SIZE");
    /// The number of simulated outbreaks used to score the plan. (default: enough for a precise share averted)
    runs: usize => Spec::new(Whole, Scoring, "N").within(2.0..=1e9);
    /// The number of simulated outbreaks used for the certificate's upper bound. (default: as many as still tighten it)
    bound_runs: usize => Spec::new(Whole, Choosing, "N").within(1.0..=1e9);
    /// Also compute the two-path upper bound. It is slower than the usual bound, but often certifies a much higher share for small budgets.
    tight: bool = false => Spec::new(Flag, Choosing, "");
    /// The seed of all random numbers. It overrides the seed of a config.
    rng_seed: u64 = 1 => Spec::new(Whole, Everywhere, "N");
    /// The number of threads to use, which never changes a result. (default: all cores)
    threads: usize => Spec::new(Whole, Everywhere, "N").within(1.0..=1024.0);
}
