//! Structure-specific schemas from SDMX structures.
