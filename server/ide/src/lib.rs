//! Hover, hints, fixes and graphs as plain data.
