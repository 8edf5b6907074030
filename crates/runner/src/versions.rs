//! The version of this program, and the warnings about files that other versions wrote.

pub const CURRENT: &str = env!("CARGO_PKG_VERSION");
/// A hash of the source code. Stored results are reused only by the same code that computed them,
/// because someone who edits a method does not raise the version.
pub const BUILD: &str = env!("SOURCE_HASH");

/// The first version. Two releases have this number: commits 6f59cce and 61d5bc3.
pub const FIRST: &str = "1.0.0";

/// Returns a warning about repeating a run that `version` made, if its results may differ now.
/// `is_given` says which options that run had.
pub fn warning(version: &str, is_given: impl Fn(&str) -> bool) -> Option<String> {
    let has_other_chances = version == FIRST
        && ["horizon", "infectious_steps"].into_iter().all(&is_given)
        && ["r0", "network_r0"].into_iter().any(&is_given);
    let more = match has_other_chances {
        true => {
            ". That version left the infectious steps out of R₀, so the same R₀ gave larger outbreaks"
        }
        false => "",
    };
    (version != CURRENT).then(|| {
        format!("that run was of version {version} and this is {CURRENT}, so the numbers and the bytes may differ{more}")
    })
}

/// Returns the release that made a result of `version`. `has` says which measures the result has.
/// The two releases of version 1.0.0 have different solvers, and only the later one records a
/// network R₀.
pub fn maker(version: &str, has: impl Fn(&str) -> bool) -> String {
    match version == FIRST && has("saved") {
        true if has("network_r0") => format!("version {version} at commit 61d5bc3"),
        true => format!("version {version} at commit 6f59cce"),
        false => format!("version {version}"),
    }
}
