//! Code that the macros must cope with, and mistakes that they must report.
