//! Java source text to declarations and bodies that carry no offsets.
