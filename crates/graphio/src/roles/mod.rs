//! Accounts for the columns, or the attributes, beside the endpoints. Each gets a role or is left
//! unused, and an unused one that could change the run's answer raises a doubt.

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
