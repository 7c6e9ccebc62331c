//! Reads JDK images, jars and class folders, and decodes their classes to signatures on first use.
//!
//! Every class name is a dotted binary name, such as `java.util.Map$Entry`.

mod annotations;
mod class;
mod container;
mod image;
mod jar;
mod jdk;
mod libraries;
mod reader;
mod signature;
mod types;

pub use annotations::OWNERSHIP_PACKAGES;
pub use jdk::find_jdk;
pub use libraries::Libraries;
pub use types::{AnnotationSig, AnnotationTarget, ClassSig, FieldSig, MethodSig, TypeParamSig, TypeSig};
