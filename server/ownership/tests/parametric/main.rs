//! Tests of the `gradual` and `strict` disciplines.

mod cases;
mod editor;
mod workspace;
