//! The kinds of sweep that the key `kind` selects.

use scenario::Command;

/// What a sweep measures at each point.
#[derive(Clone, Copy, PartialEq)]
pub enum SweepKind {
    Factor,
    Degrees,
    Plans,
    Audit,
}

impl SweepKind {
    pub const NAMED: [(&str, Self); 4] = [
        ("factor", Self::Factor),
        ("degrees", Self::Degrees),
        ("plans", Self::Plans),
        ("audit", Self::Audit),
    ];

    /// Returns the command that computes a point of this kind.
    pub fn command(self) -> Command {
        match self {
            Self::Degrees => Command::Inspect,
            Self::Factor => Command::Bound,
            Self::Plans | Self::Audit => Command::Immunize,
        }
    }

    /// Returns the method for a point that names none, if that is not the default solver.
    pub fn method(self) -> Option<&'static str> {
        (self == Self::Audit).then_some("greedy")
    }

    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}
