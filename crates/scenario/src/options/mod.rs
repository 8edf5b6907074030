//! Every option is [`declared`] once. Its flag, config key and Python keyword follow from its [`spec`].

mod check;
pub(crate) mod declared;
pub(crate) mod spec;
pub(crate) mod spelling;
pub(crate) mod values;
