use anyhow::{Context, Result};

use super::report::Report;
use crate::cli::Global;
use crate::scenario::{self, InterventionArgs, ModelArgs, NetworkArgs, Scenario};

#[derive(clap::Args)]
pub struct Args {
    /// The budget
    #[arg(short, long = "budget")]
    k: usize,
    #[command(flatten)]
    network: NetworkArgs,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    intervention: InterventionArgs,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    scenario::check(&args.model, &args.intervention, Some(args.k))?;
    let instance = args.network.read(args.model.edge_values())?;
    let scenario = Scenario::new(&instance, &args.model, &args.intervention)?;
    let claim = scenario
        .paper_factor(args.k)?
        .context("the paper gives no factor for --target links with --gamma")?;
    let (factor, bicriteria) = (claim.factor, claim.factor.bicriteria(args.k));

    let mut report = Report::begin(&scenario, global)?;
    report.set("paper_factor", factor.factor);
    report.set("n_s", factor.n_s);
    report.set("lambda", factor.lambda);
    report.say(
        "Paper factor",
        format!(
            "{:.4}, by {} with n_s = {} and λ′ = {:.4}",
            factor.factor, claim.source, factor.n_s, factor.lambda
        ),
    );
    if let Some(thresholded) = claim.thresholded {
        report.set("thresholded_factor", thresholded.factor);
        report.set("household_size", scenario.doses_per_pick());
        report.say(
            "Thresholded",
            format!(
                "{:.4}, with the {} highest households taken first",
                thresholded.factor, thresholded.n_s
            ),
        );
    } else {
        report.set("bicriteria_factor", bicriteria.factor);
        report.set("bicriteria_budget_ratio", bicriteria.budget_ratio);
        report.say(
            "Bicriteria",
            format!(
                "{:.4}, with {:.3} times the budget",
                bicriteria.factor, bicriteria.budget_ratio
            ),
        );
    }
    report.say(
        "",
        "This is the paper's number, and no guarantee; `immunize` certifies a plan.".into(),
    );
    report.finish(&[], global)
}
