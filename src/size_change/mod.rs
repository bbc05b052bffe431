//! The size-change test.
