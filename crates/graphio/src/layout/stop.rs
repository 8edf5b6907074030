//! Why a table's layout could not be settled.

pub(super) struct Stop {
    pub message: String,
    /// Whether the first rows help to see the fault.
    pub shows_rows: bool,
}

impl Stop {
    pub(super) fn with_rows(message: String) -> Self {
        Self { message, shows_rows: true }
    }
}

impl From<String> for Stop {
    fn from(message: String) -> Self {
        Self { message, shows_rows: false }
    }
}
