//! The certified ratio: the largest r for which the outbreaks rule out that the plan saves under r times the optimum.
//!
//! Dividing a lower bound by an upper bound would add their two margins of error. But the score's outbreaks and the
//! certificate's are independent, so one bet can span both, and their errors then add in quadrature.
//! `docs/certificate.md` derives the tests.

use crate::score::confidence::{LARGEST_LOSS, Moments, Piloted, Side, bound, boundary};
use crate::score::draws::{Draws, Quantity};

/// How often the ratio may be too high, in the cases where the upper bound holds.
const FAILURE: f64 = 0.03;
/// Each of the two joint tests gets this share of that. The rest is for the plain quotient of two bounds.
const FOR_A_TEST: f64 = 0.45;
/// The pilots choose among this many stakes, of which each is this share of the one before.
const STAKES: i32 = 64;
const STEP: f64 = 0.8;

/// What some outbreaks say of the best plan within the budget, in utility.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Optimum {
    /// The worst case for what it saves.
    pub saved: Piloted,
    /// The worst case for what it leaves of the burden at risk.
    pub left: Option<Piloted>,
    pub upper_bound: f64,
    /// The share of the certificate's chance of failure that these outbreaks have.
    pub share: f64,
}

/// Both tests are of the same claim, but each has less noise where the other has more.
#[derive(Clone, Copy)]
enum Test {
    /// The plan's saving, less r times the best plan's.
    Savings,
    /// The plan's saving less r times the burden at risk, plus r times what the best plan leaves.
    Remainders(Piloted),
}

/// Either what the pilots forecast, or what then came.
#[derive(Clone, Copy)]
struct View {
    draws: fn(Piloted) -> Moments,
    upper_bound: f64,
}

/// A lower bound on the logarithm of a bet's wealth, plus `stake` × count × centre. The expected exponential of this,
/// less `stake` × count × the true mean, is at most 1.
fn evidence(draws: Moments, stake: f64, centre: f64) -> f64 {
    draws.log_wealth(stake, centre) + stake * draws.count * centre
}

impl Optimum {
    pub(super) fn ratio(&self, plan: &Draws) -> f64 {
        let failure = self.share * FAILURE;
        let for_test =
            if plan.piloted(Quantity::Saved).is_some() { FOR_A_TEST * failure } else { 0.0 };
        let plain =
            plan.bound(Quantity::Saved, Side::Lower, failure - 2.0 * for_test) / self.upper_bound;
        let tests = [Test::Savings].into_iter().chain(self.left.map(Test::Remainders));
        tests.map(|test| self.tested(test, plan, for_test)).fold(plain, f64::max).min(1.0)
    }

    /// The ratio that `test` proves, at the stake that would prove the most if the pilots' forecasts came true.
    fn tested(&self, test: Test, plan: &Draws, failure: f64) -> f64 {
        let Some(Piloted { forecast, .. }) = plan.piloted(Quantity::Saved) else { return 0.0 };
        let upper_bound = bound(self.saved.forecast, None, Side::Upper, failure);
        let expected = View { draws: |own| own.forecast, upper_bound };
        let observed = View { draws: |own| own.later, upper_bound: self.upper_bound };
        // The evidence is concave or falling in the ratio, so the ends settle all between.
        let proved = |stake: f64, view: View| {
            boundary(0.0, 1.0, |ratio| {
                self.joint_evidence(test, plan, ratio, stake, view) >= -failure.ln()
            })
        };
        let largest = LARGEST_LOSS / forecast.mean().max(forecast.range / forecast.count);
        let stakes = (1..=STAKES).map(|step| largest * STEP.powi(step));
        let best =
            stakes.map(|stake| (stake, proved(stake, expected))).max_by(|a, b| a.1.total_cmp(&b.1));
        best.map_or(0.0, |(stake, _)| proved(stake, observed))
    }

    /// The evidence that the plan saves over `ratio` times the optimum. The stake on the certificate's outbreaks is
    /// matched to the `stake` on the plan's, so that the two unknown means cancel if the ratio is the true one.
    fn joint_evidence(
        &self,
        test: Test,
        plan: &Draws,
        ratio: f64,
        stake: f64,
        View { draws, upper_bound }: View,
    ) -> f64 {
        let (quantity, sign) = match test {
            Test::Savings => (Quantity::Saved, 1.0),
            Test::Remainders(_) => (Quantity::ShortOf(ratio), -1.0),
        };
        let Some(own) = plan.piloted(quantity) else { return 0.0 };
        let (weight, count) = (ratio * stake * draws(own).count, self.saved.later.count);
        let of_optimum = match test {
            Test::Remainders(left) => evidence(draws(left), weight / count, left.forecast.mean()),
            Test::Savings => {
                // The upper bound stands in for any part of the weight that is too much to stake.
                let staked = weight.min(LARGEST_LOSS * count / self.saved.later.range);
                evidence(draws(self.saved), -staked / count, self.saved.forecast.mean())
                    - (weight - staked) * upper_bound
            }
        };
        evidence(draws(own), sign * stake, own.forecast.mean()) + of_optimum
    }
}
