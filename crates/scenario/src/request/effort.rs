//! Converts the options into the solver's [`Effort`].

use immunize::Effort;

use crate::Options;
use crate::error::{Error, Result};

pub(crate) fn of(options: &Options) -> Result<Effort> {
    let (mut effort, size) = (Effort::default(), options.memory());
    effort.seed = options.rng_seed();
    effort.samples = options.samples;
    effort.precision = options.precision;
    effort.runs = options.runs;
    effort.bound_runs = options.bound_runs;
    effort.tight = options.tight();
    effort.memory = bytes(&size).ok_or_else(|| {
        Error::value(format!("⟦--memory⟧ is `{size}`, but must be a size such as 500M or 4G"))
    })?;
    Ok(effort)
}

fn bytes(size: &str) -> Option<usize> {
    let size = size.trim().to_lowercase();
    let (number, unit) = size.split_at(size.find(char::is_alphabetic).unwrap_or(size.len()));
    let power = match unit.trim_end_matches('b').trim_end_matches('i') {
        "" if unit == "b" => 0,
        "k" => 1,
        "" | "m" => 2,
        "g" => 3,
        "t" => 4,
        _ => return None,
    };
    let bytes = number.trim().parse::<f64>().ok()? * 1024f64.powi(power);
    (bytes >= 1.0).then_some(bytes as usize)
}

#[cfg(test)]
mod tests {
    #[test]
    fn sizes() {
        let parsed = ["4G", "1.5 GiB", "500", "2kb", "0", "lots"].map(super::bytes);
        assert_eq!(parsed, [Some(4 << 30), Some(3 << 29), Some(500 << 20), Some(2048), None, None]);
    }
}
