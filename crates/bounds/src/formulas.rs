//! The paper's closed-form expressions. Callers must check that probabilities are in [0, 1], and
//! that γ is in (0, 1].

/// Returns a node's effective degree, λ = (1 − p)^(−d/2) − 1, where d is its `degree`. This is the
/// paper's Eq. 8; its Definition 3.3 omits the minus sign.
pub fn effective_degree(p: f64, degree: f64) -> f64 {
    if degree == 0.0 {
        return 0.0;
    }
    (-0.5 * degree * (-p).ln_1p()).exp_m1()
}

/// Converts the effective degree `lambda` to SIR with the recovery probability `gamma`. This is the
/// paper's Eq. 22, corrected: γy / (1 − (1 − γ)y) − 1, where y = 1 + λ. The result is infinite if
/// the series behind the formula diverges.
pub fn sir_effective_degree(lambda: f64, gamma: f64) -> f64 {
    // This form has the same value as the printed quotient, but avoids its cancellation near λ = 0.
    let denominator = gamma - (1.0 - gamma) * lambda;
    if denominator > 0.0 { lambda / denominator } else { f64::INFINITY }
}

/// Returns the effective degree of a link, λ = p / (1 − p), from the paper's §4.1.
pub fn link_effective_degree(p: f64) -> f64 {
    p / (1.0 - p)
}

/// Returns the paper's function φ(λ) = λ / (e^λ − 1), with φ(0) = 1 and φ(∞) = 0.
pub fn phi(lambda: f64) -> f64 {
    match lambda {
        0.0 => 1.0,
        f64::INFINITY => 0.0,
        _ => lambda / lambda.exp_m1(),
    }
}

/// Returns φ for a network with p = R₀ / d̄, whose largest degree is `skew` times its mean degree
/// d̄. This is the paper's Eq. 14.
pub fn phi_at_r0(r0: f64, mean_degree: f64, skew: f64) -> f64 {
    phi(effective_degree(r0 / mean_degree, skew * mean_degree))
}

/// Returns 1 − exp(−φ(λ)), the approximation factor of the paper's Theorems 3.6 and 4.1.
pub fn theorem_factor(lambda: f64) -> f64 {
    greedy_factor(phi(lambda))
}

/// Returns the share of `optimum` that greedy reaches on an approximately submodular function, by
/// the paper's Lemma A.1. `alpha` is the function's multiplicative deviation from submodularity,
/// and `beta` is its additive deviation. The result is never below 0.
pub fn lemma_a1_factor(alpha: f64, beta: f64, optimum: f64) -> f64 {
    let additive = if beta == 0.0 { 0.0 } else { beta / ((1.0 - alpha) * optimum) };
    greedy_factor(1.0 - alpha) * (1.0 - additive).max(0.0)
}

pub(crate) fn greedy_factor(exponent: f64) -> f64 {
    -(-exponent).exp_m1()
}
