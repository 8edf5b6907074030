//! The six questions that together say what a row of a network file means.
//!
//! The reader answers each question and records its evidence. A question that the file does not
//! settle gets a doubt, which is a warning that names the option that would settle it.

use std::fmt;

use self::Question::{HowLong, HowMuch, OnceOrTwice, When, WhichWay, Who};
use crate::Message;

/// A question about what a row of a network file means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Question {
    /// Which two people does a row join, or which person and which place?
    Who,
    /// Can the infection pass both ways?
    WhichWay,
    /// When does the contact start?
    When,
    /// How long does the contact last?
    HowLong,
    /// How many contacts does a row count as?
    HowMuch,
    /// Is a contact listed once, or once by each of its two people?
    OnceOrTwice,
}

impl fmt::Display for Question {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(
            ["who", "which way", "when", "how long", "how much", "once or twice"][*self as usize],
        )
    }
}

/// The reader's answer to a [`Question`], with its evidence.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The question that was answered.
    pub question: Question,
    /// The answer, in plain words.
    pub words: Message,
    /// The evidence that settles the answer. If there is none, this field holds the doubt, which
    /// tells the user how to settle it.
    pub evidence: Message,
    /// Whether an option, the format, a column's name or the data settle the answer.
    pub is_settled: bool,
    /// The options that would force this answer whatever the file holds. The message may be empty.
    pub options: Message,
}

/// An [`Answer`] before doubts are taken into account. The texts are in the markup of
/// [`Message::new`].
#[derive(Clone, Default)]
pub(crate) struct Given {
    pub words: String,
    evidence: String,
    pub options: String,
}

/// The answers and doubts collected so far. The texts are in the markup of [`Message::new`].
#[derive(Default)]
pub(crate) struct Answers {
    /// The answers. A later answer to a question replaces an earlier one.
    given: Vec<(Question, Given)>,
    /// The doubts, each with whether the other answer would change this run's result.
    doubts: Vec<(Question, bool, String)>,
}

impl Answers {
    pub(crate) fn give(&mut self, question: Question, words: &str, evidence: &str, options: &str) {
        let [words, evidence, options] = [words, evidence, options].map(String::from);
        self.given.push((question, Given { words, evidence, options }));
    }

    /// Returns the answer that `question` has so far.
    pub(crate) fn get(&self, question: Question) -> Option<&Given> {
        self.given.iter().rfind(|own| own.0 == question).map(|own| &own.1)
    }

    /// Marks `question` as unsettled. The doubt is shown to the user only if it `matters` to this
    /// run.
    pub(crate) fn doubt(&mut self, question: Question, matters: bool, doubt: String) {
        self.doubts.push((question, matters, doubt));
    }

    pub(crate) fn append(&mut self, mut later: Self) {
        self.given.append(&mut later.given);
        self.doubts.append(&mut later.doubts);
    }

    /// Returns the answers, and the doubts to show to the user.
    ///
    /// A user must be able to follow the advice of any subset of the doubts in one run. Each
    /// question therefore has at most one doubt, and a doubt is withheld while an earlier doubt
    /// could make it meaningless.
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

/// Returns the columns to which the options suggested by `doubt` would give a role.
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

/// The evidence shown for an answer that an option gave.
pub(crate) const AS_ASKED: &str = "an option says so";
/// The evidence shown for an answer that the file's format fixes or declares.
pub(crate) const BY_FORMAT: &str = "the format says so";
/// The evidence shown for two id columns that were found by their names.
pub(crate) const BY_NAMES: &str = "their names say so";
/// The evidence shown for two id columns that were found by ruling out the other columns.
pub(crate) const BY_ELIMINATION: &str = "no other two columns fit as well";
