use std::path::{Path, PathBuf};

use anyhow::Result;
use immunize::{Certificate, SampleLimit, Score, Solution};

use super::outbreak_args::OutbreakArgs;
use super::plan_files;
use super::report::{Report, abridged};
use crate::cli::Global;
use crate::console::{count, significant};
use crate::outputs::{Outputs, create_directory};
use crate::scenario::{ChoiceArgs, Scenario, ScoreArgs};

#[derive(clap::Args)]
pub struct Args {
    /// The budget: how many nodes, links or groups
    #[arg(short, long = "budget")]
    k: usize,
    /// Write the plan, a plot and each node's risk here
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Only choose: no scoring and no certificate
    #[arg(long)]
    plan_only: bool,
    #[command(flatten)]
    outbreak: OutbreakArgs,
    #[command(flatten)]
    choice: ChoiceArgs,
    #[command(flatten)]
    score: ScoreArgs,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    args.outbreak.check(Some(args.k))?;
    let (method, mut effort) =
        (args.choice.method()?, args.choice.effort(&args.score, global.seed())?);
    let instance = args.outbreak.read_network()?;
    let scenario = args.outbreak.scenario(&instance, effort.seed)?;
    let (problem, budget) = (scenario.problem()?, scenario.picks_within(args.k)?);
    let claim = scenario.paper_factor(args.k)?;
    args.out.as_deref().map(create_directory).transpose()?;

    let mut report = Report::begin(&scenario, global)?;
    effort.progress = Some(global.stage_bar());
    let solution = problem.solve(budget, method, &effort)?;
    let score = (!args.plan_only).then(|| problem.score(&solution.picks, &effort)).transpose()?;
    let certificate = (!args.plan_only).then(|| problem.certify(budget, &effort)).transpose()?;
    drop(effort);

    report.add_infected(&scenario);
    report.set("method", args.choice.method_name().to_lowercase());
    report.set("plan", plan_files::table(&scenario, &solution, score.as_ref()).to_json());
    report.say(
        "Plan",
        abridged(
            &solution
                .picks
                .iter()
                .map(|pick| plan_files::describe(&scenario, pick))
                .collect::<Vec<_>>(),
        ),
    );
    describe_solution(&mut report, &solution, budget, args.choice.method_name(), global)?;
    report.add_score(score.as_ref(), true);
    describe_certificate(&mut report, certificate.as_ref().zip(score.as_ref()), global)?;
    report.set("paper_factor", claim.as_ref().map(|claim| claim.factor.factor));
    if let Some(claim) = claim {
        report.say(
            "Paper factor",
            format!("{:.3} (the paper's claim for greedy; no guarantee)", claim.factor.factor),
        );
    }

    let mut outputs = Outputs::default();
    if let Some(out) = &args.out {
        let bound = certificate.map(|certificate| certificate.upper_bound);
        stage_files(&mut outputs, out, &scenario, &solution, score.as_ref(), bound)?;
        outputs.add(out.join("summary.json"), format!("{:#}\n", report.to_json()))?;
        if args.plan_only && out.join("risk.csv").exists() {
            report.caution(
                format!("{} is from an earlier run", out.join("risk.csv").display()),
                global,
            )?;
        }
    }
    report.finish(&outputs.commit()?, global)
}

fn describe_solution(
    report: &mut Report,
    solution: &Solution,
    budget: usize,
    method: &str,
    global: &Global,
) -> Result<()> {
    let samples = count(solution.samples);
    report.set("samples", solution.samples);
    let (limit, remark) = match solution.limit {
        SampleLimit::Precision => ("precision", ""),
        SampleLimit::Memory => ("memory", ""),
        SampleLimit::Ceiling => ("ceiling", " (capped; --precision or --samples takes more)"),
        _ => ("fixed", ""),
    };
    report.set("samples_set_by", limit);
    report.say("Method", format!("{method}, on {samples} sampled outbreaks{remark}"));
    if solution.limit == SampleLimit::Memory {
        let text = format!(
            "the memory budget, not the precision, stopped sampling at {samples} outbreaks; raise --memory"
        );
        report.caution(text, global)?;
    }
    if solution.picks.len() < budget {
        let text = format!(
            "the plan uses {} of {budget} picks: no further pick by this method saves anyone",
            solution.picks.len()
        );
        report.caution(text, global)?;
    }
    Ok(())
}

fn describe_certificate(
    report: &mut Report,
    certified: Option<(&Certificate, &Score)>,
    global: &Global,
) -> Result<()> {
    report.set("upper_bound", certified.map(|(certificate, _)| certificate.upper_bound));
    report.set("bound_is_trivial", certified.map(|(certificate, _)| certificate.trivial));
    report.set("certified_ratio", certified.map(|(certificate, score)| certificate.ratio(score)));
    let Some((certificate, score)) = certified else { return Ok(()) };
    let (percent, bound) = (
        (1000.0 * certificate.ratio(score)).floor() / 10.0,
        significant(certificate.upper_bound, 5),
    );
    report.say("Certified", format!("at least {percent}% of the best possible, with 95% confidence: no plan saves over {bound}"));
    if certificate.trivial {
        report.caution(
            "the upper bound is the trivial one, everyone at risk; nothing tighter was found"
                .into(),
            global,
        )?;
    }
    Ok(())
}

fn stage_files(
    outputs: &mut Outputs,
    out: &Path,
    scenario: &Scenario<'_>,
    solution: &Solution,
    score: Option<&Score>,
    bound: Option<f64>,
) -> Result<()> {
    outputs.add(out.join("plan.csv"), plan_files::table(scenario, solution, score).to_csv()?)?;
    let figure = match score {
        Some(score) => plan_files::savings_figure(&score.saved_by_budget, true, bound),
        None => {
            let running_total =
                |total: &mut f64, gain: &f64| Some((std::mem::replace(total, *total + gain), 0.0));
            let saved: Vec<_> =
                solution.gains.iter().chain(&[0.0]).scan(0.0, running_total).collect();
            plan_files::savings_figure(&saved, false, None)
        }
    };
    outputs.add(out.join("saved.png"), figure.png()?)?;
    if let Some(score) = score {
        outputs.add(out.join("risk.csv"), plan_files::risks(scenario, score).to_csv()?)?;
    }
    if let Some(households) = plan_files::households(scenario) {
        outputs.add(out.join("households.csv"), households.to_csv()?)?;
    }
    Ok(())
}
