//! Turns options and a network into typed results. The command line, sweeps and the Python package
//! are all front ends to this crate.
//!
//! ```
//! use scenario::{Input, Instance, Options, Session};
//!
//! let mut options = Options::default();
//! options.network = Some(Input::text("ward", "Ann Bo\nBo Cy\nBo Di"));
//! options.p = Some(1.0);
//! options.infected = Some(vec!["Ann".into()]);
//! options.k = Some(1.into());
//!
//! let result = Session::default().immunize(&Instance::load(&options)?, &options)?;
//! assert_eq!(result.plan.column("node").unwrap(), ["Bo"]);
//! assert_eq!(result.outcome.saved, Some(3.0));
//! # Ok::<(), scenario::Error>(())
//! ```

mod error;
mod judging;
mod network;
mod options;
mod preview;
mod report;
mod request;
mod results;
mod session;
mod setup;
mod table;
pub mod text;
mod unused;

pub use error::{Error, ErrorKind};
pub use graphio::{Message, Part};
pub use network::instance::Instance;
pub use options::declared::Options;
pub use options::spec::{Command, Graphs, Group, Kind, Spec};
pub use options::spelling::Spelling;
pub use options::values::{Budget, Input, as_list, as_number, as_whole, choose};
pub use results::answers::RowAnswer;
pub use results::bound::Bound;
pub use results::breakdown::Subtotal;
pub use results::charts::{Chart, Subject, Trace};
pub use results::comparison::Comparison;
pub use results::evaluation::Evaluation;
pub use results::holdout::Holdout;
pub use results::immunization::Immunization;
pub use results::inspection::{EdgeColumn, Inspection, Times};
pub use results::major::MajorOutbreaks;
pub use results::outcome::Outcome;
pub use results::proved_factor::Proved;
pub use results::range_end::RangeEnd;
pub use results::record::Record;
pub use results::remarks::{Explained, Remarks};
pub use results::spread::Spread;
pub use session::{Observer, Session};
pub use table::{Table, text_of};
pub use unused::Unused;
