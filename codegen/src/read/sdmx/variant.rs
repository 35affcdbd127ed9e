//! The formats that one structure's data can take.

use std::fmt;

/// Which of a structure's schemas to derive. It converts from and displays as the text that
/// `--variant` takes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variant {
    /// SDMX 1.0 time series with XML attributes: `compact`.
    Compact,
    /// SDMX 1.0 time series with keys as elements: `utility`.
    Utility,
    /// SDMX 1.0 cross-sectional data: `cross`.
    Cross,
    /// SDMX 2.1 series along the dimension with this id, such as `TIME_PERIOD`.
    Dimension(String),
    /// SDMX 2.1 series along this measure dimension, with a type for each measure: `ID:explicit`.
    Explicit(String),
    /// SDMX 2.1 observations without series: `AllDimensions`.
    AllDimensions,
    /// SDMX 2.1 metadata reports: `metadata`.
    Metadata,
}

impl From<&str> for Variant {
    fn from(text: &str) -> Self {
        match text {
            "compact" => Self::Compact,
            "utility" => Self::Utility,
            "cross" => Self::Cross,
            "AllDimensions" => Self::AllDimensions,
            "metadata" => Self::Metadata,
            _ => match text.strip_suffix(":explicit") {
                Some(id) => Self::Explicit(id.to_owned()),
                None => Self::Dimension(text.to_owned()),
            },
        }
    }
}

impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Compact => f.write_str("compact"),
            Self::Utility => f.write_str("utility"),
            Self::Cross => f.write_str("cross"),
            Self::Dimension(id) => f.write_str(id),
            Self::Explicit(id) => write!(f, "{id}:explicit"),
            Self::AllDimensions => f.write_str("AllDimensions"),
            Self::Metadata => f.write_str("metadata"),
        }
    }
}
