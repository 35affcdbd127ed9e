//! Rules that a schema cannot state, evaluated while streaming.
