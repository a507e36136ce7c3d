//! Numeric flags: a number, or `start:stop:count`.
