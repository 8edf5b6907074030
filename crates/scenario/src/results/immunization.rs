//! The result of the command `immunize`.

use immunize::{Basis, Budget, Certificate, Method, SampleLimit, Solution, TwoPath};
use serde::Serialize;

use super::comparison::{Comparison, Verdict};
use super::holdout::Holdout;
use super::outcome::Outcome;
use super::record::Record;
use super::remarks::{Remarks, explained, texts};
use super::spread::Spread;
use crate::Table;
use crate::judging::goal::ROUNDING;
use crate::judging::plan;
use crate::results::paper_factor::{Claim, on_needless_budget};
use crate::results::proved_factor::Proved;
use crate::setup::scenario::Scenario;
use crate::text::{abridged, count, counted, line, money, percent, percent_at_least, rounded_up};

/// If the certified ratio is below this, the summary explains that the plan may be better than is
/// proved.
pub(crate) const LOW_RATIO: f64 = 0.7;
/// If the certified ratio is below this, the summary suggests `--tight` when that is likely to
/// help.
const WORTH_TIGHTENING: f64 = 0.6;

/// The result of `immunize`, which is a plan with its score and its certificate.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Immunization {
    /// The reproduction numbers of the model on this network.
    #[serde(flatten)]
    pub spread: Spread,
    /// The ids of the known cases.
    pub infected: Vec<String>,
    /// The name of the method that chose the plan.
    pub method: String,
    /// The budget, as given or as found for a goal. If the budget is a spend, this is the number of
    /// picks made.
    pub k: usize,
    /// The limit on the plan's total cost, as given or as found for a goal.
    pub spend: Option<f64>,
    /// The plan, as a table with one row for each pick.
    pub plan: Table,
    /// The number of outbreaks used to choose the plan. It is 0 for a ranking, or if belief
    /// propagation chose the plan.
    pub samples: usize,
    /// What set the number of samples: `precision`, `ceiling`, `memory` or `fixed`.
    pub samples_set_by: &'static str,
    /// The estimated burdens and the saving.
    #[serde(flatten)]
    pub outcome: Outcome,
    /// The score on the contacts that [`Options::holdout`](crate::Options::holdout) held out.
    pub holdout: Option<Holdout>,
    /// No plan of the kind in [`bounded`](Self::bounded) averts a larger burden than this, with 95%
    /// confidence. There is no such bound for SEIR on a log.
    pub upper_bound: Option<f64>,
    /// Whether the upper bound is simply the whole burden at risk.
    pub bound_is_trivial: Option<bool>,
    /// The plan averts at least this share of what the best plan averts, with 95% confidence.
    pub certified_ratio: Option<f64>,
    /// The paper factor for this network and budget, as in [`Bound`](crate::Bound). It is not a
    /// guarantee.
    pub paper_factor: Option<f64>,
    /// The share of the optimum that the paper claims for plain greedy, by Theorem 3.6 or 4.1 at
    /// the largest effective degree.
    pub theorem_factor: Option<f64>,
    /// The share of the optimum that the paper claims for the method that was used, if it claims
    /// one.
    pub claimed_factor: Option<f64>,
    /// The share of the optimum that is proved for exact greedy, whichever method was used.
    #[serde(flatten)]
    pub proved: Proved,
    /// The notes on what was inferred from the input, followed by the cautions.
    pub notes: Vec<String>,
    /// The doubts about how the input was read. Each is a sentence that names the flags which
    /// settle it.
    pub doubts: Vec<String>,
    /// The command, version and options that made this result.
    #[serde(flatten)]
    pub record: Record,
    /// The warnings about this result that the user should not miss.
    #[serde(skip)]
    pub cautions: Vec<String>,
    /// A description of the plans that the certificate covers, such as `3 households` or `cost 25`.
    #[serde(skip)]
    pub bounded: String,
    /// A table of each node's household, if households are chosen.
    #[serde(skip)]
    pub households: Option<Table>,
    /// A rough estimate of the burden that each pick averts on top of the picks before it. It comes
    /// from a few outbreaks that may also have been used to choose the plan.
    #[serde(skip)]
    pub sampled_gains: Vec<f64>,
    #[serde(skip)]
    picks: Vec<String>,
    #[serde(skip)]
    pub(crate) goal: Option<f64>,
    #[serde(skip)]
    pub(crate) basis: Basis,
    #[serde(skip)]
    claim: Option<Claim>,
    #[serde(skip)]
    pub(crate) remarks: Remarks,
}

/// The raw results of solving, scoring and certifying.
pub(crate) struct Found {
    pub k: usize,
    pub budget: Budget,
    /// The solver's name.
    pub method: String,
    pub solution: Solution,
    pub outcome: Outcome,
    pub holdout: Option<Holdout>,
    pub certificate: Option<Certificate>,
    pub claim: Option<Claim>,
    pub proved: Proved,
}

impl Found {
    /// Warns that every household is counted at the size of the largest. Some doses then go unused,
    /// and the certificate covers fewer plans than the doses could buy.
    fn on_households(&self, scenario: &Scenario<'_>) -> Option<String> {
        let (size, doses) = (scenario.doses_per_pick(), self.outcome.doses);
        let (budget, bounded) = (counted(self.k, "dose"), scenario.in_words(self.budget));
        let scope = match self.certificate {
            Some(_) if !self.solution.is_sealed => format!(
                ". Only plans of {bounded} are bounded: another use of {budget} may save more, so try ⟦--target nodes⟧ too"
            ),
            _ => String::new(),
        };
        (size > 1 && !scenario.costs.are_the_measure).then(|| {
            format!(
                "{budget} buy {bounded}, as each is counted at the size of the largest, {size}. The plan gives {} and leaves {} over{scope}",
                counted(doses, "dose"),
                count(self.k - doses)
            )
        })
    }

    /// Warns if the plan misses its goal. That can happen because the budget was found on other
    /// outbreaks than those that score the plan.
    fn on_missed_goal(&self, goal: f64) -> Option<String> {
        let score = self.outcome.score.as_ref()?;
        (score.saved < (goal - ROUNDING) * score.burden_before).then(|| {
            format!(
                "the plan reached the goal of {} on the outbreaks that set its size, but averts {} on these fresh ones. To be safe, ask for a little more; more ⟦--runs⟧ narrow the gap",
                percent(goal),
                percent_at_least(score.saved / score.burden_before)
            )
        })
    }

    fn on_unused_budget(&self) -> Option<String> {
        let (picks, amount) = (self.solution.picks.len(), self.budget.amount());
        let (used, why) = match self.budget {
            Budget::Picks(budget) => (
                (picks < budget).then(|| format!("uses {picks} of {budget} picks")),
                "this method found no more, though more may still save someone",
            ),
            _ => (
                self.outcome
                    .spent
                    .filter(|&spent| spent < money(amount))
                    .map(|spent| format!("spends {spent} of {amount}")),
                "this method found no further pick that the rest pays for",
            ),
        };
        let why = if self.solution.is_sealed { "no further pick saves anyone" } else { why };
        Some(format!("the plan {}: {why}", used?))
    }

    /// Warns that the plan is overfitted, if a simple ranking beats it on the held-out days.
    fn on_overfitting(&self, scenario: &Scenario<'_>) -> Option<String> {
        let is_ahead = |own: &Comparison| {
            own.method == Some(Method::WeightedDegree) && own.verdict() == Verdict::Behind
        };
        (scenario.request.method == Some(Method::Best) && self.holdout.as_ref()?.comparison.iter().any(is_ahead)).then(|| {
            "weighted-degree does better than the plan on the held-out contacts, so the plan is overfitted to the earlier ones; ⟦--method sqrt-weights⟧ often holds up better".into()
        })
    }

    /// Reports the outcome of `--tight`, or suggests trying it.
    fn on_two_paths(&self, certificate: &Certificate, ratio: f64) -> Option<String> {
        Some(match certificate.two_path {
            // If a ranking has a low ratio, the plan is more likely at fault than the bound, so
            // `--tight` is not suggested.
            TwoPath::NotAsked { is_promising: true } if ratio < WORTH_TIGHTENING && self.solution.basis != Basis::Ranking => {
                "⟦--tight⟧ will probably certify a higher share of the best possible; it takes 5 to 40 seconds on one core".into()
            }
            TwoPath::TooManyPicks { most } => format!(
                "⟦--tight⟧ has no effect: the two-path bound is tried only for budgets of at most {most} picks, and with more it is the looser bound"
            ),
            TwoPath::TooSlow => "⟦--tight⟧ has no effect: outbreaks are so large that the two-path bound would take minutes or hours; to try it all the same, give ⟦--bound-runs⟧".into(),
            TwoPath::Looser if ratio < 1.0 => "⟦--tight⟧ did not help: the two-path bound was no lower than the usual one".into(),
            _ => return None,
        })
    }

    fn cautions(&self, scenario: &Scenario<'_>) -> Vec<String> {
        let samples = count(self.solution.samples);
        let mut cautions = self.outcome.cautions(scenario);
        if self.solution.limit == SampleLimit::Memory {
            cautions.push(format!("the memory budget, not the precision, stopped sampling at {samples} outbreaks; raise ⟦--memory⟧"));
        }
        cautions.extend(self.on_unused_budget());
        cautions.extend(self.on_households(scenario));
        cautions.extend(self.on_overfitting(scenario));
        if scenario.setting.can_do_harm()
            && self.outcome.score.is_some()
            && !self.solution.is_sealed
        {
            cautions.push("there is no certificate for an SEIR disease on a log, because a vaccine can do harm there: it may only delay an infection to a day with more contacts".into());
        }
        let Some((certificate, score)) = self.certificate.zip(self.outcome.score.as_ref()) else {
            return cautions;
        };
        cautions.extend(self.on_two_paths(&certificate, certificate.ratio(score)));
        let rollout = &scenario.setting.rollout;
        if rollout.has_order() && certificate.ratio(score) < LOW_RATIO {
            let accept = if rollout.pass_on.is_some() { " and all accepted" } else { "" };
            cautions.push(format!("the upper bound is for doses that are all given at the start{accept}, which no rollout can match, so the certified share understates the plan"));
        }
        let utility = |node: &u32| scenario.setting.utility.get(*node);
        let heaviest = scenario
            .instance
            .graph
            .nodes()
            .max_by(|a, b| utility(a).total_cmp(&utility(b)))
            .unwrap_or(0);
        // An event that no sample showed may still have a probability of a few divided by the
        // number of samples.
        if certificate.ratio(score) < LOW_RATIO
            && !scenario.setting.utility.is_one()
            && 100.0 * utility(&heaviest) / certificate.runs as f64 > score.saved
        {
            cautions.push(format!(
                "node `{}` has a utility of {}, so even outbreaks too rare to be sampled could matter, and the certificate must allow for them; more ⟦--bound-runs⟧ and ⟦--runs⟧ narrow it",
                scenario.instance.labels.get(heaviest),
                utility(&heaviest)
            ));
        } else if certificate.trivial && certificate.ratio(score) < LOW_RATIO {
            cautions.push(
                "the upper bound is the trivial one, everyone at risk; nothing tighter was found"
                    .into(),
            );
        }
        cautions
    }
}

impl Immunization {
    pub(crate) fn new(scenario: &Scenario<'_>, mut found: Found) -> Self {
        let request = scenario.request;
        let mut caveats =
            Vec::from_iter(request.goal().and_then(|goal| found.on_missed_goal(goal)));
        if let Some((later, score)) = found.holdout.as_ref().zip(found.outcome.score.as_ref()) {
            caveats.extend(later.caveats(score, &found.outcome.caveats));
        }
        caveats.extend(request.method.is_none().then(|| format!(
            "the method `{}` is not built in, so the recorded options alone do not choose this plan again", found.method
        )));
        found.outcome.caveats.splice(..0, caveats);
        let mut cautions = found.cautions(scenario);
        cautions.extend(
            found.claim.and_then(|_| {
                on_needless_budget(&scenario.setting, found.k, scenario.candidates())
            }),
        );
        let remarks = Remarks::new(&scenario.notes, &cautions, &scenario.doubts);
        let on_budget = found.on_unused_budget();
        let Found { k, budget, method, solution, mut outcome, holdout, certificate, claim, proved } =
            found;
        outcome.caveats.extend(on_budget);
        if outcome.score.is_none() {
            outcome.gains.clone_from(&solution.gains);
        }
        Self {
            spread: Spread::new(scenario),
            infected: scenario.infected_ids(),
            method,
            k,
            spend: scenario.costs.are_the_measure.then(|| budget.amount()),
            goal: request.goal(),
            basis: solution.basis,
            bounded: match scenario.setting.rollout.included.len() {
                1.. if scenario.setting.rollout.pass_on.is_none() => {
                    format!("{} that has the included picks", scenario.in_words(budget))
                }
                _ => scenario.in_words(budget),
            },
            plan: outcome.plan_in(scenario),
            holdout,
            samples: solution.samples,
            samples_set_by: match solution.limit {
                SampleLimit::Precision => "precision",
                SampleLimit::Memory => "memory",
                SampleLimit::Ceiling => "ceiling",
                _ => "fixed",
            },
            upper_bound: certificate.map(|certificate| certificate.upper_bound),
            bound_is_trivial: certificate.map(|certificate| certificate.trivial),
            certified_ratio: certificate
                .zip(outcome.score.as_ref())
                .map(|(certificate, score)| certificate.ratio(score)),
            outcome,
            paper_factor: claim.map(|claim| claim.factor.factor),
            theorem_factor: claim.map(|claim| claim.theorem),
            claimed_factor: claim.and_then(|claim| claim.for_method(request.method?)),
            claim,
            proved,
            notes: remarks.listed(),
            record: Record::new(scenario),
            cautions: texts(&remarks.cautions),
            doubts: texts(&remarks.doubts),
            remarks,
            households: plan::households(scenario),
            picks: solution.picks.iter().map(|pick| plan::describe(scenario, pick)).collect(),
            sampled_gains: solution.gains,
        }
    }

    fn lines(&self) -> Vec<String> {
        let capped = if self.samples_set_by == "ceiling" {
            " (capped; ⟦--precision⟧ or ⟦--samples⟧ takes more)"
        } else {
            ""
        };
        let mut lines = self.outcome.answer(self.holdout.as_ref());
        lines.extend(self.goal.map(|goal| {
            let needed = match self.spend {
                Some(spend) => format!("a spend of {spend}; no cheaper plan"),
                None => format!("a budget of {}; no plan of under {}", count(self.k), self.bounded),
            };
            line("Goal", format!("{} takes {needed} was found to reach it", percent(goal)))
        }));
        let (first, reserves) = self
            .picks
            .split_at(self.outcome.brief.schedule.first_offers.unwrap_or(self.picks.len()));
        lines.push(line("Plan", abridged(first)));
        lines.extend((!reserves.is_empty()).then(|| line("Reserves", abridged(reserves))));
        lines.extend(self.outcome.subtotals());
        if self.outcome.score.as_ref().is_some_and(|score| score.is_sealed) {
            lines.push(line(
                "Certified",
                "100% of the best possible: no further pick would save anyone",
            ));
        } else if let Some((ratio, bound)) = self.certified_ratio.zip(self.upper_bound) {
            let (percent, bound) = (percent_at_least(ratio), rounded_up(bound, 5));
            lines.push(line("Certified", format!("at least {percent} of the best possible, with 95% confidence: no plan of {} saves over {bound}", self.bounded)));
            lines.extend((ratio < LOW_RATIO).then(|| {
                line(
                    "",
                    "This is only what can be proved. The plan may be much closer to the best.",
                )
            }));
        }
        lines.extend([self.outcome.start(&self.infected), self.spread.line()]);
        let basis = match self.basis {
            Basis::MessagePassing => "by belief propagation, which needs no samples".into(),
            Basis::Samples => format!("on {} samples{capped}", count(self.samples)),
            Basis::Ranking => "which uses no samples".into(),
            _ => "which is not built in".into(),
        };
        lines.push(line("Method", format!("{}, {basis}", self.method)));
        lines.extend(self.outcome.method());
        lines.extend(self.claim.map(|claim| {
            line(
                "Paper factor",
                format!("{:.4}, which is not a guarantee: {}", claim.factor.factor, claim.scope()),
            )
        }));
        lines.push(self.proved.line());
        lines.extend(self.remarks.lines());
        lines
    }
}

explained!(Immunization);
