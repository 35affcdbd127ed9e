//! Reads XSD documents into the graph.
