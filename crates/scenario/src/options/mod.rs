//! Every option is [`declared`] once. Its flag, config key and Python keyword follow from its [`spec`].

pub(crate) mod declared;
pub(crate) mod given;
pub(crate) mod spec;
pub(crate) mod spelling;
pub(crate) mod values;
