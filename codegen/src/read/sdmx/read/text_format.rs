//! Text formats of every version, in the terms of SDMX 2.1.

use super::library::Library;
use super::{Result, Tag};
use crate::Diagnostic;
use crate::read::sdmx::map::text_type::TEXT_TYPES;
use crate::read::sdmx::model::{TextFormat, Version};

/// Each text type of 1.0 with its name in 2.1, and whether its length is fixed.
const TYPES_1_0: [(&str, (&str, bool)); 6] = [
    ("Alpha", ("Alpha", false)),
    ("AlphaFixed", ("Alpha", true)),
    ("AlphaNum", ("AlphaNumeric", false)),
    ("AlphaNumFixed", ("AlphaNumeric", true)),
    ("Num", ("Decimal", false)),
    ("NumFixed", ("Decimal", true)),
];

pub(super) fn read(library: &mut Library, tag: Tag) -> Result<TextFormat> {
    if library.version == Version::V1_0 {
        return read_1_0(tag);
    }
    if let Some(warning) = unknown_facet(tag) {
        library.warn(warning);
    }
    let text = |name| tag.get(name).map(str::to_owned);
    let mut text_type = tag
        .get("textType")
        .map(|it| name_in_2_1(library.version, it));
    if let Some(name) = text_type.filter(|name| library.tolerant && !is_text_type(name)) {
        let slip = tag.error(format!("`{name}` is not a text type for values"));
        library.tolerate(slip, "any text is allowed")?;
        text_type = None;
    }
    let is_range = text_type.is_some_and(|name| name.ends_with("ValueRange"));
    let (min, max) = match library.version {
        Version::V2_0 if is_range => ("startValue", "endValue"),
        _ => ("minValue", "maxValue"),
    };
    let sentinels = tag.all("SentinelValue").filter_map(|it| it.get("value"));
    Ok(TextFormat {
        text_type: text_type.map(str::to_owned),
        min_length: tag.count("minLength")?,
        max_length: tag.count("maxLength")?,
        min_value: text(min),
        max_value: text(max),
        decimals: tag.count("decimals")?,
        pattern: tag.node.attribute("pattern").map(str::to_owned),
        multilingual: tag.boolean("isMultiLingual")?,
        sentinels: sentinels.map(str::to_owned).collect(),
        span: Some(tag.span()),
    })
}

fn name_in_2_1(version: Version, text_type: &str) -> &str {
    match (version, text_type) {
        (Version::V2_0, "Date") => "GregorianDay",
        (Version::V2_0, "Year") => "GregorianYear",
        (Version::V2_0, "YearMonth") => "GregorianYearMonth",
        (Version::V2_0, "Timespan") => "Duration",
        (Version::V3_0 | Version::V3_1, "GeospatialInformation") => "String",
        _ => text_type,
    }
}

fn is_text_type(name: &str) -> bool {
    name == "XHTML" || TEXT_TYPES.iter().any(|(known, _)| *known == name)
}

/// A warning about the first attribute of a `TextFormat` that the standard does not have.
fn unknown_facet(format: Tag) -> Option<Diagnostic> {
    const FACETS: &str = "textType minLength maxLength minValue maxValue decimals pattern \
        isMultiLingual isSequence interval startValue endValue timeInterval startTime endTime";
    let known = FACETS.split(' ');
    let plain = (format.node.attributes()).filter(|it| it.namespace().is_none());
    let name = (plain.map(|it| it.name())).find(|name| !known.clone().any(|it| it == *name))?;
    let warning = format.warning(format!("`{name}` is not a facet, so it is not checked"));
    Some(warning.suggest(name, known))
}

/// The kind of text counts only together with a length, or with decimals for a number.
fn read_1_0(tag: Tag) -> Result<TextFormat> {
    let (text_type, is_fixed) = tag
        .word("TextType", &TYPES_1_0)?
        .unwrap_or(("String", false));
    let length = tag.count("length")?;
    let decimals = tag.count("decimals")?.filter(|_| text_type == "Decimal");
    Ok(TextFormat {
        text_type: length.or(decimals).map(|_| text_type.to_owned()),
        min_length: length.filter(|_| is_fixed),
        max_length: length,
        decimals,
        span: Some(tag.span()),
        ..TextFormat::default()
    })
}
