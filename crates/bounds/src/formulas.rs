//! Closed forms. Probabilities are in [0, 1] and γ in (0, 1]; callers check that.

/// λ = (1 − p)^(−d/2) − 1 (Eq. 8; Definition 3.3 drops the minus sign).
pub fn effective_degree(p: f64, degree: f64) -> f64 {
    if degree == 0.0 {
        return 0.0;
    }
    (-0.5 * degree * (-p).ln_1p()).exp_m1()
}

/// The SIR form of `lambda` (Eq. 22, corrected): γy / (1 − (1 − γ)y) − 1 with y = 1 + λ, and
/// infinite where the series behind it diverges.
pub fn sir_effective_degree(lambda: f64, gamma: f64) -> f64 {
    // The same value as the printed quotient, without its cancellation near λ = 0.
    let denominator = gamma - (1.0 - gamma) * lambda;
    if denominator > 0.0 { lambda / denominator } else { f64::INFINITY }
}

/// λ = p / (1 − p), for a link (§4.1).
pub fn link_effective_degree(p: f64) -> f64 {
    p / (1.0 - p)
}

/// φ(λ) = λ / (e^λ − 1), with φ(0) = 1 and φ(∞) = 0.
pub fn phi(lambda: f64) -> f64 {
    match lambda {
        0.0 => 1.0,
        f64::INFINITY => 0.0,
        _ => lambda / lambda.exp_m1(),
    }
}

/// Eq. 14: φ when p = R₀ / d̄ and the largest degree is `skew` · d̄.
pub fn phi_at_r0(r0: f64, mean_degree: f64, skew: f64) -> f64 {
    phi(effective_degree(r0 / mean_degree, skew * mean_degree))
}

/// 1 − exp(−φ(λ)), the factor of Theorems 3.6 and 4.1.
pub fn theorem_factor(lambda: f64) -> f64 {
    greedy_factor(phi(lambda))
}

/// Lemma A.1: the share of `optimum` that greedy reaches on a function whose deviation from
/// submodularity is `alpha` (multiplicative) and `beta` (additive). Never below 0.
pub fn lemma_a1_factor(alpha: f64, beta: f64, optimum: f64) -> f64 {
    let additive = if beta == 0.0 { 0.0 } else { beta / ((1.0 - alpha) * optimum) };
    greedy_factor(1.0 - alpha) * (1.0 - additive).max(0.0)
}

pub(crate) fn greedy_factor(exponent: f64) -> f64 {
    -(-exponent).exp_m1()
}
