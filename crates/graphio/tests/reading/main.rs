//! Tests of reading files in the forms in which people save them, each against its correct result.

mod advice;
mod doubts;
mod edge_lists;
mod formats;
mod hostile;
mod kinds;
mod layouts;
mod logs;
mod meaning;
mod packed;
mod places;
mod r_data;
mod tables;
mod times;

use graphio::{Contact, EdgeValues, Format, Network, ReadOptions, ReadTimes, Source};

fn source(text: impl AsRef<[u8]>) -> Source {
    Source::from_bytes("input", text.as_ref().to_vec(), None).unwrap()
}

fn try_read(text: impl AsRef<[u8]>, set: impl FnOnce(&mut ReadOptions)) -> Result<Network, String> {
    let mut options = ReadOptions::default();
    set(&mut options);
    let source = Source::from_bytes("input", text.as_ref().to_vec(), None);
    source
        .and_then(|source| Network::read(&source, &options))
        .map_err(|error| error.to_message().to_string())
}

fn read(text: impl AsRef<[u8]>) -> Network {
    try_read(text, |_| {}).unwrap()
}

fn refusal(text: impl AsRef<[u8]>) -> String {
    try_read(text, |_| {}).map(|network| edges(&network)).unwrap_err()
}

fn probabilities(text: impl AsRef<[u8]>, column: &str) -> Result<Network, String> {
    try_read(text, |options| options.values = EdgeValues::Probability(column.into()))
}

fn weights(text: impl AsRef<[u8]>) -> String {
    edges(&try_read(text, |options| options.values = EdgeValues::Weight(None)).unwrap())
}

/// Returns the edges as text, such as `a-b b-c` or `a>b:0.5`.
fn edges(network: &Network) -> String {
    let arrow = if network.graph.is_directed() { '>' } else { '-' };
    let edge = |(u, v, arc): (u32, u32, usize)| {
        let value = network.values.get(arc).map(|value| format!(":{value}")).unwrap_or_default();
        format!("{}{arrow}{}{value}", network.labels.get(u), network.labels.get(v))
    };
    network.graph.edges().map(edge).collect::<Vec<_>>().join(" ")
}

fn in_time(options: &mut ReadOptions) {
    options.times = ReadTimes::From(None);
}

/// Returns the sorted contacts, each as its two ids, lower first, with its start and end.
fn contacts(network: &Network) -> Vec<([String; 2], [f64; 2])> {
    let contact = |contact: &Contact| {
        let mut ids =
            [contact.ends.0, contact.ends.1].map(|node| network.labels.get(node).into_owned());
        ids.sort();
        (ids, [contact.start, contact.end])
    };
    let mut all: Vec<_> =
        network.timeline.iter().flat_map(|it| &it.contacts).map(contact).collect();
    all.sort_by(|a, b| a.partial_cmp(b).unwrap());
    all
}

#[track_caller]
fn assert_says(message: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| message.contains(part)), "{message:?} should say {parts:?}");
}
