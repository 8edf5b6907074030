//! Messages name options as flags. This restates them for callers who wrote something else.

use super::declared::Options;
use super::spec::Kind;

/// How a caller writes options.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// `` `count_rows` ``, in a config.
    Key,
    /// `count_rows=True`, in Python.
    Keyword,
}

impl Spelling {
    /// `message`, with each flag spelt this way.
    pub fn restate(self, message: &str) -> String {
        let (mut words, mut restated) = (message.split(' ').peekable(), Vec::new());
        while let Some(word) = words.next() {
            let (flag, rest) = word.split_at(
                word.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(word.len()),
            );
            let name = flag.trim_start_matches('-').replace('-', "_");
            let found = Options::specs().iter().find(|spec| {
                spec.name == name || spec.opposite.is_some_and(|opposite| opposite.0 == name)
            });
            let Some(spec) = found.filter(|_| flag.starts_with('-')) else {
                restated.push(word.to_owned());
                continue;
            };
            let is_value = |next: &&str| {
                let takes_name = spec.name.ends_with("_column")
                    || ["columns", "time_format", "format", "target"].contains(&spec.name);
                let is_prose = [
                    "is", "and", "or", "needs", "names", "takes", "to", "if", "cannot", "must",
                    "for", "has", "in", "says", "sets", "was", "with", "a",
                ]
                .contains(next);
                rest.is_empty()
                    && !is_prose
                    && !next.starts_with('`')
                    && (takes_name || next.starts_with(|c: char| c.is_ascii_digit()))
            };
            restated.push(match self {
                Self::Key if spec.name != name => format!("`{} = false`{rest}", spec.name),
                Self::Key => format!("`{name}`{rest}"),
                Self::Keyword if spec.name != name => format!("{}=False{rest}", spec.name),
                Self::Keyword if spec.kind == Kind::Flag => format!("{name}=True{rest}"),
                Self::Keyword => match words.next_if(is_value) {
                    Some(next) if next.starts_with('"') => format!("{name}={next}"),
                    Some(next) => {
                        let line = next.split('\n').next().unwrap_or(next);
                        let (value, rest) =
                            next.split_at(line.trim_end_matches([',', '.', ';']).len());
                        if value.parse::<f64>().is_ok() {
                            format!("{name}={value}{rest}")
                        } else {
                            format!("{name}=\"{value}\"{rest}")
                        }
                    }
                    None => format!("{name}{rest}"),
                },
            });
        }
        restated.join(" ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_become_keys_and_keywords() {
        let message = "-k is 0; add --no-header, --count-rows or --columns 2,3. See a--b, -1";
        assert_eq!(
            Spelling::Key.restate(message),
            "`k` is 0; add `header = false`, `count_rows` or `columns` 2,3. See a--b, -1"
        );
        assert_eq!(
            Spelling::Keyword.restate(message),
            "k is 0; add header=False, count_rows=True or columns=\"2,3\". See a--b, -1"
        );
    }
}
