//! Finds options that were given but have no effect. Each gets a note, because the user expected it
//! to do something.

use graphio::{Quantity, Role};
use immunize::{Item, Method, Pick};

use crate::options::declared::Unit;
use crate::options::spec::flag;
use crate::options::values::choose;
use crate::request::model::Model;
use crate::request::picks::PickRules;
use crate::request::reading::Column;
use crate::request::transmission::{Number, Transmission};
use crate::{Budget, Command, Graphs, Group, Input, Instance, Message, Options, Spec};

/// An option that was given but has no effect.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unused {
    /// The option's name.
    pub option: &'static str,
    /// A sentence that says that the option has no effect, and why.
    pub note: String,
    /// The same sentence as `note`, with its options marked.
    pub message: Message,
}

/// What is known about a run. A rule that needs a missing part reports nothing.
#[derive(Clone, Copy)]
pub(crate) struct Invocation<'a> {
    pub options: &'a Options,
    pub command: Command,
    pub instance: Option<&'a Instance>,
    pub plan: Option<&'a [Pick]>,
}

impl<'a> Invocation<'a> {
    pub(crate) fn new(instance: &'a Instance, options: &'a Options, command: Command) -> Self {
        Self { options, command, instance: Some(instance), plan: None }
    }

    pub(crate) fn unused(self) -> Vec<Unused> {
        let rules = [
            Self::for_command,
            Self::for_reading,
            Self::for_model,
            Self::for_picks,
            Self::for_effort,
        ];
        let unused = |spec: &'static Spec| {
            let why = rules.iter().find_map(|rule| rule(self, spec))?;
            let opposite = spec.opposite.filter(|_| self.options.to_values()[spec.name] == false);
            let given = flag(opposite.map_or(spec.name, |opposite| opposite.0));
            let message = Message::new(&format!("{given} has no effect{why}"));
            Some(Unused { option: spec.name, note: message.to_string(), message })
        };
        self.options.given().into_iter().filter_map(unused).collect()
    }

    /// Returns the notes, indented to go under the line that says what was read.
    pub(crate) fn notes(self) -> impl Iterator<Item = String> {
        self.unused().into_iter().map(|unused| format!("  {}", unused.message.markup()))
    }

    fn for_command(self, spec: &Spec) -> Option<String> {
        let Self { options, command, .. } = self;
        let is_generated = options.network.is_none() && options.family.is_some();
        let is_about_picks = matches!(spec.group, Group::Chosen | Group::Rollout)
            || (spec.group == Group::Vaccine && options.vaccinated.is_none())
            || ["leak", "timed"].contains(&spec.name);
        let why = match spec.name {
            _ if spec.graphs == Graphs::Generated && is_generated => return None,
            _ if spec.graphs == Graphs::Generated => ": it is for generated graphs",
            _ if spec.graphs == Graphs::File && is_generated => {
                ": it is for a network that is read"
            }
            _ if !spec.applies_to(command) => return Some(format!(" on `{}`", command.name())),
            "k" if command == Command::Evaluate
                && !(options.pass_on() && options.plan.is_some()) =>
            {
                " on `evaluate`, unless it passes on the doses of a plan with ⟦--pass-on⟧"
            }
            // A summary always has a seed, so repeating one must not add this note.
            "rng_seed" if command <= Command::Bound && !is_generated && !options.shuffle() => {
                return (options.rng_seed() != Options::default().rng_seed())
                    .then(|| format!(": `{}` draws nothing at random", command.name()));
            }
            "utility_column" | "cost_column" | "exclude" | "exclude_file" | "repeat" | "policy"
            | "leak" | "objective" | "timed"
                if command == Command::Bound =>
            {
                " on the paper factor"
            }
            _ if is_about_picks && command == Command::Evaluate && options.plan.is_none() => {
                ": there is no ⟦--plan⟧ to score"
            }
            _ => return None,
        };
        Some(why.into())
    }

    fn for_reading(self, spec: &Spec) -> Option<String> {
        let (options, instance) = (self.options, self.instance?);
        let why = match spec.name {
            "sheet" if !instance.was_needed("sheet") => {
                ": no input has sheets or files that it chooses among"
            }
            "encoding" if !instance.was_needed("encoding") => {
                ": every input is ASCII or Unicode, and is read as such"
            }
            "header" | "delimiter" if instance.is_frame => {
                ": a frame already has its columns and their names"
            }
            "inclusive_end" if !instance.has_role(Role::End) => ": no row has an end",
            "mirrored" if instance.graph.is_directed() || options.places() => {
                ": only a two-way row between two people can have a mirror"
            }
            "mirrored" | "event_column"
                if self.command >= Command::Bound
                    && !self.counts_contacts()
                    && (spec.name == "mirrored" || !options.uses_times()) =>
            {
                " on the chances, since this model does not count contacts"
            }
            "end_column" | "duration_column" | "time_format" | "inclusive_end"
                if self.command >= Command::Bound
                    && !options.uses_times()
                    && !(spec.name == "time_format" && options.today.is_some()) =>
            {
                ": the order of the contacts is ignored; add ⟦--step⟧"
            }
            "skip_incomplete" if instance.summary.as_ref()?.skipped == 0 => {
                ": every row is complete"
            }
            "nodes" if self.command >= Command::Bound && !self.uses_node_table(instance) => {
                " on the results: it adds no node, and none of its columns is used; name one, as with ⟦--utility-column⟧"
            }
            "id_column"
                if self.command >= Command::Bound
                    && !self.uses_node_table(instance)
                    && !instance.summary.as_ref()?.format.has_node_attributes() =>
            {
                ": nothing in the table of nodes is used"
            }
            _ if options.is_of_other_family(spec) => {
                return Some(format!(": it is for the family {}", spec.families().join(" or ")));
            }
            _ => return None,
        };
        Some(why.into())
    }

    fn uses_node_table(self, instance: &Instance) -> bool {
        let Self { options, command, .. } = self;
        let has_picks = command != Command::Evaluate || options.plan.is_some();
        let quantities = [
            (Quantity::Susceptibility, true),
            (Quantity::Gamma, true),
            (Quantity::Utility, command >= Command::Evaluate),
            (Quantity::Exposure, options.introductions > Some(0)),
            (Quantity::Acceptance, has_picks),
            (Quantity::Efficacy, has_picks && options.efficacy_column.is_some()),
            (Quantity::Cost, has_picks && command >= Command::Evaluate),
        ];
        let is_used = |(quantity, matters): (Quantity, bool)| {
            let column = Column::of(options, quantity).named.unwrap_or(quantity.name());
            matters && instance.tables.first().is_some_and(|table| table.has(column))
        };
        instance.table_adds_nodes
            || (has_picks
                && PickRules::of(options).is_ok_and(|picks| matches!(picks.unit, Unit::Groups(_))))
            || instance.was_needed("group_column")
            || (options.by.is_some() && options.is_judged(command))
            || (options.compare.iter().flatten().any(|own| own.as_rule().is_some())
                && options.is_judged(command))
            || quantities.into_iter().any(is_used)
    }

    /// Returns the column for `quantity` if every node has a value in it, so that the option for
    /// all nodes is never used.
    fn overriding(self, quantity: Quantity) -> Option<String> {
        let instance = self.instance?;
        let column = instance.find(Column::of(self.options, quantity))?;
        let table = instance.table_with("", column).ok()?;
        let values = table.numbers(column, quantity, instance.graph.node_count()).ok()?;
        let why = format!(": column `{column}` of {} has a value for every node", table.file());
        values.iter().all(Option::is_some).then_some(why)
    }

    fn for_model(self, spec: &Spec) -> Option<String> {
        let options = self.options;
        let why = match spec.name {
            "gamma" => return self.overriding(Quantity::Gamma),
            "susceptibility" => return self.overriding(Quantity::Susceptibility),
            "count_rows"
                if self.command >= Command::Bound
                    && options.per_contact.or(options.network_r0).is_none()
                    && !self.a_method_uses_weights() =>
            {
                " on the chances, since this model does not count contacts; for that, use ⟦--per-contact⟧ or ⟦--network-r0⟧"
            }
            "weight_column"
                if self.command >= Command::Bound
                    && (options.places()
                        || options.per_contact.or(options.network_r0).is_none())
                    && !self.a_method_uses_weights() =>
            {
                " on the chances, only on which rows count: those with 0 do not"
            }
            "weight_period" if options.step.is_some() => {
                ": under ⟦--step⟧, each row counts at its own time"
            }
            "weight_period" if !Transmission::of(options).gives_chances() => {
                ": this model sets the chances, whatever time the contacts cover"
            }
            "efficacy" if options.efficacy_column.is_some() => {
                return self.overriding(Quantity::Efficacy);
            }
            "onward_efficacy" if options.efficacy() == 1.0 && options.efficacy_column.is_none() => {
                ": no one is infected while a vaccine protects them; add ⟦--efficacy⟧"
            }
            "latent_period" | "latent_sd"
                if self.model_is(|model| model.step().is_none() && !model.can_be_late())
                    && options.today.is_none()
                    && options.doses_per_day.is_none() =>
            {
                " on who is infected, only on when: contacts are the same every day, and there is no ⟦--delay⟧"
            }
            "up_to"
                if matches!(
                    Transmission::of(options),
                    Transmission::Number(Number { up_to: None, .. })
                ) =>
            {
                ": it equals the lower end"
            }
            "strength" if options.household_size.is_none() => {
                ": there are no households; add ⟦--household-size⟧"
            }
            "shuffle" if self.command == Command::Bound && self.only_degrees_matter() => {
                " on the paper factor: with one chance for all edges, it depends only on the degrees"
            }
            "exposure_column" if options.introductions == Some(0) => ": there are no introductions",
            "objective" if self.model_is(Model::last_step_counts_everyone) => {
                ": no one recovers before the last step, so both objectives count the same nodes"
            }
            _ => return None,
        };
        Some(why.into())
    }

    fn counts_contacts(self) -> bool {
        let has_weights = self.instance.is_some_and(|instance| !instance.values.is_empty());
        Transmission::of(self.options).counts_contacts(has_weights) || self.a_method_uses_weights()
    }

    fn a_method_uses_weights(self) -> bool {
        let rivals = self.options.compare.iter().flatten().filter_map(Input::as_method);
        let own = choose("⟦--method⟧", &self.options.method(), Method::NAMED);
        rivals.chain(own).any(Method::uses_weights)
    }

    fn only_degrees_matter(self) -> bool {
        let options = self.options;
        let has_households = options.household_size.is_some() || options.chooses_households();
        options.p.or(options.r0).is_some()
            && !has_households
            && !self.may_have(Quantity::Susceptibility)
    }

    /// Returns whether there is a node column for `quantity`, or may be one in a file that has not
    /// been read yet.
    fn may_have(self, quantity: Quantity) -> bool {
        let column = Column::of(self.options, quantity);
        self.instance
            .map_or(self.options.network.is_some(), |instance| instance.find(column).is_some())
    }

    fn model_is(self, holds: impl Fn(&Model) -> bool) -> bool {
        Model::of(self.options).is_ok_and(|model| holds(&model))
    }

    fn for_picks(self, spec: &Spec) -> Option<String> {
        let Self { options, command, instance, plan } = self;
        let PickRules { unit, groups, .. } = PickRules::of(options).ok()?;
        let all_accept = || options.acceptance() == 1.0 && !self.may_have(Quantity::Acceptance);
        let is_plain = || unit == Unit::Nodes && self.model_is(Model::gives_immunity);
        let why = match spec.name {
            "group_column" | "link_groups" | "household_threshold"
                if unit != groups?
                    && !instance.is_some_and(|instance| instance.was_needed("group_column")) =>
            {
                ": ⟦--target⟧ names something else"
            }
            "group_column" | "household_threshold" | "target" | "policy"
                if unit.is_group_of_nodes() && self.scores_only_nodes() =>
            {
                ": the plan is one of single nodes"
            }
            "group_column"
                if command == Command::Bound && matches!(options.k, Some(Budget::Count(_))) =>
            {
                " on the paper factor, which is the same for any groups"
            }
            "acceptance" | "acceptance_column" if command == Command::Bound && !is_plain() => {
                " on the paper factor of this setting"
            }
            "acceptance" => return self.overriding(Quantity::Acceptance),
            "policy" if !unit.is_group_of_nodes() => ": it is for groups of nodes",
            "policy" if all_accept() => {
                " on what can be saved: everyone accepts; add ⟦--acceptance⟧"
            }
            "pass_on" if all_accept() && command == Command::Immunize => {
                " on what can be saved: everyone accepts; add ⟦--acceptance⟧"
            }
            "doses_per_day" if unit == Unit::Nodes && self.fits_first_day() => {
                " on what is saved: every dose is given on the first day"
            }
            "repeat" if plan.is_some_and(|plan| !has_repeats(plan)) => {
                ": the plan picks nothing twice"
            }
            "repeat" if command == Command::Evaluate => return None,
            "repeat" if all_accept() && options.leak() == 0.0 => {
                " on what can be saved: the first offer is always taken and holds; add ⟦--acceptance⟧"
            }
            "repeat" if !self.uses_samples() => " on the plan: this method picks nothing twice",
            "timed" if plan.is_some_and(|plan| plan.iter().all(|pick| pick.step == 0)) => {
                ": the plan gives every vaccine at step 0"
            }
            "timed" if command == Command::Immunize && options.leak() == 0.0 => {
                " on what can be saved: with no ⟦--leak⟧, the earliest step is always best"
            }
            _ => return None,
        };
        Some(why.into())
    }

    /// Returns whether all the doses of a plan of single nodes fit in the first day.
    fn fits_first_day(self) -> bool {
        let doses = match (self.plan, &self.options.k) {
            (Some(plan), _) if plan.iter().all(|pick| matches!(pick.item, Item::Node(_))) => {
                plan.len()
            }
            (None, Some(Budget::Count(k))) if self.command == Command::Immunize => *k,
            _ => return false,
        };
        self.options.doses_per_day.is_some_and(|rate| doses as f64 - 1.0 < rate)
    }

    fn scores_only_nodes(self) -> bool {
        let is_node = |pick: &Pick| matches!(pick.item, Item::Node(_));
        self.plan.is_some_and(|plan| plan.first().is_some_and(is_node))
            && self.instance.is_some_and(|instance| !instance.was_needed("group_column"))
    }

    fn uses_samples(self) -> bool {
        choose("⟦--method⟧", &self.options.method(), Method::NAMED)
            .map_or(true, Method::uses_samples)
    }

    fn a_rival_uses_samples(self) -> bool {
        let mut methods = self.options.compare.iter().flatten().filter_map(Input::as_method);
        self.options.is_judged(self.command) && methods.any(Method::uses_samples)
    }

    fn for_effort(self, spec: &Spec) -> Option<String> {
        let options = self.options;
        let why = match spec.name {
            "memory" if options.tight() && !options.plan_only() => return None,
            "samples" | "precision" | "memory"
                if !self.uses_samples() && !self.a_rival_uses_samples() =>
            {
                " on the plan: this method uses no samples"
            }
            "precision" if options.samples.is_some() => ": ⟦--samples⟧ fixes their number",
            "bound_runs" | "tight" if options.plan_only() => {
                ": ⟦--plan-only⟧ skips the certificate"
            }
            "bound_runs" | "tight" if self.model_is(Model::can_do_harm) => {
                ": a disease on a log has no certificate"
            }
            "compare" | "by" if !options.is_judged(self.command) => {
                ": ⟦--plan-only⟧ skips the score"
            }
            "compare"
                if self.command == Command::Evaluate
                    && options.compare.iter().flatten().all(|own| own.is_word("none")) =>
            {
                ": `evaluate` compares with nothing unless it is asked to"
            }
            "holdout" if !options.is_judged(self.command) => {
                " but to leave its contacts out: ⟦--plan-only⟧ skips the score"
            }
            "runs" | "large"
                if self.command == Command::Immunize
                    && options.plan_only()
                    && options.goal.is_none() =>
            {
                ": ⟦--plan-only⟧ skips the score"
            }
            _ => return None,
        };
        Some(why.into())
    }
}

fn has_repeats(plan: &[Pick]) -> bool {
    let items: std::collections::BTreeSet<_> = plan.iter().map(|pick| pick.item).collect();
    items.len() < plan.len()
}
