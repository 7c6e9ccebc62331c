//! Finite-domain constraints: propagate, settle conflicts, rank, explain.
