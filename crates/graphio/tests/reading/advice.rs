//! Helpers that follow the advice of doubts and errors, as a user would who pastes the suggested
//! options.

use graphio::{Message, Part};

use super::*;

type Choice = Vec<(String, Option<String>)>;

/// Sets one option. Returns false if the message only mentions the option or gives no value for it.
fn apply(options: &mut ReadOptions, flag: &str, value: Option<&str>) -> bool {
    let text = value.map(|value| value.trim_matches('"').to_owned());
    match (flag, value) {
        ("--columns", Some(both)) => {
            options.columns = both.split_once(',').map(|(a, b)| [a.into(), b.into()]);
        }
        ("--places", _) => options.places = true,
        ("--header" | "--no-header", _) => options.header = Some(flag == "--header"),
        ("--directed" | "--undirected", _) => options.directed = Some(flag == "--directed"),
        ("--mirrored" | "--no-mirrored", _) => options.mirrored = Some(flag == "--mirrored"),
        ("--inclusive-end" | "--exclusive-end", _) => {
            options.inclusive_end = Some(flag == "--inclusive-end");
        }
        ("--skip-incomplete", _) => options.skip_incomplete = true,
        ("--count-rows", _) => options.values = EdgeValues::Rows,
        ("--weight-column", Some(_)) => options.values = EdgeValues::Weight(text),
        ("--time-column", Some(_)) => options.times = ReadTimes::From(text),
        ("--end-column", Some(_)) => options.end_column = text,
        ("--duration-column", Some(_)) => options.duration_column = text,
        ("--event-column", Some(_)) => options.event_column = text,
        ("--time-format", Some(_)) => options.time_format = text,
        ("--format", Some(name)) => {
            options.format = Format::NAMED.iter().find(|own| own.0 == name).map(|own| own.1);
        }
        _ => return false,
    }
    true
}

/// Returns the choices that a message offers. Options that are separated only by a space form one
/// choice.
fn choices(message: &Message) -> Vec<Choice> {
    let mut choices = vec![Choice::new()];
    for part in message.parts() {
        match part {
            Part::Option { flag, value } if apply(&mut ReadOptions::default(), flag, value) => {
                choices.last_mut().unwrap().push((flag.into(), value.map(String::from)));
            }
            Part::Text(" ") => {}
            // The rest of the message needs column names that only the user can supply.
            Part::Text(text) if text.ends_with("name others, with ") => break,
            _ => choices.push(Choice::new()),
        }
    }
    choices.retain(|choice| !choice.is_empty());
    choices
}

/// Returns `options` with the options of `message` added.
pub fn with_all(options: &ReadOptions, message: &Message) -> ReadOptions {
    with(options, &choices(message).concat())
}

fn with(options: &ReadOptions, choice: &Choice) -> ReadOptions {
    let mut options = options.clone();
    choice.iter().for_each(|(flag, value)| _ = apply(&mut options, flag, value.as_deref()));
    options
}

/// Tries every combination of one choice from each doubt or from the error, and repeats this on the
/// messages that follow. Returns the networks in which the process ends.
///
/// The error describes any advice that leads to the same message again, or to an error that offers
/// no option.
pub fn follow(text: &str, options: &ReadOptions) -> Result<Vec<Network>, String> {
    follow_after(&source(text), options, &[])
}

fn follow_after(
    source: &Source,
    options: &ReadOptions,
    heard: &[Message],
) -> Result<Vec<Network>, String> {
    let messages = match Network::read(source, options) {
        Ok(network) if network.summary.doubts.is_empty() => return Ok(vec![network]),
        Ok(network) => network.summary.doubt_messages,
        Err(stop) => vec![stop.to_message()],
    };
    let mut combinations = vec![Choice::new()];
    for message in &messages {
        let own = choices(message);
        if heard.contains(message) || (own.is_empty() && !heard.is_empty()) {
            let heard = Vec::from_iter(heard.iter().map(Message::as_str));
            return Err(format!("after {heard:?}\n  with {options:?}\n  comes: {message}"));
        }
        let extend =
            |so_far: &Choice| Vec::from_iter(own.iter().map(|next| [&so_far[..], next].concat()));
        combinations = combinations.iter().flat_map(extend).collect();
    }
    let heard = [heard, &messages].concat();
    let each =
        combinations.iter().map(|choice| follow_after(source, &with(options, choice), &heard));
    Ok(each.collect::<Result<Vec<_>, _>>()?.concat())
}
