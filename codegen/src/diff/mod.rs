//! Compares the documents that two schemas accept.
