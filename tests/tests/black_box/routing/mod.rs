//! Choosing a mapping.
