use scenario::Command;

/// What is measured at each point.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Factor,
    Degrees,
    Plans,
    Audit,
}

impl Kind {
    pub const NAMED: [(&str, Self); 4] = [
        ("factor", Self::Factor),
        ("degrees", Self::Degrees),
        ("plans", Self::Plans),
        ("audit", Self::Audit),
    ];

    /// How far a point is taken.
    pub fn command(self) -> Command {
        match self {
            Self::Degrees => Command::Inspect,
            Self::Factor => Command::Bound,
            Self::Plans | Self::Audit => Command::Immunize,
        }
    }

    /// The method of a point that names none, where that is not the default solver.
    pub fn method(self) -> Option<&'static str> {
        (self == Self::Audit).then_some("greedy")
    }

    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}
