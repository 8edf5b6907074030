//! What sets this version apart from those whose files it reads.

pub const CURRENT: &str = env!("CARGO_PKG_VERSION");
/// A hash of the source code. Results are reused only by the very code that made them, since someone
/// who edits a method does not raise the version.
pub const BUILD: &str = env!("SOURCE_HASH");

/// Two releases have this version: commits 6f59cce and 61d5bc3.
pub const FIRST: &str = "1.0.0";

/// What to say of running again what `version` ran. `is_given` tells which options it had.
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

/// Names what made a result of `version`, which has the measures that `has` accepts. The two
/// releases of the first version have different solvers, and only the later records a network R₀.
pub fn maker(version: &str, has: impl Fn(&str) -> bool) -> String {
    match version == FIRST && has("saved") {
        true if has("network_r0") => format!("version {version} at commit 61d5bc3"),
        true => format!("version {version} at commit 6f59cce"),
        false => format!("version {version}"),
    }
}
