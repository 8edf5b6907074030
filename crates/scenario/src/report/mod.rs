//! Writes a result as one HTML page, for readers who did not run it. The page has no script and
//! fetches nothing.
//!
//! Each submodule computes the words and shapes of its part. The files in `templates/` only lay
//! those out, and escape everything that they are given. The report is in this crate so that the
//! Python package has it without polars or plotters.

mod answer;
mod bidi;
mod command;
mod layout;
mod map;
mod plot;
mod reported;
mod standings;
mod tables;

use askama::Template;

use self::answer::Answer;
use self::map::Map;
use self::plot::Plot;
use self::reported::Reported;
use self::standings::Standings;
use self::tables::Listing;
use crate::results::answers;
use crate::text::sentence;
use crate::{Evaluation, Immunization, Instance, Message, Spelling};

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    run: &'a Reported<'a>,
    /// The paragraphs on today's date, the cases and the rollout.
    situation: Vec<String>,
    answer: Answer,
    doubts: Vec<String>,
    caveats: Vec<String>,
    /// The paragraphs above the names in the plan.
    on_the_names: Vec<String>,
    by_day: Option<Listing>,
    plan: Vec<Listing>,
    map: Option<Map>,
    standings: Option<Standings>,
    held_out: Option<Standings>,
    by: Option<Listing>,
    plots: Vec<Plot>,
    /// What a row of the input means: each question, with its answer and its evidence.
    meaning: Vec<[String; 3]>,
    /// The notes on what was read and inferred.
    notes: Vec<String>,
    /// The commands that repeat the run, each with where to type it.
    commands: Vec<(&'static str, String)>,
}

impl Reported<'_> {
    fn page(&self) -> String {
        // Only Python can pass objects in memory, so such a run's options are written as keywords.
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
            held_out: Standings::held_out(self),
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
    /// Returns the report, as an HTML page that needs no other file. `instance` must be the network
    /// on which the plan was scored.
    pub fn report(&self, instance: &Instance) -> String {
        Reported::of_evaluation(self, instance).page()
    }
}

impl Immunization {
    /// Returns the report, as an HTML page that needs no other file. `instance` must be the network
    /// for which the plan was chosen.
    pub fn report(&self, instance: &Instance) -> String {
        Reported::of_immunization(self, instance).page()
    }
}
