//! Writes one namespace of the graph as an XSD.
