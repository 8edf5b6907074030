//! What a row of the network's file means, as `inspect` and the report give it.

use serde::Serialize;

use crate::Instance;
use crate::text::sentence;

/// The answer to one of the six questions about a row.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RowAnswer {
    /// `who`, `which way`, `when`, `how long`, `how much` or `once or twice`.
    pub question: String,
    /// The answer in plain words.
    pub answer: String,
    /// What settles the answer. If nothing does, this says how to settle it.
    pub evidence: String,
    /// Whether an option, the format, a name or the data settle the answer.
    pub settled: bool,
}

fn answers(instance: &Instance) -> impl Iterator<Item = &graphio::Answer> {
    instance.summary.iter().flat_map(|summary| &summary.answers)
}

impl RowAnswer {
    /// There are none for a generated graph.
    pub(super) fn all(instance: &Instance) -> Vec<Self> {
        let own = |answer: &graphio::Answer| Self {
            question: answer.question.to_string(),
            answer: answer.words.to_string(),
            evidence: answer.evidence.to_string(),
            settled: answer.is_settled,
        };
        answers(instance).map(own).collect()
    }
}

/// Each question, its answer and its evidence, in the markup of messages. A doubt that the run raises is not repeated.
pub(crate) fn in_words(instance: &Instance) -> Vec<[String; 3]> {
    let doubts = instance.summary.as_ref().map_or(&[][..], |summary| &summary.doubt_messages);
    let own = |answer: &graphio::Answer| {
        let evidence = match answer.is_settled {
            true => format!("Evidence: {}", answer.evidence.markup()),
            false if doubts.contains(&answer.evidence) => "not settled: see the doubt".into(),
            false => format!("not settled: {}", answer.evidence.markup()),
        };
        let question = sentence(&answer.question.to_string()).replace('.', "");
        [question, sentence(&answer.words.markup()), sentence(&evidence)]
    };
    answers(instance).map(own).collect()
}

/// The options that give the same answers whatever the file holds, in the markup of a message.
pub(super) fn pinning(instance: &Instance) -> String {
    let options = answers(instance).map(|answer| answer.options.markup());
    Vec::from_iter(options.filter(|own| !own.is_empty())).join(" ")
}

/// Whether `note` says no more than one of the answers does.
pub(super) fn states(instance: &Instance, note: &str) -> bool {
    answers(instance)
        .any(|answer| [&answer.words, &answer.evidence].iter().any(|own| own.markup() == note))
}
