//! Exact sums of operator words.
