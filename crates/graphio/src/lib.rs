//! Reads contact networks, node tables, node lists and plans, in the forms in which people actually
//! save them.
//!
//! Everything that the reader infers is reported in a note. A reading that may be wrong is reported
//! in a *doubt*, which names the option that would settle it. If no reading is safe, the result is
//! an [`Error`] that names the file, the line and the fix. `docs/reference/inputs.md` gives the
//! rules.
//!
//! A network passes through these modules in order:
//!
//! 1. `source` unpacks the file and decodes it to text.
//!
//! 2. `formats` detects the format and runs its parser.
//!
//! 3. `layout` finds a table's header and endpoint columns, by the rules in `column_rules` and
//!    `pair_rules`.
//!
//! 4. `roles` assigns the other columns, such as the weight and the times, and `times` parses the
//!    times.
//!
//! 5. `builder` answers the questions that need the whole file, and builds the graph.
//!
//! Steps 3 and 4 look only at a sample of the first rows. A table of plain pairs is then read in
//! parallel by `tabular::pairs`. The module `answers` collects the evidence for each decision, and
//! `tables` reads node tables, line lists and plans.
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
