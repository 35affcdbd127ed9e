//! Runs generation jobs: configuration in, files out.
