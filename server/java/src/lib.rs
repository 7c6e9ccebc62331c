//! Java names, types and overloads, and bodies lowered to flows.
