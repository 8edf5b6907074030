//! Writes the command that repeats a result.

use serde_json::{Map, Value};

use super::bidi;
use crate::options::spec::bare_flag;
use crate::options::values::as_list;
use crate::table::text_of;
use crate::{Command, Kind, Options, Record, Spec};

/// Returns the shell command, unless some inputs were only `in_memory`, and the Python call, unless
/// the graph was generated.
pub(super) fn all(record: &Record, in_memory: &[&str]) -> Vec<(&'static str, String)> {
    let for_shell =
        || ("On the command line", for_shell(record.command, &record.options, Some("--out again")));
    let for_python = || ("In Python", for_python(record, in_memory));
    let is_generated = record.options.contains_key("family");
    in_memory
        .is_empty()
        .then(for_shell)
        .into_iter()
        .chain((!is_generated).then(for_python))
        .collect()
}

impl Options {
    /// Returns the POSIX shell command that runs `command` with these options. Every input must be
    /// a file.
    pub fn command_line(&self, command: Command) -> String {
        let mut values = self.to_values();
        values.retain(|name, value| {
            *value != false || Self::spec(name).is_some_and(|spec| spec.opposite.is_some())
        });
        for_shell(command.name(), &values, None)
    }
}

/// Lists the options in `values`, other than the network.
fn given(values: &Map<String, Value>) -> impl Iterator<Item = (&'static Spec, &Value)> {
    let specs = Options::specs().iter().filter(|spec| spec.name != "network");
    specs.filter_map(|spec| Some((spec, values.get(spec.name)?)))
}

/// Returns whether `letter` would be lost if a reader copied the command from the page.
fn is_invisible(letter: char) -> bool {
    letter.is_control() || bidi::is_control(letter)
}

/// Quotes `word` for a POSIX shell. Invisible characters are written as octal bytes, within `$'…'`.
fn quoted(word: &str) -> String {
    if word.contains(is_invisible) {
        let escaped = |letter: char| match is_invisible(letter) || "'\\".contains(letter) {
            true => letter.to_string().bytes().map(|byte| format!("\\{byte:03o}")).collect(),
            false => letter.to_string(),
        };
        return format!("$'{}'", String::from_iter(word.chars().map(escaped)));
    }
    let is_plain =
        !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "%+,-./:=@_".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

fn for_shell(command: &str, values: &Map<String, Value>, last_flag: Option<&str>) -> String {
    let network = values.get("network").map(text_of).unwrap_or_default();
    // A path that starts with a hyphen would be taken for a flag, so it goes last, after `--`.
    let is_like_a_flag = network.starts_with('-') && network != "-";
    let mut words = vec!["runner".into(), command.into()];
    words.extend((!is_like_a_flag && !network.is_empty()).then(|| quoted(&network)));
    for (spec, value) in given(values) {
        let own = bare_flag(spec.name);
        if spec.kind == Kind::Flag {
            words.push(
                spec.opposite
                    .filter(|_| *value == false)
                    .map_or(own, |opposite| bare_flag(opposite.0)),
            );
            continue;
        }
        let mut items = Vec::from_iter(as_list(value).iter().map(text_of));
        if items.iter().all(|item| !item.contains(',') && item == item.trim()) {
            items = match (spec.kind, &items[..]) {
                (Kind::Plans, []) => vec!["none".into()],
                (_, []) => Vec::new(),
                _ => vec![items.join(",")],
            };
        }
        let joint = |item: &str| if item.starts_with('-') { '=' } else { ' ' };
        words.extend(items.iter().map(|item| format!("{own}{}{}", joint(item), quoted(item))));
    }
    words.extend(last_flag.map(String::from));
    words.extend(is_like_a_flag.then(|| format!("-- {}", quoted(&network))));
    words.join(" ")
}

fn for_python(record: &Record, in_memory: &[&str]) -> String {
    let literal = |name: &str, value: &Value| match value {
        _ if in_memory.contains(&name) => name.to_owned(),
        Value::Bool(is_on) => if *is_on { "True" } else { "False" }.into(),
        Value::Array(items) => {
            format!("[{}]", Vec::from_iter(items.iter().map(Value::to_string)).join(", "))
        }
        _ => value.to_string(),
    };
    let network = literal("network", record.options.get("network").unwrap_or_default());
    let keywords = given(&record.options)
        .map(|(spec, value)| format!("{}={}", spec.name, literal(spec.name, value)));
    let arguments = Vec::from_iter([network].into_iter().chain(keywords)).join(", ");
    let escaped = |letter: char| match is_invisible(letter) {
        true => format!("\\u{:04x}", u32::from(letter)),
        false => letter.to_string(),
    };
    format!("netimmunize.{}({})", record.command, String::from_iter(arguments.chars().map(escaped)))
}
