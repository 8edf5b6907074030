//! Writes the typed cells of a workbook or a data frame as text. Each type has one spelling, which
//! is lossless and cannot be read back as another type.

use std::fmt;

use jiff::SignedDuration;
use jiff::civil::Time;

use super::cell::EPOCH;
use super::ticks::{NANOSECOND, Ticks, as_decimal};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Typed {
    /// A time since 1970 with no time zone. At midnight it is written as a bare date.
    Date(Ticks),
    /// A time since 1970 in UTC.
    Instant(Ticks),
    /// A time since midnight.
    Clock(Ticks),
    Length(Ticks),
}

impl fmt::Display for Typed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Date(ticks) | Self::Instant(ticks) | Self::Clock(ticks) | Self::Length(ticks)) =
            *self;
        let length = SignedDuration::try_from_nanos_i128(ticks / NANOSECOND);
        let civil =
            length.and_then(|length| EPOCH.to_datetime(Time::midnight()).checked_add(length).ok());
        match (self, length.zip(civil)) {
            (_, None) => out.write_str(&as_decimal(ticks)),
            (Self::Date(_), Some((_, civil))) if civil.time() == Time::midnight() => {
                civil.date().fmt(out)
            }
            (Self::Date(_), Some((_, civil))) => civil.fmt(out),
            (Self::Instant(_), Some((_, civil))) => write!(out, "{civil}Z"),
            (Self::Clock(_), Some((_, civil))) => civil.time().fmt(out),
            (Self::Length(_), Some((length, _))) => length.fmt(out),
        }
    }
}
