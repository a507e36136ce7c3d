//! The derivation against known results and its own invariants.
