//! The numerical kernels.
