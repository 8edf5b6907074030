//! The six questions that say what a row means. Each answer has evidence, or else a doubt.

use std::fmt;

use self::Question::{HowLong, HowMuch, OnceOrTwice, When, WhichWay, Who};
use crate::Message;

/// One part of what a row of a network's file means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Question {
    /// Which two people a row joins, or which person and which place.
    Who,
    /// Whether the infection can pass both ways.
    WhichWay,
    /// When the contact starts.
    When,
    /// How long the contact lasts.
    HowLong,
    /// How many contacts a row counts as.
    HowMuch,
    /// Whether a contact is listed once, or once from each side.
    OnceOrTwice,
}

impl fmt::Display for Question {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(
            ["who", "which way", "when", "how long", "how much", "once or twice"][*self as usize],
        )
    }
}

/// How a [`Question`] was answered, and why.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The question.
    pub question: Question,
    /// The answer in plain words.
    pub words: Message,
    /// What settles the answer. If nothing does, this is the doubt, which says how to settle it.
    pub evidence: Message,
    /// Whether an option, the format, a name or the data settle the answer.
    pub is_settled: bool,
    /// The options that give this same answer whatever the file holds. There may be none.
    pub options: Message,
}

/// An [`Answer`] before any doubt is weighed, in the markup of messages.
#[derive(Clone, Default)]
pub(crate) struct Given {
    pub words: String,
    evidence: String,
    pub options: String,
}

/// The answers and the doubts so far, in the markup of messages.
#[derive(Default)]
pub(crate) struct Answers {
    /// A later answer to a question replaces an earlier one.
    given: Vec<(Question, Given)>,
    /// Each with whether the other answer would change this run's result.
    doubts: Vec<(Question, bool, String)>,
}

impl Answers {
    pub(crate) fn give(&mut self, question: Question, words: &str, evidence: &str, options: &str) {
        let [words, evidence, options] = [words, evidence, options].map(String::from);
        self.given.push((question, Given { words, evidence, options }));
    }

    /// The answer so far.
    pub(crate) fn get(&self, question: Question) -> Option<&Given> {
        self.given.iter().rfind(|own| own.0 == question).map(|own| &own.1)
    }

    /// Leaves `question` unsettled. The doubt is raised only if it `matters` to this run.
    pub(crate) fn doubt(&mut self, question: Question, matters: bool, doubt: String) {
        self.doubts.push((question, matters, doubt));
    }

    pub(crate) fn append(&mut self, mut later: Self) {
        self.given.append(&mut later.given);
        self.doubts.append(&mut later.doubts);
    }

    /// The answers, and the doubts to raise. So that any choice of their advice can be followed at once, a
    /// question has one doubt at most, and a doubt waits for any earlier one that could make it meaningless.
    pub(crate) fn finish(self) -> (Vec<Answer>, Vec<String>) {
        let questions = [Who, WhichWay, When, HowLong, HowMuch, OnceOrTwice];
        let all = |question| self.doubts.iter().filter(move |own| own.0 == question);
        let raised = |question| all(question).find(|own| own.1).map(|own| own.2.clone());
        let mut doubts = Vec::<(Question, String)>::new();
        for (question, doubt) in
            questions.iter().filter_map(|&question| Some((question, raised(question)?)))
        {
            let comes_first = |(earlier, text): &(Question, String)| match (earlier, question) {
                (Who, WhichWay | OnceOrTwice) => text.contains("⟦--places"),
                (When, HowLong) => true,
                _ => columns_in(text).iter().any(|column| columns_in(&doubt).contains(column)),
            };
            if !doubts.iter().any(comes_first) {
                doubts.push((question, doubt));
            }
        }
        let answer = |question| {
            let Given { words, evidence, options } = self.get(question)?.clone();
            let doubt = raised(question).or(all(question).next().map(|own| own.2.clone()));
            let is_settled = doubt.is_none();
            let [words, evidence, options] =
                [words, doubt.unwrap_or(evidence), options].map(|it| Message::new(&it));
            Some(Answer { question, words, evidence, is_settled, options })
        };
        (
            questions.into_iter().filter_map(answer).collect(),
            doubts.into_iter().map(|own| own.1).collect(),
        )
    }
}

/// The columns to which the options of a `doubt` would give a job.
fn columns_in(doubt: &str) -> Vec<&str> {
    let values = doubt
        .split('⟦')
        .skip(1)
        .filter_map(|option| Some(option.split_once('⟧')?.0.split_once(' ')?.1));
    let columns = values
        .flat_map(|value| value.split([',', '+']))
        .filter_map(|column| column.split([':', '=']).next());
    columns.filter(|&column| column != "none").collect()
}

/// The evidence for an answer that an option gave.
pub(crate) const AS_ASKED: &str = "an option says so";
/// The evidence for an answer that every file of a format has, or declares.
pub(crate) const BY_FORMAT: &str = "the format says so";
/// The evidence for two columns of ids that were found by their names.
pub(crate) const BY_NAMES: &str = "their names say so";
/// The evidence for two columns of ids that were found by ruling out the others.
pub(crate) const BY_ELIMINATION: &str = "no other two columns fit as well";
