use std::path::PathBuf;

use anyhow::Result;

use super::outbreak_args::OutbreakArgs;
use super::plan_files::{self, PlanFile};
use super::report::Report;
use crate::cli::Global;
use crate::outputs::{Outputs, create_directory};
use crate::scenario::ScoreArgs;

#[derive(clap::Args)]
pub struct Args {
    /// A table with the columns `node`; `source,target`; `group`; or `node,step`
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// Write each node's risk, and a plot of the plan, here
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    outbreak: OutbreakArgs,
    #[command(flatten)]
    score: ScoreArgs,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    args.outbreak.check(None)?;
    let mut effort = args.score.effort(global.seed())?;
    let instance = args.outbreak.read_network()?;
    let mut scenario = args.outbreak.scenario(&instance, effort.seed)?;
    let plan = args
        .plan
        .as_ref()
        .map(|path| PlanFile::read(path, &mut scenario))
        .transpose()?
        .unwrap_or_default();
    let problem = scenario.problem()?;
    problem.check_plan(&plan.picks).map_err(|error| plan.explain(error, &scenario))?;
    args.out.as_deref().map(create_directory).transpose()?;

    let mut report = Report::begin(&scenario, global)?;
    effort.progress = Some(global.stage_bar());
    let score = problem.score(&plan.picks, &effort)?;
    drop(effort);
    report.add_infected(&scenario);
    report.add_score(Some(&score), args.plan.is_some());

    let mut outputs = Outputs::default();
    if let Some(out) = &args.out {
        outputs.add(out.join("risk.csv"), plan_files::risks(&scenario, &score).to_csv()?)?;
        if args.plan.is_some() {
            outputs.add(
                out.join("saved.png"),
                plan_files::savings_figure(&score.saved_by_budget, true, None).png()?,
            )?;
        }
    }
    report.finish(&outputs.commit()?, global)
}
