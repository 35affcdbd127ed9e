//! The names of ISO 20022 types without their versions.

use super::MONTHS;
use super::abbreviation::without_version;
use super::model::Message;

/// What can follow the version in the name of a type with children.
const COMPONENT_ENDINGS: [&str; 6] = [
    "",
    "Choice",
    "FormatChoice",
    "FormatType",
    "Details",
    "Rate",
];

/// What follows the version in the name of a code set. Other datatypes have no version, and
/// their numbers are lengths, digits or standards.
const CODE_SET_ENDINGS: [&str; 2] = ["Code", "MethodCode"];

/// `PostalAddress` for `PostalAddress24`, and `PriorityCode` for `Priority2Code`. What a guideline
/// has added behind an underscore, as in `GroupHeader93__1`, goes too.
pub(crate) fn unnumbered(name: &str, has_children: bool) -> String {
    if Message::is_id(name) {
        return Vec::from_iter(name.split('.').take(2)).join(".");
    }
    let ends = name.match_indices('_').map(|(end, _)| end);
    let mut starts = ends.chain([name.len()]).map(|end| &name[..end]);
    let found = starts.find_map(|start| without_number(start, has_children));
    found.unwrap_or_else(|| name.to_owned())
}

fn without_number(name: &str, has_children: bool) -> Option<String> {
    if has_children && without_version(name) != name {
        return Some(without_version(name).to_owned());
    }
    let (numbered, ending) = name.split_at(name.rfind(|c: char| c.is_ascii_digit())? + 1);
    let stem = numbered.trim_end_matches(|c: char| c.is_ascii_digit());
    let endings: &[&str] = if has_children {
        &COMPONENT_ENDINGS
    } else {
        &CODE_SET_ENDINGS
    };
    let is_version = endings.contains(&ending) && !stem.is_empty() && !stem.ends_with("ISO");
    is_version.then(|| format!("{}{ending}", stem.trim_end_matches('_')))
}

/// `BICFIIdentifier` for `BICFIDec2014Identifier`, whose date is the edition of another standard.
pub(crate) fn undated(name: &str) -> Option<String> {
    let dated = name.strip_suffix("Identifier")?;
    let stem = dated.trim_end_matches(|c: char| c.is_ascii_digit());
    let month = MONTHS.iter().find_map(|month| stem.strip_suffix(month));
    (dated.len() - stem.len() == 4).then(|| format!("{}Identifier", month.unwrap_or(stem)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_go_and_other_numbers_stay() {
        for (name, has_children, expected) in [
            ("PostalAddress24", true, "PostalAddress"),
            ("Party38Choice", true, "PartyChoice"),
            ("Track2Data1Choice", true, "Track2DataChoice"),
            (
                "CorporateActionNotification002V06",
                true,
                "CorporateActionNotification",
            ),
            ("admi.002.001.01", true, "admi.002"),
            ("GroupHeader93__1", true, "GroupHeader"),
            ("ChargeBearerType1Code_SCT", false, "ChargeBearerTypeCode"),
            ("TR34Status1Code", false, "TR34StatusCode"),
            ("Max35Text", false, "Max35Text"),
            ("Max10NumberFraction2", false, "Max10NumberFraction2"),
            ("ISO8583ActionCode", false, "ISO8583ActionCode"),
            ("BaseOne14Rate", false, "BaseOne14Rate"),
        ] {
            assert_eq!(unnumbered(name, has_children), expected);
        }
    }

    #[test]
    fn only_a_year_dates_an_identifier() {
        assert_eq!(
            undated("AnyBICDec2014Identifier").unwrap(),
            "AnyBICIdentifier"
        );
        assert_eq!(undated("IBAN2007Identifier").unwrap(), "IBANIdentifier");
        assert_eq!(undated("UUIDv4Identifier"), None);
    }
}
