use graphgen::seed;

/// Lengths are whole numbers, and a node this far from the infected is written off.
pub(super) const FAR: u32 = 64;
/// The first rounds only learn lengths, and do not count.
pub(super) const WARM_UP_ROUNDS: usize = 15;

/// How far one round's charge, at the going rate, moves a length. It falls as 1/√round.
const FIRST_PACE: f64 = 0.25;

/// A fractional plan that follows the charges: dual averaging on the relaxation's LP.
pub(super) struct Lengths {
    k: usize,
    /// By pick: its step-weighted charges, shifted so that 0 and 1 are the ends of its range.
    pressure: Vec<f64>,
    pub rounded: Vec<u8>,
    /// What a pick at the edge of the best k is charged in one round.
    going_rate: f64,
}

impl Lengths {
    pub(super) fn new(k: usize, picks: usize) -> Self {
        Self { k, pressure: vec![0.0; picks], rounded: vec![0; picks], going_rate: 0.0 }
    }

    pub(super) fn update(&mut self, charges: &[u64], round: usize, seed: u64) {
        let mut charged: Vec<u64> = charges.iter().copied().filter(|&charge| charge > 0).collect();
        if charged.is_empty() {
            return;
        }
        let edge = self.k.min(charged.len()) - 1;
        let rate = *charged.select_nth_unstable_by(edge, |a, b| b.cmp(a)).1 as f64;
        self.going_rate += (rate - self.going_rate) / (round.min(9) + 1) as f64;
        let pace = FIRST_PACE / (round as f64 + 1.0).sqrt() / self.going_rate;
        self.pressure
            .iter_mut()
            .zip(charges)
            .for_each(|(pressure, &charge)| *pressure += pace * charge as f64);

        let shift = self.shift_to_budget();
        for (pick, (pressure, rounded)) in
            self.pressure.iter_mut().zip(&mut self.rounded).enumerate()
        {
            *pressure -= shift;
            if round < WARM_UP_ROUNDS {
                // Early charges come from poor lengths, and should not be held against a pick.
                *pressure = pressure.clamp(0.0, 1.0);
            }
            // Random rounding lets many small lengths still add up.
            *rounded = match *pressure {
                ..=0.0 => 0,
                share => (share.min(1.0) * f64::from(FAR) + seed::uniform(seed, pick as u64)) as u8,
            };
        }
    }

    /// The least shift that leaves the lengths summing to at most k.
    fn shift_to_budget(&self) -> f64 {
        let mut live: Vec<f64> =
            self.pressure.iter().copied().filter(|&pressure| pressure > 0.0).collect();
        let (mut low, mut high) = (0.0, live.iter().copied().fold(0.0, f64::max));
        for _ in 0..30 {
            let middle = f64::midpoint(low, high);
            if live.iter().map(|pressure| (pressure - middle).clamp(0.0, 1.0)).sum::<f64>()
                > self.k as f64
            {
                low = middle;
                live.retain(|&pressure| pressure > low);
            } else {
                high = middle;
            }
        }
        high
    }
}
