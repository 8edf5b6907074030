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
use crate::text::sentence;
use crate::{Evaluation, Immunization, Instance, Spelling};

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    run: &'a Run<'a>,
    answer: Answer,
    doubts: Vec<String>,
    caveats: Vec<String>,
    plan: Vec<Listing>,
    map: Option<Map>,
    standings: Option<Standings>,
    kept_back: Option<Standings>,
    by: Option<Listing>,
    plots: Vec<Plot>,
    /// What was read and inferred.
    notes: Vec<String>,
    /// Each with where it is typed.
    commands: Vec<(&'static str, String)>,
}

impl Run<'_> {
    fn page(&self) -> String {
        // A run on objects in memory can only have been Python's.
        let spelt = |text: &String| match self.outcome.brief.in_memory[..] {
            [] => text.clone(),
            _ => Spelling::Keyword.restate(text),
        };
        let told = |texts: &[String]| texts.iter().map(|text| sentence(&spelt(text))).collect();
        let page = Page {
            run: self,
            answer: Answer::new(self),
            doubts: told(self.doubts),
            caveats: told(&answer::caveats(self)),
            plan: tables::plan(self),
            map: Map::new(self),
            standings: Standings::new(self),
            kept_back: Standings::kept_back(self),
            by: tables::by(self),
            plots: self.charts.iter().map(Plot::new).collect(),
            notes: self.notes.iter().map(spelt).collect(),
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
