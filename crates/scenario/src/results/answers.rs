//! What a row of the network's file means, in the form that `inspect` and the report show.

use serde::Serialize;

use crate::Instance;
use crate::text::sentence;

/// The answer to one of the six questions about what a row means.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RowAnswer {
    /// The question, which is `who`, `which way`, `when`, `how long`, `how much` or `once or
    /// twice`.
    pub question: String,
    /// The answer, in plain words.
    pub answer: String,
    /// The evidence for the answer. If there is none, this says how to settle the question.
    pub evidence: String,
    /// Whether an option, the format, a name or the data settles the answer.
    pub settled: bool,
}

fn answers(instance: &Instance) -> impl Iterator<Item = &graphio::Answer> {
    instance.summary.iter().flat_map(|summary| &summary.answers)
}

impl RowAnswer {
    /// Returns all the answers. A generated graph has none.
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

/// Returns each question, its answer and its evidence, in the markup of messages. A doubt that the
/// run raises is not repeated here.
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

/// Returns the options that give the same answers for any file, in the markup of a message.
pub(super) fn pinning(instance: &Instance) -> String {
    let options = answers(instance).map(|answer| answer.options.markup());
    Vec::from_iter(options.filter(|own| !own.is_empty())).join(" ")
}

/// Returns whether `note` says no more than one of the answers does.
pub(super) fn states(instance: &Instance, note: &str) -> bool {
    answers(instance)
        .any(|answer| [&answer.words, &answer.evidence].iter().any(|own| own.markup() == note))
}
