//! The words with which line lists describe a person's status.

use crate::cells::{folded, number};
use crate::tabular::names::is_among;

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
const RECOVERED: &str = "recovered recover removed r dead died death deceased fatal isolated inisolation discharged cured resolved culled depopulated slaughtered";
const EXPOSED: &str = "exposed e incubating latent";
/// Words that line lists use in more than one sense, each with its likeliest meaning.
const UNCLEAR: [(&str, Status); 3] = [
    (
        "hospitalised hospitalized admitted inpatient icu recovering convalescent possible pending unknown alive ongoing presymptomatic",
        Status::Infected,
    ),
    (
        "quarantined quarantine isolating transferred left absent released survived",
        Status::Recovered,
    ),
    ("contact closecontact atrisk", Status::Susceptible),
];

/// A person's status at the start of an outbreak.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The person is a known case.
    Infected,
    /// The person is not a case.
    Susceptible,
    /// The person is a past case who no longer infects anyone, being recovered, dead, isolated or
    /// discharged.
    Recovered,
    /// The person is immune, and is not known to have been a case.
    Immune,
    /// The person is a known case who is not yet infectious.
    Exposed,
}

impl Status {
    /// Returns the status that a cell such as `positive`, `0` or `Recovered` states, if it is
    /// unambiguous.
    pub fn of(cell: &str) -> Option<Self> {
        let word = number(cell).map_or_else(|| folded(cell), |value| value.to_string());
        match word.as_str() {
            _ if cell == "+" => Some(Self::Infected),
            "immune" => Some(Self::Immune),
            word if INFECTED.contains(&word) => Some(Self::Infected),
            word if is_among(word, RECOVERED) => Some(Self::Recovered),
            word if is_among(word, EXPOSED) => Some(Self::Exposed),
            word => SUSCEPTIBLE.contains(&word).then_some(Self::Susceptible),
        }
    }

    /// Returns the likeliest meaning of an ambiguous word, such as `hospitalised`.
    pub(super) fn guess(cell: &str) -> Option<Self> {
        let word = folded(cell);
        UNCLEAR.iter().find(|(words, _)| is_among(&word, words)).map(|&(_, status)| status)
    }

    pub(super) fn is_case(self) -> bool {
        matches!(self, Self::Infected | Self::Exposed)
    }

    pub(super) fn in_words(self) -> &'static str {
        match self {
            Self::Infected => "a case that is still infectious",
            Self::Exposed => "a case that is not yet infectious",
            Self::Recovered => "a past case that infects no one from now on",
            Self::Immune => "immune",
            Self::Susceptible => "no case",
        }
    }

    /// Returns whether a cell says in a whole word that the person can no longer be infected. This
    /// is for columns that are not known to hold statuses.
    pub(super) fn says_immune(cell: &str) -> bool {
        cell.len() > 1 && matches!(Self::of(cell), Some(Self::Recovered | Self::Immune))
    }
}
