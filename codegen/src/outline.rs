//! A canonical text of a schema.
