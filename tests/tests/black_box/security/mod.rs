//! Authentication and access rules.
