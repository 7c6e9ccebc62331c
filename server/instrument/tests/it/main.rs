//! These tests need a JDK on `PATH`.

mod annotations;
mod cases;
mod collections;
mod java;
mod programs;
mod soundness;
