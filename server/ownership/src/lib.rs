//! The ownership disciplines, the library model and their diagnostics.
