//! The options of a run. Every option is [`declared`] once, and its flag, config key and Python
//! keyword follow from its [`spec`].

pub(crate) mod declared;
pub(crate) mod given;
#[cfg(test)]
mod reference;
pub(crate) mod spec;
pub(crate) mod spelling;
pub(crate) mod values;
