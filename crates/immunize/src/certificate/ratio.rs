//! Computes the certified ratio, by testing by betting (Waudby-Smith and Ramdas, 2024). The ratio
//! is the largest r for which the samples rule out that the plan saves less than r times the
//! optimum. The cost does not depend on the number of samples.
//!
//! Dividing a lower bound by an upper bound would add their two margins of error. But the score's
//! outbreaks and the certificate's are independent, so one bet can span both, and their errors then
//! add in quadrature. `docs/explanation/certificate.md` derives the tests.

use crate::score::confidence::{LARGEST_LOSS, Moments, Piloted, Side, bound, boundary};
use crate::score::draws::{Draws, Quantity};

/// The allowed probability that the ratio is too high, given that the upper bound holds.
const FAILURE: f64 = 0.03;
/// Each of the two joint tests gets this share of the allowed probability of error. The remainder
/// goes to the plain quotient of a lower and an upper bound.
const FOR_A_TEST: f64 = 0.45;
/// The pilot samples choose among this many stakes, which form a geometric series with the ratio
/// `STEP`.
const STAKES: i32 = 64;
const STEP: f64 = 0.8;

/// What a set of outbreaks shows about the best plan within the budget, in units of utility.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Optimum {
    /// The worst case for the amounts that the best plan saves.
    pub saved: Piloted,
    /// The worst case for the amounts that the best plan leaves of the burden at risk.
    pub left: Option<Piloted>,
    pub upper_bound: f64,
    /// The share of the certificate's probability of error that is allotted to these outbreaks.
    pub share: f64,
}

/// Two tests of the same claim. The first has less noise if plans save little, and the second if
/// they save nearly everything.
#[derive(Clone, Copy)]
enum Test {
    /// Tests the plan's saving minus r times the best plan's saving.
    Savings,
    /// Tests the plan's saving minus r times the burden at risk, plus r times what the best plan
    /// leaves.
    Remainders(Piloted),
}

/// The data that a test uses: either the pilot samples' forecast, or the samples that count.
#[derive(Clone, Copy)]
struct View {
    draws: fn(Piloted) -> Moments,
    upper_bound: f64,
}

/// Returns a lower bound on the logarithm of a bet's wealth, plus `stake` × count × centre. If
/// `stake` × count × the true mean is subtracted, the exponential of the result has an expectation
/// of at most 1.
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

    /// Returns the ratio that `test` proves. The stake is the one that would prove the highest
    /// ratio if the pilot samples' forecast were exact.
    fn tested(&self, test: Test, plan: &Draws, failure: f64) -> f64 {
        let Some(Piloted { forecast, .. }) = plan.piloted(Quantity::Saved) else { return 0.0 };
        let upper_bound = bound(self.saved.forecast, None, Side::Upper, failure);
        let expected = View { draws: |own| own.forecast, upper_bound };
        let observed = View { draws: |own| own.later, upper_bound: self.upper_bound };
        // The evidence is concave or decreasing in the ratio, so checking both ends of an interval
        // checks all of it.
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

    /// Returns the evidence that the plan saves over `ratio` times the optimum. The stake on the
    /// certificate's outbreaks is matched to the `stake` on the plan's, so that the two unknown
    /// means cancel if the ratio is the true one.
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
                // If the weight is too large to stake in full, the upper bound is used for the
                // excess.
                let staked = weight.min(LARGEST_LOSS * count / self.saved.later.range);
                evidence(draws(self.saved), -staked / count, self.saved.forecast.mean())
                    - (weight - staked) * upper_bound
            }
        };
        evidence(draws(own), sign * stake, own.forecast.mean()) + of_optimum
    }
}
