//! Reads contact networks, node tables, lists of nodes and plans, as people really save them.
//!
//! Whatever is inferred is reported in a note, and what may be misread in a doubt. What cannot be
//! inferred is an [`Error`] that names the file, the line and the fix. `docs/formats.md` gives the rules.
//!
//! ```
//! use graphio::{Network, ReadOptions, Source};
//!
//! let source = Source::from_bytes("ward.csv", b"Source;Target\r\nAnn;Bo\r\nBo;Cy\r\n".to_vec(), None)?;
//! let network = Network::read(&source, &ReadOptions::default())?;
//! assert_eq!(network.graph.edge_count(), 2);
//! assert_eq!(network.graph.neighbours(network.labels.find("Bo").unwrap()).len(), 2);
//! # Ok::<(), graphio::Error>(())
//! ```

mod answers;
mod builder;
mod cells;
mod error;
mod export;
mod format;
mod formats;
mod frame;
mod interner;
mod labels;
mod layout;
mod limits;
mod message;
mod network;
mod read;
mod roles;
mod source;
mod tables;
mod tabular;
mod times;

pub use answers::{Answer, Question};
pub use cells::{spreadsheet_safe, without_spreadsheet_guard};
pub use error::{Error, nearest};
pub use export::{Export, NodeColumn, write_graph};
pub use format::Format;
pub use frame::{Cells, Frame, Texts, TimeKind};
pub use labels::Labels;
pub use message::{Message, Part};
pub use network::{EdgeColumn, EdgeValues, Network, ReadOptions, Role, Summary};
pub use source::{OpenOptions, Source, sha256, split_sheet};
pub use tables::{
    Groups, ListKind, NodeList, NodeTable, PlanKind, PlanRow, Quantity, Status, read_link_groups,
    read_node_list, read_pair_groups, read_plan,
};
pub use times::parts::{Cut, LogPart};
pub use times::timeline::{Contact, Grid, MeetingStep, ReadTimes, TimeUnit, Timeline};
pub use times::today::{Ago, Today};
