//! Numerical methods that know no fracture mechanics.
