//! The XSD type of each SDMX text type (SDMX-ML 2.1, section 3.3).

use crate::graph::Builtin;

#[derive(Clone, Copy)]
pub(crate) enum Base {
    Xsd(Builtin),
    /// The type of the common namespace that is named after the text type.
    Common,
}

pub(crate) const TEXT_TYPES: [(&str, Base); 39] = [
    ("String", Base::Xsd(Builtin::String)),
    ("Alpha", Base::Common),
    ("AlphaNumeric", Base::Common),
    ("Numeric", Base::Common),
    ("Boolean", Base::Xsd(Builtin::Boolean)),
    ("URI", Base::Xsd(Builtin::AnyUri)),
    ("BigInteger", Base::Xsd(Builtin::Integer)),
    ("Count", Base::Xsd(Builtin::Integer)),
    ("Long", Base::Xsd(Builtin::Long)),
    ("Integer", Base::Xsd(Builtin::Int)),
    ("Short", Base::Xsd(Builtin::Short)),
    ("Decimal", Base::Xsd(Builtin::Decimal)),
    ("InclusiveValueRange", Base::Xsd(Builtin::Decimal)),
    ("ExclusiveValueRange", Base::Xsd(Builtin::Decimal)),
    ("Incremental", Base::Xsd(Builtin::Decimal)),
    ("Float", Base::Xsd(Builtin::Float)),
    ("Double", Base::Xsd(Builtin::Double)),
    ("ObservationalTimePeriod", Base::Common),
    ("StandardTimePeriod", Base::Common),
    ("BasicTimePeriod", Base::Common),
    ("GregorianTimePeriod", Base::Common),
    ("GregorianYear", Base::Xsd(Builtin::GYear)),
    ("GregorianYearMonth", Base::Xsd(Builtin::GYearMonth)),
    ("GregorianDay", Base::Xsd(Builtin::Date)),
    ("ReportingTimePeriod", Base::Common),
    ("ReportingYear", Base::Common),
    ("ReportingSemester", Base::Common),
    ("ReportingTrimester", Base::Common),
    ("ReportingQuarter", Base::Common),
    ("ReportingMonth", Base::Common),
    ("ReportingWeek", Base::Common),
    ("ReportingDay", Base::Common),
    ("TimeRange", Base::Common),
    ("DateTime", Base::Xsd(Builtin::DateTime)),
    ("Month", Base::Xsd(Builtin::GMonth)),
    ("MonthDay", Base::Xsd(Builtin::GMonthDay)),
    ("Day", Base::Xsd(Builtin::GDay)),
    ("Time", Base::Xsd(Builtin::Time)),
    ("Duration", Base::Xsd(Builtin::Duration)),
];

/// The pattern that picks a family of periods out of all observational ones.
///
/// XSD 1.0 flattens a union of unions, so these families do not derive from
/// `ObservationalTimePeriodType` and cannot take its place in a restriction.
pub(super) fn period_pattern(text_type: &str) -> Option<&'static str> {
    Some(match text_type {
        "StandardTimePeriod" => "[^/]+",
        "BasicTimePeriod" => r"[0-9:+\-Z]+|.+[0-9]T[^/]+",
        "GregorianTimePeriod" => r"[0-9:+\-Z]+",
        "ReportingTimePeriod" => r".{4}\-[ASTQMWD].+",
        _ => return None,
    })
}
