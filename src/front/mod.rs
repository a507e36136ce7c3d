//! The energy release rate on a given front.
