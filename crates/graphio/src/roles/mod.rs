//! Assigns roles to the columns or attributes other than the endpoints.
//!
//! Each column gets a role or is left unused. An unused column that could change the run's result
//! raises a doubt.

mod account;
mod answers;
mod ending;
mod events;
mod named;
mod other_ids;
mod other_times;
mod shapes;
mod time_parts;
mod unused;
mod when;

pub(crate) use account::Account;
pub(crate) use named::named_columns;
