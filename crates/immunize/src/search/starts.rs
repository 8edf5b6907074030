//! Where the default's plans come from. A start enters plans for the race. It may also raise a sign
//! for later starts, or find that none is needed.

use super::descend::Guide;
use super::field::{Field, Survey};
use super::race::Entrant;
use super::sizing::SampleLimit;
use super::state::Search;
use super::stream::Streamer;
use super::tuning::*;
use crate::engine::messages::Goal;

/// In order. Each sees the plans of those before it.
pub(super) const STARTS: [fn(&mut Field<'_>); 8] = [
    by_messages,
    to_percolations,
    by_streaming,
    by_walls,
    by_pruning,
    on_stand_in,
    on_true_model,
    by_structure,
];

/// Where outbreaks are huge, or the chance of one is at stake, samples tell little for their cost.
/// Messages are believed if they foretell how large the sampled outbreaks are.
fn by_messages(field: &mut Field<'_>) {
    let Search { problem, purse, effort, .. } = field.search;
    let is_huge = field.search.engine.work() > HUGE_OUTBREAK;
    let Some(model) = problem.as_branching().filter(|_| is_huge || field.may_ring()) else {
        return;
    };
    let cuts = || if is_huge { field.outlines.cuts() } else { &[] };
    let (mut guide, cuts) = rayon::join(|| Guide::new(model, purse, effort), cuts);
    let agrees = field.search.large_outbreaks_are(guide.size());
    if !is_huge {
        let ring = agrees.then(|| guide.descend(Goal::TakeOff).plan);
        return field.entrants.extend(ring.map(Entrant::trusted));
    }
    field.is_settled = agrees && field.fencing == 0.0;
    let goals = guide.settle_on_goals();
    let mut found = Vec::from_iter(goals.iter().map(|&goal| guide.assess(guide.descend(goal))));
    if field.is_settled {
        found.push(guide.assess(guide.adopt(field.afforded(&field.outlines.hubs))));
    }
    found.sort_by(|a, b| a.1.total_cmp(&b.1));
    field.entrants.extend(found.into_iter().map(|(plan, _)| Entrant::trusted(plan)));
    if field.is_settled && !cuts.is_empty() {
        // Messages cannot judge a cut: beyond it, they keep an outbreak going that nothing started.
        let saved = field.search.saved([&field.entrants[0].plan].into_iter().chain(cuts));
        field.is_settled = saved.iter().all(|&own| own <= saved[0]);
    }
}

/// Enters nothing, but moves the search to percolations where one holds every source.
fn to_percolations(field: &mut Field<'_>) {
    let Search { problem, purse, effort, .. } = field.search;
    if problem.model.seeding.has_introductions() && problem.as_clustered().is_some() {
        field.search = Search::on_best_engine(problem, purse, effort, 0.0);
        field.search.pilot("choose", ROUGH);
    }
}

/// From no plan, and from the ring if messages have not tried that. Samples that hold every source do better.
fn by_streaming(field: &mut Field<'_>) {
    let Search { problem, sees_every_source, .. } = field.search;
    let Some(model) = problem.as_divisible().filter(|_| !sees_every_source) else { return };
    let from_ring = field.entrants.is_empty() && field.may_ring();
    let firsts = [Vec::new()]
        .into_iter()
        .chain(from_ring.then(|| field.afforded(&field.outlines.ring().ranked)));
    let mut streamers =
        Vec::from_iter(firsts.map(|first| Streamer::open(model, &field.search, &first)));
    streamers.sort_by(|a, b| b.saved().total_cmp(&a.saved()));
    let best = streamers[0].saved();
    streamers.retain(|streamer| streamer.saved() >= HOPEFUL * best);

    field.search.draw_roughly(1.0);
    let is_trusted = field.entrants.first().is_none_or(|rival| {
        let saved = field.search.saved([&streamers[0].plan(), &rival.plan]);
        saved[0] >= HOPEFUL * saved[1]
    });
    // Evolving is likely to do better where there are fences.
    let work = if field.fencing > 0.0 { MOST_WORK } else { STREAMING_WORK };
    for (place, mut streamer) in streamers.into_iter().enumerate() {
        let limit = if is_trusted { streamer.finish(work) } else { SampleLimit::Fixed };
        if place == 0 {
            let (at_risk, saved, samples) =
                (streamer.at_risk(), streamer.saved(), streamer.samples());
            field.survey = Some(Survey { at_risk, saved, samples, limit });
            field.streamed = streamer.picks();
        }
        field.is_hurried |= field.fencing > 0.0 && streamer.is_cut_short();
        let is_trusted = is_trusted && !field.is_hurried;
        field.entrants.insert(place, Entrant { plan: streamer.plan(), is_trusted });
    }
}

/// Two signs that a fence may pay although the network is not narrow: the streamed plan's picks lean on
/// each other, as a fence's do, or walls around pockets improve it.
fn by_walls(field: &mut Field<'_>) {
    let search = &field.search;
    let may_pay =
        search.may_look_for_a_fence() && !search.problem.model.seeding.has_introductions();
    let Some(Survey { saved, .. }) = field.survey.filter(|_| may_pay) else { return };
    let losses: f64 = field.streamed.iter().map(|(_, loss)| loss).sum();
    // A ring's picks lean on each other too, and it has had its turn.
    let mut has_sign =
        losses > SYNERGY * saved && field.outlines.ring().escapes > 2.0 * FEW_ESCAPES;
    if let Some((plan, profit)) = search.with_walls(&field.streamed, field.outlines.weakest_tie) {
        let sampled = search.saved([&plan, &field.entrants[0].plan]);
        has_sign |= profit.min(sampled[0] - sampled[1]) > PROGRESS * saved;
        field.entrants.insert(usize::from(sampled[0] < sampled[1]), Entrant::rough(plan));
    }
    if has_sign {
        field.fencing = field.fencing.max(ON_A_SIGN);
    }
}

/// The ring and the cuts, pruned to the budget on a few stored samples. Where nothing has streamed,
/// greedy enters too, so that there is always a plan.
fn by_pruning(field: &mut Field<'_>) {
    let (is_streamed, is_due_to_evolve) = (field.survey.is_some(), field.is_due_to_evolve());
    let purse = field.search.purse;
    let ring = purse.buy(field.outlines.ring().ranked.iter().copied(), WIDE * purse.total);
    let search = &mut field.search;
    if is_due_to_evolve || !is_streamed {
        // Before evolving, these samples only give it a first plan.
        let share = if is_due_to_evolve { ROUGH * ROUGH } else { ROUGH };
        search.sample(share, |search| search.shortfall(&[], 1.0));
    }
    let cuts = field.outlines.cuts().to_vec();
    let mut plans = Vec::new();
    for barrier in (!is_streamed).then(Vec::new).into_iter().chain([ring]).chain(cuts) {
        let pruned = search.prune(barrier, COARSE);
        let mut plan = search.grow(pruned, purse.total, 2 * BATCHES);
        plan.sort_unstable();
        if !plans.contains(&plan) {
            plans.push(plan);
        }
    }
    let saved = search.saved(field.entrants.iter().map(|entrant| &entrant.plan).chain(&plans));
    let (best, at_risk) = (saved.iter().copied().fold(0.0, f64::max), search.engine.at_risk());
    field.fencing *= f64::from(best < at_risk);

    // A plan that saves under half of what the leader does is not worth improving.
    let own = plans.into_iter().zip(&saved[field.entrants.len()..]);
    let hopeful = own.filter(|(_, saved)| saved.max(0.0) >= best / 2.0);
    // Evolving and streaming do what swaps would.
    let improve = |(plan, saved): (Vec<u32>, &f64)| match is_due_to_evolve || is_streamed {
        true => (plan, at_risk - saved),
        false => search.swap(plan, (ROUGH * SWAPS as f64) as usize, PRECISION / ROUGH),
    };
    let mut improved = Vec::from_iter(hopeful.map(improve));
    improved.sort_by(|a, b| a.1.total_cmp(&b.1));
    field.entrants.extend(improved.into_iter().map(|(plan, _)| Entrant::rough(plan)));
}

/// A stand-in prunes far faster than most models, and one of its samples serves every source.
fn on_stand_in(field: &mut Field<'_>) {
    let truth = field.search.problem;
    let share = if truth.model.seeding.has_introductions() { 1.0 } else { field.fencing };
    if let Some(stand_in) =
        (share > 0.0).then(|| truth.stand_in(&field.search.too_late())).flatten()
    {
        field.evolve(Some(&stand_in.problem()), share * EVOLVING_WORK);
    }
}

/// With prices, which picks to buy is a knapsack, and that too is beyond gains and swaps.
fn on_true_model(field: &mut Field<'_>) {
    let due = if field.search.sees_every_source { 1.0 } else { field.fencing };
    let share = if due > 0.0 && !field.has_evolved { due } else { SIDE_SHARE };
    if due > 0.0 || field.search.purse.has_prices() {
        field.evolve(None, share * EVOLVING_WORK);
    }
}

/// The ring and the hubs, as their own methods would choose them.
fn by_structure(field: &mut Field<'_>) {
    let plans =
        [&field.outlines.ring().ranked, &field.outlines.hubs].map(|ranked| field.afforded(ranked));
    field.entrants.extend(plans.map(Entrant::trusted));
}
