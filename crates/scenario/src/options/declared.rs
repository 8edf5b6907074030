//! The options. To add one, add an entry here and use it.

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

/// What one pick is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unit<'a> {
    Nodes,
    Links,
    /// By this node column, or else by the usual one.
    Groups(Option<&'a str>),
    /// The components of the edges with p above this, or else a generator's households.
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
/// Each with whether members follow a leader.
pub(crate) const POLICIES: &[(&str, bool)] = &[("independent", false), ("leader", true)];

/// Each entry is its help, `name: type`, any `= default`, and its [`Spec`]. A default also makes a
/// method of the same name.
macro_rules! options {
    ($(#[doc = $help:literal] $name:ident: $type:ty $(= $default:literal)? => $spec:expr;)*) => {
        /// What to read, model and do. Start from [`Options::default`], where nothing is given.
        #[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub struct Options {
            $(#[doc = $help] #[serde(skip_serializing_if = "Option::is_none")] pub $name: Option<$type>,)*
        }

        impl Options {
            $($(
                #[doc = concat!("The value given, or else ", $default, ".")]
                pub fn $name(&self) -> $type {
                    self.$name.clone().unwrap_or_else(|| Literal::value($default))
                }
            )?)*

            /// Every option, in the order of a table's columns.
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
        }
    };
}

/// A default as it is written, made a value of its option's type.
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

// The order is that of a table's columns and of a resolved config, whose hash stored shards carry.
// A new option may go anywhere, but the others keep their order.
options! {
    /// The family of random graphs, or the counter-example to the paper's theorem
    family: String => Spec::new(Word, Network, "FAMILY").only(Generated).one_of(&Vec::from_iter(Family::all().map(|family| (family.name, ()))));
    /// The network file, workbook or archive, or `-` for standard input
    network: Input => Spec::new(Path, Network, "NETWORK");
    /// The mean degree
    mean_degree: f64 => Spec::new(Number, Network, "D").only(Generated);
    /// The budget: how many nodes, links or groups, or a share of them such as 10%; in evaluate, the doses for --pass-on
    k: Budget => Spec::new(Kind::Budget, Group::Budget, "K").within(1.0..).alias("budget");
    /// In place of -k: what the offers may cost in all, at each node's `cost`, or 1 with no such column
    spend: f64 => Spec::new(Number, Goal, "X").within(0.0..=1e200).excludes(&["k"]);
    /// In place of -k: find the least budget, or with --cost-column the least spend, that averts this share of the burden, such as 50%
    goal: f64 => Spec::new(Kind::Share, Goal, "SHARE").excludes(&["k", "spend"]);
    /// p = R₀ / mean degree (times γ under SIR, or divided by the infectious steps)
    r0: f64 => Spec::new(Number, Model, "R").within(0.0..);
    /// The one p, or with --weight-column or --count-rows the one chance per contact, that gives this network R₀
    network_r0: f64 => Spec::new(Number, Model, "R").within(0.0..);
    /// Makes the number of --p, --per-contact, --r0 or --network-r0 a lower end: each outbreak draws its own, uniformly up to this
    up_to: f64 => Spec::new(Number, Model, "X").within(0.0..).needs(&["p", "per_contact", "r0", "network_r0"]).excludes(&["strength"]);
    /// SIR: the chance of recovering at each step; probabilities are then per step
    gamma: f64 = 1.0 => Spec::new(Number, Model, "G").above_zero_to(1.0);
    /// Add cliques of this size, drawn at random
    household_size: usize => Spec::new(Whole, Network, "A").only(Generated).within(1.0..);
    /// How much likelier an edge inside a generated household is
    strength: f64 = 1.0 => Spec::new(Number, Model, "B").only(Generated).within(1.0..).needs(&["r0"]);
    /// The number of nodes
    n: usize => Spec::new(Whole, Network, "N").only(Generated).within(2.0..=MAX_NODES as f64);
    /// For ws, the chance that an edge is rewired
    rewiring: f64 = 0.1 => Spec::new(Number, Network, "P").only(Generated).within(CHANCE);
    /// For powerlaw, the exponent X of the degree distribution P(d) ∝ d^−X
    exponent: f64 = 2.5 => Spec::new(Number, Network, "X").only(Generated).within(1.0..=20.0);
    /// For sbm, the number of equal blocks
    blocks: usize = 4 => Spec::new(Whole, Network, "B").only(Generated).within(2.0..);
    /// For sbm, the share of the edges that join two blocks
    mixing: f64 = 0.1 => Spec::new(Number, Network, "MU").only(Generated).within(CHANCE);
    /// For clustered, the chance that each further link of a new node closes a triangle
    triads: f64 = 0.5 => Spec::new(Number, Network, "P").only(Generated).within(CHANCE);
    /// A null model: rewire the network at random, keeping every node's degree
    shuffle: bool = false => Spec::new(Flag, Network, "").only(Any).excludes(&["holdout", "link_groups"]);
    /// Read edges as one-way (default: what the format declares, else undirected)
    directed: bool => Spec::new(Flag, Network, "").opposite("undirected", "Read edges as two-way");
    /// Each row is a person at a place, or a 0/1 table has a column for each place; people who share one are in contact
    places: bool = false => Spec::new(Flag, Network, "").excludes(&["directed", "p_column"]);
    /// The two endpoint columns, or the person and the place, by name or by position from 1; A+B is an id in parts
    columns: Vec<String> => Spec::new(Texts, Network, "A,B");
    /// The first row names the columns (default: inferred)
    header: bool => Spec::new(Flag, Network, "").opposite("no_header", "The first row is an edge");
    /// comma, semicolon, tab, space, or one character (default: inferred)
    delimiter: String => Spec::new(Text, Network, "D");
    /// The file's format (default: inferred)
    format: String => Spec::new(Word, Network, "FORMAT").one_of(Format::NAMED);
    /// The code page of any input that is not Unicode (default: windows-1252)
    encoding: String => Spec::new(Word, Network, "NAME");
    /// The sheet of a workbook, the file in a zip archive, or the table in R data; any path may also end in #NAME
    sheet: String => Spec::new(Text, Network, "NAME");
    /// The node attribute, or the column of --nodes, that holds the ids
    id_column: String => Spec::new(Text, Network, "NAME");
    /// The column of times, or its parts as in date,time or year,month,day, or none (default: inferred)
    time_column: String => Spec::new(Text, Network, "COL");
    /// The column of each row's end, or its parts, or none (default: inferred)
    end_column: String => Spec::new(Text, Network, "COL");
    /// The column of how long each row lasts, with any unit as in stay:d, or none (default: inferred)
    duration_column: String => Spec::new(Text, Network, "COL");
    /// Each row's end is its last day, and so is part of it (default: inferred, else it is not)
    inclusive_end: bool => Spec::new(Flag, Network, "").opposite("exclusive_end", "Each row's end is the day of leaving, and is not part of it");
    /// The column that says whether a row opens a contact or closes it, with any opening value as in type=up, or none (default: inferred)
    event_column: String => Spec::new(Text, Network, "COL");
    /// Both sides list each contact, so a row and its mirror count once (default: inferred)
    mirrored: bool => Spec::new(Flag, Network, "").opposite("no_mirrored", "Each row is a contact of its own, even if it comes again with the ids swapped");
    /// How times are written, as for strftime, such as %d/%m/%Y (default: inferred)
    time_format: String => Spec::new(Text, Network, "FORMAT");
    /// Keep only the contacts from this time on; every node stays a node
    since: String => Spec::new(Length, Network, "TIME");
    /// Keep only the contacts before this time
    until: String => Spec::new(Length, Network, "TIME");
    /// Pass over rows with no partner, no time or an end before their start, and footnotes, and count them
    skip_incomplete: bool = false => Spec::new(Flag, Network, "");
    /// Make any doubt about the input an error
    strict: bool = false => Spec::new(Flag, Network, "");
    /// Each row is one contact, whatever else it holds
    count_rows: bool = false => Spec::new(Flag, Network, "").excludes(&["p_column", "weight_column"]);
    /// A table with the column `node` and any of utility, acceptance, susceptibility, gamma, exposure, cost, group
    nodes: Input => Spec::new(Path, Network, "FILE");
    /// The same transmission probability on every edge
    p: f64 => Spec::new(Number, Model, "P").within(CHANCE);
    /// Each edge's probability is in this column
    p_column: String => Spec::new(Text, Model, "COL").only(File);
    /// p = 1 − (1 − B)^w, with w a pair's summed weights, or its rows
    per_contact: f64 => Spec::new(Number, Model, "B").only(File).within(CHANCE);
    /// The weights for --per-contact (default: inferred) or --network-r0; under any model, 0 is no edge
    weight_column: String => Spec::new(Text, Network, "COL").excludes(&["p_column"]);
    /// p = 1 / in-degree
    weighted_cascade: bool = false => Spec::new(Flag, Model, "");
    /// The node column to use as `gamma`
    gamma_column: String => Spec::new(Text, Model, "COL").only(File);
    /// One less the chance that a node is already immune
    susceptibility: f64 = 1.0 => Spec::new(Number, Model, "S").within(CHANCE);
    /// The node column to use as `susceptibility`
    susceptibility_column: String => Spec::new(Text, Model, "COL").only(File);
    /// The node column to use as `utility`: what each infection costs
    utility_column: String => Spec::new(Text, Model, "COL").only(File).key_from(Some(Evaluate));
    /// Run T steps, in which nodes can be infected again
    horizon: usize => Spec::new(Whole, Layered, "T").within(1.0..=10_000.0);
    /// Follow contacts in time order, in steps this long: in the file's units, or as 20s, 1h, 7d
    step: String => Spec::new(Length, Layered, "L").only(File).excludes(&["horizon", "rate_by_step", "gamma", "gamma_column", "r0", "weighted_cascade"]);
    /// Steps for which a node stays infectious, with no immunity after, or all (default: all under --step, 1 under --horizon)
    infectious_steps: String => Spec::new(Length, Layered, "D").needs(IN_STEPS);
    /// Waning: the chance at each step that a vaccine stops working; for partial protection, see --efficacy
    leak: f64 = 0.0 => Spec::new(Number, Layered, "EPS").within(CHANCE).needs(IN_STEPS);
    /// Count those infected at any step, or at the last
    objective: String = "ever" => Spec::new(Word, Layered, "WHICH").one_of(OBJECTIVES).needs(IN_STEPS);
    /// A factor on each step's probabilities
    rate_by_step: Vec<f64> => Spec::new(Numbers, Layered, "F1,…,FT").within(0.0..).needs(&["horizon"]);
    /// Also choose each vaccine's step
    timed: bool = false => Spec::new(Flag, Layered, "").needs(IN_STEPS);
    /// SEIR: how long a case is infectious before it is immune, such as 4d. With no --step, a number is in days and chances are per day
    infectious_period: String => Spec::new(Length, Disease, "LENGTH").excludes(&["gamma", "gamma_column", "horizon", "infectious_steps", "leak", "objective", "timed"]);
    /// Its standard deviation between cases, by a gamma distribution (default: 0)
    infectious_sd: String => Spec::new(Length, Disease, "LENGTH").needs(SEIR);
    /// How long it takes from catching it to being infectious (default: 0)
    latent_period: String => Spec::new(Length, Disease, "LENGTH").needs(SEIR);
    /// Its standard deviation between cases (default: 0)
    latent_sd: String => Spec::new(Length, Disease, "LENGTH").needs(&["latent_period"]);
    /// Repeat the log this often, such as 7d, until the outbreak dies out (default: it ends with the log)
    cycle: String => Spec::new(Length, Disease, "LENGTH").only(File).needs(SEIR);
    /// With no --step: the time that the network's weights or chances cover, such as 365d. They are spread evenly over its days (default: 1d)
    weight_period: String => Spec::new(Length, Disease, "LENGTH").needs(SEIR);
    /// The share by which a vaccine cuts the chance of infection at each exposure, as a "leaky" one does
    efficacy: f64 = 1.0 => Spec::new(Number, Vaccine, "E").within(CHANCE);
    /// The node column that has each node's own efficacy
    efficacy_column: String => Spec::new(Text, Vaccine, "COL").only(File);
    /// The share by which it cuts the chance of passing the infection on, for those who catch it anyway
    onward_efficacy: f64 = 0.0 => Spec::new(Number, Vaccine, "F").within(CHANCE).excludes(&["leak", "timed"]);
    /// How long a vaccine takes to protect, from its dose (default: 0)
    delay: String => Spec::new(Length, Vaccine, "LENGTH").needs(SEIR);
    /// What one pick is (default: nodes)
    target: String => Spec::new(Word, Chosen, "WHAT").one_of(TARGETS);
    /// The node column to use as `group`
    group_column: String => Spec::new(Text, Chosen, "COL").excludes(&["link_groups", "household_threshold"]);
    /// Cut groups of links, from a table with the columns source, target and group
    link_groups: Input => Spec::new(Path, Chosen, "FILE").only(File).excludes(&["household_threshold"]);
    /// Choose ⌊k/a⌋ households: the components of the edges with p above this
    household_threshold: f64 => Spec::new(Number, Chosen, "P").within(CHANCE);
    /// A group or node may be chosen again, for those who declined
    repeat: bool = false => Spec::new(Flag, Chosen, "");
    /// Uptake: the chance that an offered vaccine is taken
    acceptance: f64 = 1.0 => Spec::new(Number, Chosen, "Q").within(CHANCE);
    /// The node column to use as `acceptance`
    acceptance_column: String => Spec::new(Text, Chosen, "COL").only(File);
    /// The node column to use as `cost`: what an offer costs, taken or not
    cost_column: String => Spec::new(Text, Chosen, "COL").only(File).key_from(Some(Evaluate));
    /// Members decide alone, or do as their group's first member does
    policy: String = "independent" => Spec::new(Word, Chosen, "HOW").one_of(POLICIES);
    /// Nodes that cannot be vaccinated
    exclude: Vec<String> => Spec::new(Texts, Chosen, "A,B,C").key_from(Some(Evaluate));
    /// The same, from a file
    exclude_file: Input => Spec::new(Path, Chosen, "FILE").key_from(Some(Evaluate));
    /// The ids of those infected at the start
    infected: Vec<String> => Spec::new(Texts, Infected, "A,B,C");
    /// The same, from a file: an id to a line, or a table with the column `node` and any of `status` and `onset`
    infected_file: Input => Spec::new(Path, Infected, "FILE");
    /// This many known cases, drawn once by --rng-seed
    infected_random: usize => Spec::new(Whole, Infected, "N").within(1.0..);
    /// The source is unknown: each outbreak starts afresh at N random nodes, beside any known cases
    introductions: usize => Spec::new(Whole, Infected, "N").within(0.0..=1e6);
    /// The node column to use as `exposure`: where introductions tend to land
    exposure_column: String => Spec::new(Text, Infected, "COL").only(File).needs(&["introductions"]);
    /// When the plan starts: a time of the log, or with no --step, a date or a day's number. The cases' `onset` is then used
    today: String => Spec::new(Length, UnderWay, "TIME").needs(SEIR).excludes(&["holdout"]);
    /// Doses that were given already: a table with the column `node`, and with --today their `date`
    vaccinated: Input => Spec::new(Path, UnderWay, "FILE");
    /// Nodes that come first in the plan, within its budget
    include: Vec<String> => Spec::new(Texts, Rollout, "A,B,C").excludes(&["repeat"]);
    /// The same, from a file
    include_file: Input => Spec::new(Path, Rollout, "FILE").excludes(&["repeat"]);
    /// Give this many doses a day, in the plan's order (default: all at the start)
    doses_per_day: f64 => Spec::new(Number, Rollout, "R").within(immunize::Rollout::SLOWEST..).needs(SEIR);
    /// Offer a refused dose to the next on the list, until -k doses are taken; the plan then ends with reserves
    pass_on: bool = false => Spec::new(Flag, Rollout, "").excludes(&["spend", "goal", "repeat"]);
    /// An outbreak is large from N infected nodes (default: a tenth of the nodes)
    large: usize => Spec::new(Whole, Scoring, "N").within(1.0..);
    /// A table with the columns `node`; `source,target`; `group`; or `node,step`
    plan: Input => Spec::new(Path, Plan, "FILE").only(File);
    /// Methods, plan files, or rules such as first:role=nurse and highest:age, to score on the same outbreaks; or none (default in immunize: random, degree, and where they apply ring and weighted-degree)
    compare: Vec<Input> => Spec::new(Plans, Judging, "A,B,…");
    /// Keep back the end of a log, such as 2d or 50%: choose on the rest, and score on both
    holdout: String => Spec::new(Length, KeptBack, "H").only(File);
    /// Give doses and infections for each value of this node column
    by: String => Spec::new(Text, Judging, "COL");
    /// What the report calls a node, as in farm, or with its plural as in calf,calves (default: person,people)
    noun: String => Spec::new(Text, Judging, "WORD").key_from(None);
    /// The solver; greedy is the paper's Algorithm 1
    method: String = "best" => Spec::new(Word, Choosing, "METHOD").one_of(Method::NAMED);
    /// Only choose: no scoring and no certificate
    plan_only: bool = false => Spec::new(Flag, Choosing, "").key_from(None);
    /// Outbreaks used to choose (default: enough for --precision)
    samples: usize => Spec::new(Whole, Choosing, "N").within(1.0..=1e9);
    /// The share of the burden that sampling noise may cost the plan (default: 0.002, if that is quick)
    precision: f64 => Spec::new(Number, Choosing, "E").above_zero_to(1.0);
    /// What stored outbreaks, or the work of --tight, may take, such as 500M or 4G; a bare number is in MiB
    memory: String = "2G" => Spec::new(Text, Choosing, "SIZE");
    /// Fresh outbreaks used to score (default: by their size)
    runs: usize => Spec::new(Whole, Scoring, "N").within(2.0..=1e9);
    /// Fresh outbreaks used for the upper bound (default: by their size)
    bound_runs: usize => Spec::new(Whole, Choosing, "N").within(1.0..=1e9);
    /// Also try the two-path upper bound: slower, but often far lower for up to about 10 picks
    tight: bool = false => Spec::new(Flag, Choosing, "");
    /// The source of all randomness; it overrides a config's seed
    rng_seed: u64 = 1 => Spec::new(Whole, Everywhere, "N");
    /// Threads to use; results do not depend on it (default: all cores)
    threads: usize => Spec::new(Whole, Everywhere, "N").within(1.0..=1024.0);
}
