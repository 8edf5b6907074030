//! A plan's score, in the form that `evaluate` and `immunize` share.

use immunize::{Effort, Pick, Problem, Rollout, Score};
use serde::Serialize;
use serde_json::Value;

use super::breakdown::Subtotal;
use super::brief::Brief;
use super::caveats;
use super::comparison::{Comparison, share_of};
use super::curve::{Axis, Timing};
use super::holdout::Holdout;
use super::major::{MajorOutbreaks, chances_from};
use super::model_in_words;
use super::range_end::RangeEnd;
use super::schedule::number_or_text;
use super::situation::{self, FromToday};
use crate::error::Result;
use crate::judging::plan;
use crate::judging::question::Question;
use crate::request::Request;
use crate::setup::scenario::{CostSource, Scenario};
use crate::text::{abridged, count, counted, estimate, line, money, percent, sentence, to_margin};
use crate::{Command, Instance, Table};

/// A plan's score on outbreaks that were not used to choose it. A *burden* is the expected total
/// utility of the infected nodes. The estimates are `None` if the plan was not scored.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The expected burden with no plan.
    pub burden_before: Option<f64>,
    /// The standard error of `burden_before`.
    pub before_stderr: Option<f64>,
    /// The expected burden with the plan.
    pub burden_after: Option<f64>,
    /// The standard error of `burden_after`.
    pub after_stderr: Option<f64>,
    /// The expected burden that the plan averts.
    pub saved: Option<f64>,
    /// The standard error of `saved`, from paired outbreaks.
    pub saved_stderr: Option<f64>,
    /// The number of simulated outbreaks behind these estimates.
    pub runs: Option<usize>,
    /// The probability of a large outbreak with no plan.
    pub large_before: Option<f64>,
    /// The probability of a large outbreak with the plan.
    pub large_after: Option<f64>,
    /// The number of infected nodes from which an outbreak is large.
    pub large: usize,
    /// About how many outbreaks dominate the estimates, if very few do. The standard errors may
    /// then be too small.
    pub rare_outbreaks: Option<usize>,
    /// The probability and size of major outbreaks, if sizes form two clusters.
    pub major_outbreaks: Option<MajorOutbreaks>,
    /// The time at which the plan starts, as a date or a number that
    /// [`Options::today`](crate::Options::today) would take.
    pub today: Option<Value>,
    /// The expected number of nodes that are already infected but not known, if the outbreak is
    /// under way.
    pub incubating: Option<f64>,
    /// The part of `burden_before` that is infected from today on, if the outbreak is under way.
    pub new_before: Option<f64>,
    /// The part of `burden_after` that is infected from today on, if the outbreak is under way.
    pub new_after: Option<f64>,
    /// The score at the low end of the range of transmissibility that
    /// [`Options::up_to`](crate::Options::up_to) gives.
    pub low_end: Option<RangeEnd>,
    /// The score at the high end of the range of transmissibility that
    /// [`Options::up_to`](crate::Options::up_to) gives.
    pub high_end: Option<RangeEnd>,
    /// The probability that every dose is taken before the plan's list ends, if refused doses are
    /// passed on.
    pub chance_all_doses_taken: Option<f64>,
    /// The number of offers that the plan makes to nodes, without its reserves, or the number of
    /// links that it cuts.
    pub doses: usize,
    /// The total cost of the doses, which equals their number if there are no costs. It is `None`
    /// if the column `cost` exists but cannot be read.
    pub spent: Option<f64>,
    /// The results of the baselines, on the same outbreaks.
    pub comparison: Vec<Comparison>,
    /// The result of the plan that the same method chooses with nobody included, if the chosen plan
    /// had to include some nodes.
    pub free_choice: Option<Comparison>,
    /// The results for each value of the column [`Options::by`](crate::Options::by).
    pub by: Option<Vec<Subtotal>>,
    #[serde(skip)]
    pub(crate) by_column: String,
    /// What each pick adds to the picks before it. The gains come from the score, or are rough
    /// estimates if there is no score.
    #[serde(skip)]
    pub(crate) gains: Vec<f64>,
    #[serde(skip)]
    pub(crate) brief: Brief,
    /// The warnings that go with the results, for any reader.
    #[serde(skip)]
    pub(crate) caveats: Vec<String>,
    /// Each pick's cost, if the budget is a spend.
    #[serde(skip)]
    pub(crate) costs: Option<Vec<f64>>,
    #[serde(skip)]
    pub(crate) has_cost_column: bool,
    #[serde(skip)]
    pub(crate) score: Option<Score>,
    /// Whether the burden is a count of people.
    #[serde(skip)]
    pub(crate) counts_people: bool,
    #[serde(skip)]
    pub(crate) cuts_links: bool,
    #[serde(skip)]
    introductions: usize,
    #[serde(skip)]
    recovered: usize,
    /// Whom the burden counts, if that is not everyone who is ever infected.
    #[serde(skip)]
    counts: Option<&'static str>,
    #[serde(skip)]
    timing: Option<Timing>,
    /// The disease and the vaccine, described in words.
    #[serde(skip)]
    model: Vec<String>,
    /// The sentences that describe today's date, the cases and the earlier doses.
    #[serde(skip)]
    pub(crate) so_far: Vec<String>,
    /// The sentences that describe how the plan is carried out.
    #[serde(skip)]
    pub(crate) rollout: Vec<String>,
    /// An explanation of why the plan leaves out the cases' contacts, if a dose would come too late
    /// for them.
    #[serde(skip)]
    pub(crate) on_late_contacts: Option<String>,
}

impl Outcome {
    /// Builds the outcome from the `score` of `plan`. It names the rivals, adds the breakdown, and
    /// scores the plan at the ends of any range.
    pub(crate) fn new(
        question: &Question<'_>,
        problem: &Problem<'_>,
        plan: &[Pick],
        score: Option<Score>,
        effort: &Effort,
    ) -> Result<Self> {
        let Question { scenario, rivals, by, .. } = question;
        let brief = Brief::new(scenario, problem, plan)?;
        let first_offers = &plan[..brief.schedule.first_offers.unwrap_or(plan.len())];
        let (doses, costs) = (brief.offers.len(), problem.costs(first_offers)?);
        let spent = match scenario.costs.source {
            CostSource::Unit => Some(doses as f64),
            CostSource::Column => Some(money(costs.iter().fold(0.0, |sum, cost| sum + cost))),
            CostSource::Unreadable => None,
        };
        let large = scenario.large();
        let of = |figure: fn(&Score) -> f64| score.as_ref().map(figure);
        let (large_before, large_after) = score
            .as_ref()
            .map(|score| chances_from(large, score))
            .map(|own| (own.before, own.after))
            .unzip();
        let disease = model_in_words::disease(scenario.dynamics(), "latent").into_iter();
        let has_vaccine = scenario.request.judging.plan.is_some()
            || !plan.is_empty()
            || !scenario.setting.history.doses.is_empty();
        let vaccine = model_in_words::vaccine(scenario).filter(|_| has_vaccine);
        let model =
            disease.flat_map(|[stages, contacts]| [line("Disease", stages), line("", contacts)]);
        let by = by.as_ref().zip(score.as_ref());
        let prefixes = score.iter().flat_map(|score| score.saved_by_budget.windows(2));
        let from_today = score.as_ref().and_then(|score| FromToday::new(scenario, score));
        let ends = score.as_ref().map(|score| RangeEnd::both(scenario, plan, score.runs, effort));
        let (ends, used_up) =
            (ends.transpose()?.flatten(), problem.chance_of_using_all_doses(plan)?);
        let mut caveats = caveats::of(scenario, score.as_ref(), brief.has_plan.then_some(doses));
        let has_refusals = !scenario.setting.acceptance.is_one();
        caveats.extend(used_up.filter(|&chance| chance < Rollout::USED_UP && has_refusals).map(
            |chance| {
                format!(
                    "the list of {} is too short to be sure of using every dose: the chance is {}",
                    scenario.request.noun.counted(plan.len()),
                    percent(chance)
                )
            },
        ));
        Ok(Self {
            today: scenario.today.as_ref().map(|today| number_or_text(&today.written(0.0))),
            incubating: from_today.map(|own| own.incubating),
            new_before: from_today.map(|own| own.before),
            new_after: from_today.map(|own| own.after),
            low_end: ends.map(|[low, _]| low),
            high_end: ends.map(|[_, high]| high),
            chance_all_doses_taken: used_up,
            so_far: situation::so_far(scenario, from_today),
            rollout: situation::rollout(scenario, &brief.schedule, plan.len(), used_up),
            on_late_contacts: score
                .as_ref()
                .and_then(|score| situation::on_late_contacts(scenario, &brief, score)),
            free_choice: score.as_ref().and_then(|score| Comparison::of_free_choice(rivals, score)),
            comparison: score.iter().flat_map(|score| Comparison::all(rivals, score)).collect(),
            by: by.map(|(by, score)| {
                Subtotal::all(by, &brief.offers, score, &scenario.setting.utility)
            }),
            by_column: by.map(|(by, _)| by.column.clone()).unwrap_or_default(),
            gains: prefixes.map(|pair| pair[1].0 - pair[0].0).collect(),
            caveats,
            brief,
            spent,
            costs: scenario.costs.are_the_measure.then_some(costs),
            has_cost_column: scenario.costs.source == CostSource::Column,
            burden_before: of(|score| score.burden_before),
            before_stderr: of(|score| score.before_stderr),
            burden_after: of(|score| score.burden_after),
            after_stderr: of(|score| score.after_stderr),
            saved: of(|score| score.saved),
            saved_stderr: of(|score| score.saved_stderr),
            runs: score.as_ref().map(|score| score.runs),
            large_before,
            large_after,
            rare_outbreaks: score.as_ref().and_then(|score| score.rare_outbreaks),
            major_outbreaks: score.as_ref().and_then(|score| MajorOutbreaks::find(score, large)),
            recovered: scenario.setting.recovered.len(),
            counts: model_in_words::who_counts(scenario.dynamics()),
            counts_people: scenario.setting.utility.is_one(),
            cuts_links: scenario.setting.cuts_links(),
            introductions: scenario.setting.introductions,
            timing: Timing::new(scenario),
            model: model.chain(vaccine.map(|words| line("Vaccine", words))).collect(),
            large,
            doses,
            score,
        })
    }

    /// Returns the plan as a table with one row for each pick.
    pub(crate) fn plan_in(&self, scenario: &Scenario<'_>) -> Table {
        let costs = self.costs.as_deref().zip(self.spent_by_budget());
        let Brief { picks, schedule, .. } = &self.brief;
        let add_schedule = |table: &mut Table| schedule.add_columns(table, picks.len());
        plan::table(scenario, picks, self.gains.iter().copied(), add_schedule, costs)
    }

    /// Returns the share of the burden that the plan averts.
    pub(crate) fn share(&self) -> Option<f64> {
        Some(share_of(self.saved?, self.burden_before?))
    }

    pub(crate) fn dose_word(&self) -> &'static str {
        if self.cuts_links { "cut link" } else { "dose" }
    }

    /// Returns each number of infected nodes that occurred, with its probability without the plan
    /// and with it.
    pub fn sizes(&self) -> Option<&[(usize, [f64; 2])]> {
        self.score.as_ref().map(|score| &score.sizes[..])
    }

    /// Returns the saving and its standard error for the plan's first 0, 1, 2, … picks.
    pub fn saved_by_budget(&self) -> Option<&[(f64, f64)]> {
        self.score.as_ref().map(|score| &score.saved_by_budget[..])
    }

    /// Returns the total cost of the plan's first 0, 1, 2, … picks, if the budget is a spend.
    pub fn spent_by_budget(&self) -> Option<Vec<f64>> {
        let so_far = |sum: &mut f64, cost: &f64| {
            *sum += cost;
            Some(money(*sum))
        };
        Some([0.0].iter().chain(self.costs.as_ref()?).scan(0.0, so_far).collect())
    }

    /// Returns the result's tables, by name. `risk` has each node's probability of infection, and
    /// `sizes` has each size's probability, both without the plan and with it. There may also be a
    /// [`curve`](Self::curve). `instance` must be the network on which the plan was scored.
    pub fn tables(&self, instance: &Instance) -> Vec<(&'static str, Table)> {
        let Some(score) = &self.score else { return Vec::new() };
        let (mut risk, mut sizes) = (instance.node_table(), Table::default());
        risk.push_measured("risk_before", score.risk_before.iter().copied());
        risk.push_measured("risk_after", score.risk_after.iter().copied());
        sizes.push("size", score.sizes.iter().map(|(size, _)| *size));
        sizes.push_measured("chance_before", score.sizes.iter().map(|(_, chances)| chances[0]));
        sizes.push_measured("chance_after", score.sizes.iter().map(|(_, chances)| chances[1]));
        [("risk", risk), ("sizes", sizes)]
            .into_iter()
            .chain(self.curve(instance).map(|curve| ("curve", curve)))
            .collect()
    }

    /// Returns the table of infections over time. For contacts in time order, it has the mean
    /// number ever infected by the end of each step, including the first cases only if the burden
    /// counts them. For SEIR, it has that number and the new cases for each
    /// [period](Self::curve_period).
    pub fn curve(&self, instance: &Instance) -> Option<Table> {
        Some(self.timing.as_ref()?.table(self.score.as_ref()?, instance))
    }

    /// Returns the length of time that one row of an SEIR [`curve`](Self::curve) covers, such as
    /// `day`.
    pub fn curve_period(&self) -> Option<String> {
        self.timing.as_ref()?.period()
    }

    /// Returns the label of the time axis for drawing the [`curve`](Self::curve), and a function
    /// that gives the position at which a step ends.
    pub fn time_axis(&self, instance: &Instance) -> Option<(String, impl Fn(f64) -> f64 + use<>)> {
        let Axis { label, origin, step, unit } = self.timing.as_ref()?.axis(instance);
        Some((label, move |steps: f64| origin + steps * step / unit))
    }

    /// Returns the warnings that go with these results.
    pub(crate) fn cautions(&self, scenario: &Scenario<'_>) -> Vec<String> {
        let on_log = self
            .assumes_same_contacts(scenario.instance)
            .then(|| on_same_contacts(scenario.request));
        self.caveats.iter().cloned().chain(on_log).collect()
    }

    /// Returns whether a plan is scored on a log with no held-out days.
    pub(crate) fn assumes_same_contacts(&self, instance: &Instance) -> bool {
        instance.is_whole_log() && self.score.is_some() && self.brief.has_plan
    }

    /// Returns the lines of the summary that state the result.
    pub(crate) fn answer(&self, holdout: Option<&Holdout>) -> Vec<String> {
        let mut spent = counted(self.doses, self.dose_word());
        spent.extend(
            self.spent.filter(|_| self.has_cost_column).map(|cost| format!(" at a cost of {cost}")),
        );
        let Some(score) = &self.score else {
            return vec![line("Not scored", format!("the plan uses {spent}"))];
        };
        let topic = if self.counts_people { "Infected" } else { "Burden" };
        let [before, after] = [
            estimate(score.burden_before, score.before_stderr),
            estimate(score.burden_after, score.after_stderr),
        ];
        let [large_before, large_after] =
            [self.large_before, self.large_after].map(|chance| percent(chance.unwrap_or(0.0)));
        let large =
            format!("{} or more are infected in {large_before} of outbreaks", count(self.large));
        let major = self
            .major_outbreaks
            .map(|major| line("", major.in_words(self.brief.has_plan, &self.brief.noun, percent)));
        let counts = self.counts.map(|who| line("", sentence(who)));
        let new = self.new_before.zip(self.new_after).map(|(before, after)| {
            let [shown_before, shown_after] = [(before, score.before_stderr), (after, score.after_stderr)].map(|(new, stderr)| to_margin(new, stderr));
            line("From today", match self.brief.has_plan {
                true => format!("{shown_before} of those are new without the plan and {shown_after} with it, so it averts {} of the new ones", percent(share_of(score.saved, before))),
                false => format!("{shown_before} of those are new"),
            })
        });
        let remarks = counts.into_iter().chain(major).chain(new);
        let ends = self
            .range_in_words(percent)
            .enumerate()
            .map(|(at, end)| line(if at == 0 { "Range" } else { "" }, end));
        if !self.brief.has_plan {
            let mean = line(topic, format!("{before} on average"));
            return [mean]
                .into_iter()
                .chain(remarks)
                .chain(ends)
                .chain([line("Large", large)])
                .collect();
        }
        let share = percent(share_of(score.saved, score.burden_before));
        let mut lines =
            holdout.map(|later| later.lines(&spent, &self.brief.noun)).unwrap_or_default();
        lines.push(line(topic, format!("{before} on average without the plan, {after} with it")));
        lines.extend(remarks);
        let saved = estimate(score.saved, score.saved_stderr);
        lines.push(line("Averted", format!("{share}, or {saved}, with {spent}")));
        let doses = Some((self.doses, self.dose_word()));
        lines.extend(Comparison::lines(&self.comparison, "Compared", score.burden_before, doses));
        lines.extend(self.free_choice.iter().map(|free| {
            line("Included", free.cost_of_including(score.burden_before, percent, estimate))
        }));
        lines.extend(ends);
        lines.push(line("Large", format!("{large} without the plan, {large_after} with it")));
        lines
    }

    /// Returns a sentence on each end of any range. `show` formats a share.
    pub(crate) fn range_in_words(&self, show: fn(f64) -> String) -> impl Iterator<Item = String> {
        let ends = [("low", self.low_end), ("high", self.high_end)].into_iter();
        ends.filter_map(move |(name, end)| Some(end?.in_words(name, self.brief.has_plan, show)))
    }

    pub(crate) fn subtotals(&self) -> Vec<String> {
        let dose = self.brief.has_plan.then(|| self.dose_word());
        self.by.iter().flat_map(|by| Subtotal::lines(by, &self.by_column, dose)).collect()
    }

    /// Describes where outbreaks start, and any history, disease, vaccine and rollout.
    pub(crate) fn start(&self, infected: &[String]) -> String {
        let known = (!infected.is_empty()).then(|| format!("known cases: {}", abridged(infected)));
        let unknown = (self.introductions > 0).then(|| {
            format!(
                "{} at random, afresh in each outbreak",
                counted(self.introductions, "introduction")
            )
        });
        let recovered = (self.recovered > 0).then(|| {
            format!("{} recovered, immune and counted among the infected", count(self.recovered))
        });
        let start = line(
            "Start",
            Vec::from_iter([unknown, known, recovered].into_iter().flatten()).join("; "),
        );
        let paragraph = |topic, sentences: &[String]| {
            let topics = [topic].into_iter().chain(std::iter::repeat(""));
            Vec::from_iter(topics.zip(sentences).map(|(topic, own)| line(topic, own)))
        };
        let (so_far, rollout) =
            (paragraph("So far", &self.so_far), paragraph("Rollout", &self.rollout));
        [&[start], &so_far[..], &self.model, &rollout].concat().join("\n")
    }

    pub(crate) fn method(&self) -> Option<String> {
        self.runs.map(|runs| {
            line("Scored", format!("on {} fresh outbreaks; ± is one standard error", count(runs)))
        })
    }
}

/// Warns that results from a log hold for other days only if those days have the same contacts.
pub(crate) fn on_same_contacts(request: &Request<'_>) -> String {
    let advice = match request.command {
        Command::Immunize if request.options.today.is_some() => {
            ". The plan was chosen on those contacts, so it looks better than it will be"
        }
        Command::Immunize => {
            ". The plan was chosen on those contacts, so it looks better than it will be; ⟦--holdout⟧ tests it on later days"
        }
        _ => "",
    };
    format!("these results assume that the same contacts happen again{advice}")
}
