//! The error for a table whose layout could not be inferred.

pub(super) struct Stop {
    pub message: String,
    /// Whether showing the first rows would help the user to see the fault.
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
