//! The writer against schemas that are already in its layout.
