//! A result as one HTML page, for readers who did not run it. It has no script and fetches nothing.
//!
//! Each part works out its own words and shapes, and the files in `templates/` only lay them out.
//! Those escape all that they are given.

mod answer;
mod bidi;
mod command;
mod map;
mod places;
mod plot;
mod run;
mod standings;
mod tables;

use askama::Template;

use self::answer::Answer;
use self::map::Map;
use self::plot::Plot;
use self::run::Run;
use self::standings::Standings;
use self::tables::Listing;
use crate::results::answers;
use crate::text::sentence;
use crate::{Evaluation, Immunization, Instance, Message, Spelling};

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    run: &'a Run<'a>,
    /// Paragraphs on today, the cases and the rollout.
    situation: Vec<String>,
    answer: Answer,
    doubts: Vec<String>,
    caveats: Vec<String>,
    /// Paragraphs above the plan's names.
    on_the_names: Vec<String>,
    by_day: Option<Listing>,
    plan: Vec<Listing>,
    map: Option<Map>,
    standings: Option<Standings>,
    kept_back: Option<Standings>,
    by: Option<Listing>,
    plots: Vec<Plot>,
    /// What a row of the input means: each question, with its answer and its evidence.
    meaning: Vec<[String; 3]>,
    /// What was read and inferred.
    notes: Vec<String>,
    /// Each with where it is typed.
    commands: Vec<(&'static str, String)>,
}

impl Run<'_> {
    fn page(&self) -> String {
        // A run on objects in memory can only have been Python's.
        let spelling = if self.outcome.brief.in_memory.is_empty() {
            Spelling::Flag
        } else {
            Spelling::Keyword
        };
        // A front end may have added doubts of its own.
        let doubt = |text: &String| {
            let known = self.remarks.doubts.iter().find(|doubt| doubt.as_str() == text);
            sentence(&known.map_or_else(|| text.clone(), |doubt| spelling.spell(doubt)))
        };
        let caveat = |markup: &String| sentence(&spelling.spell(&Message::new(markup)));
        let page = Page {
            run: self,
            situation: answer::situation(self),
            answer: Answer::new(self),
            on_the_names: answer::on_the_names(self),
            by_day: tables::by_day(self),
            doubts: self.doubts.iter().map(doubt).collect(),
            caveats: answer::caveats(self).iter().map(caveat).collect(),
            plan: tables::plan(self),
            map: Map::new(self),
            standings: Standings::new(self),
            kept_back: Standings::kept_back(self),
            by: tables::by(self),
            plots: self.charts.iter().map(Plot::new).collect(),
            meaning: answers::in_words(self.instance)
                .into_iter()
                .map(|parts| parts.map(|part| spelling.spell(&Message::new(&part))))
                .collect(),
            notes: self
                .remarks
                .notes
                .iter()
                .map(|note| spelling.spell(note).trim().into())
                .collect(),
            commands: command::all(self.record, &self.outcome.brief.in_memory),
        };
        bidi::isolated(&page.render().expect("writing to a string cannot fail")) + "\n"
    }
}

impl Evaluation {
    /// A page of HTML that needs no other file. `instance` is the one scored.
    pub fn report(&self, instance: &Instance) -> String {
        Run::of_evaluation(self, instance).page()
    }
}

impl Immunization {
    /// A page of HTML that needs no other file. `instance` is the one planned for.
    pub fn report(&self, instance: &Instance) -> String {
        Run::of_immunization(self, instance).page()
    }
}
