//! Parses the options that set the transmission probabilities.

use crate::Options;
use crate::text::rounded_down;

#[derive(Clone, Copy)]
pub(crate) enum Transmission<'a> {
    /// One number determines every probability.
    Number(Number),
    /// This column of the network has each edge's probability.
    Column(&'a str),
    WeightedCascade,
}

#[derive(Clone, Copy)]
pub(crate) struct Number {
    pub measure: Measure,
    pub value: f64,
    /// The upper end of a range. If it is set, each outbreak draws its own number between `value`
    /// and this.
    pub up_to: Option<f64>,
}

/// What the number of a [`Transmission`] measures.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Measure {
    /// The probability on every edge.
    P,
    /// The probability for each contact of a pair.
    PerContact,
    /// The paper's R₀.
    R0(Option<Strength>),
    NetworkR0,
}

/// An edge inside a generated household of this `size` is `factor` times as likely to transmit as
/// any other edge.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Strength {
    pub size: usize,
    pub factor: f64,
}

impl<'a> Transmission<'a> {
    /// Parses the transmission. The options must give exactly one.
    pub(crate) fn of(options: &'a Options) -> Self {
        let strength = options.household_size.zip(options.strength);
        let numbers = [
            (Measure::P, options.p),
            (Measure::PerContact, options.per_contact),
            (Measure::R0(strength.map(|(size, factor)| Strength { size, factor })), options.r0),
            (Measure::NetworkR0, options.network_r0),
        ];
        let number = |(measure, value): (Measure, Option<f64>)| {
            let (value, up_to) = (value?, options.up_to.filter(|&most| Some(most) > value));
            Some(Self::Number(Number { measure, value, up_to }))
        };
        let column = options.p_column.as_deref().map(Self::Column);
        numbers.into_iter().find_map(number).or(column).unwrap_or(Self::WeightedCascade)
    }

    pub(crate) fn measure(self) -> Option<Measure> {
        if let Self::Number(number) = self { Some(number.measure) } else { None }
    }

    /// Returns whether the user gave probabilities, and not a reproduction number or a rule that
    /// sets them.
    pub(crate) fn gives_chances(self) -> bool {
        matches!(self, Self::Column(_))
            || matches!(self.measure(), Some(Measure::P | Measure::PerContact))
    }

    /// Returns whether the probability applies to each contact of a pair, and not to the pair as a
    /// whole.
    pub(crate) fn counts_contacts(self, has_weights: bool) -> bool {
        let measure = self.measure();
        measure == Some(Measure::PerContact) || (has_weights && measure == Some(Measure::NetworkR0))
    }
}

impl Measure {
    pub(crate) fn flag(self) -> &'static str {
        match self {
            Self::P => "--p",
            Self::PerContact => "--per-contact",
            Self::R0(_) => "--r0",
            Self::NetworkR0 => "--network-r0",
        }
    }
}

/// Explains that `flag` cannot be `r0`, because R₀ can be at most `largest`. Without households,
/// the reason given is `usual_cause`.
pub(crate) fn on_r0_too_high(
    strength: Option<Strength>,
    (flag, r0): (&str, f64),
    largest: f64,
    usual_cause: &str,
) -> String {
    let largest = rounded_down(largest, 6);
    match strength {
        Some(Strength { size: size @ 2.., factor }) if factor > 1.0 => format!(
            "⟦--strength⟧ is {factor}, which is too high for R₀ = {r0}: p would exceed 1 inside a household. With households of {size} it allows R₀ up to {largest}; lower ⟦--strength⟧ or ⟦{flag}⟧"
        ),
        _ => {
            format!(
                "⟦{flag}⟧ is {r0}, so p would exceed 1; {usual_cause} allows R₀ up to {largest}"
            )
        }
    }
}
