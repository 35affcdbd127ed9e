//! Makes valid documents.
