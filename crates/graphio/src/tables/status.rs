//! The words that a table of cases has for a person's state.

use crate::cells::{folded, number};

const INFECTED: [&str; 19] = [
    "1",
    "true",
    "yes",
    "y",
    "t",
    "infected",
    "infectious",
    "i",
    "positive",
    "pos",
    "case",
    "confirmed",
    "probable",
    "suspected",
    "symptomatic",
    "asymptomatic",
    "active",
    "ill",
    "sick",
];
const SUSCEPTIBLE: [&str; 15] = [
    "0",
    "false",
    "no",
    "n",
    "f",
    "",
    "susceptible",
    "s",
    "negative",
    "neg",
    "healthy",
    "well",
    "uninfected",
    "notinfected",
    "control",
];
const RECOVERED: [&str; 9] =
    ["recovered", "recover", "removed", "r", "dead", "died", "death", "deceased", "isolated"];

/// A person's state at the start of an outbreak.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// A known case.
    Infected,
    /// Not a case.
    Susceptible,
    /// A past case who infects no one any more: recovered, dead or isolated.
    Recovered,
    /// Immune, and not known to have been a case.
    Immune,
}

impl Status {
    /// What a cell such as `positive`, `0` or `Recovered` says, if it is clear.
    pub fn of(cell: &str) -> Option<Self> {
        let word = number(cell).map_or_else(|| folded(cell), |value| value.to_string());
        match word.as_str() {
            _ if cell == "+" => Some(Self::Infected),
            "immune" => Some(Self::Immune),
            word if INFECTED.contains(&word) => Some(Self::Infected),
            word if RECOVERED.contains(&word) => Some(Self::Recovered),
            word => SUSCEPTIBLE.contains(&word).then_some(Self::Susceptible),
        }
    }

    /// Whether a cell of a column that is not known to hold statuses says, in a whole word, that the
    /// person can no longer be infected.
    pub(super) fn says_immune(cell: &str) -> bool {
        cell.len() > 1 && matches!(Self::of(cell), Some(Self::Recovered | Self::Immune))
    }
}
