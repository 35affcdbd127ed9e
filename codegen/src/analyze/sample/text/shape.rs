//! Lexical spaces as patterns, to intersect with a type's own. They keep to the usual forms.

use venetian_runtime::internal::datatype::{
    Bound, Builtin, Datatype, Facets, Value, Variety, WhiteSpace,
};

const TOKEN: &str = r"(\S+( \S+)*)?";
const NCNAME: &str = r"[\i-[:]][\c-[:]]*";
const YEAR: &str = "([1-9][0-9]{3}|0[1-9][0-9]{2}|00[1-9][0-9]|000[1-9])";
const MONTH: &str = "(0[1-9]|1[0-2])";
const DAY: &str = "(0[1-9]|[12][0-9]|3[01])";
const TIME: &str = r"(([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?|24:00:00)";
const ZONE: &str = r"(Z|[+\-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))?";
const NUMBER: &str = r"([0-9]+(\.[0-9]*)?|\.[0-9]+)";

/// Patterns that the values of a type match, apart from its own.
pub(super) fn shapes(datatype: &Datatype) -> Vec<String> {
    let facets = datatype.facets();
    let bounds = [(&facets.min, false), (&facets.max, true)].into_iter();
    let ranges = bounds.filter_map(|(bound, is_max)| within(bound.as_ref()?, is_max));
    [shape(datatype)].into_iter().chain(ranges).collect()
}

/// A pattern for the decimals whose integer part is within the bound or equal to the bound's.
fn within(bound: &Bound, is_max: bool) -> Option<String> {
    const LONGEST: usize = 64;
    let Value::Decimal(number) = &bound.value else {
        return None;
    };
    let magnitude = number.abs();
    let whole = magnitude
        .as_str()
        .split('.')
        .next()
        .filter(|whole| whole.len() <= LONGEST)?;
    let is_ceiling = is_max != number.is_negative();
    let mut options = vec![whole.to_owned()];
    options.push(if is_ceiling {
        format!("[0-9]{{0,{}}}", whole.len() - 1)
    } else {
        format!("[1-9][0-9]{{{},}}", whole.len())
    });
    for (at, digit) in whole.char_indices() {
        let beyond = if is_ceiling {
            format!("[0-{digit}-[{digit}]]")
        } else {
            format!("[{digit}-9-[{digit}]]")
        };
        options.push(format!(
            "{}{beyond}[0-9]{{{}}}",
            &whole[..at],
            whole.len() - at - 1
        ));
    }
    let (sign, opposite) = if number.is_negative() {
        ("-", r"[^\-].*")
    } else {
        (r"\+?", "-.*")
    };
    let same_sign = format!(r"{sign}0*({})(\..*)?", options.join("|"));
    Some(if is_ceiling {
        format!("{same_sign}|{opposite}")
    } else {
        same_sign
    })
}

fn shape(datatype: &Datatype) -> String {
    match datatype.variety() {
        Variety::Atomic(builtin) => atomic(*builtin, datatype.facets()),
        Variety::List(item) => {
            let item = match item.variety() {
                Variety::Atomic(builtin) if builtin.primitive() != Builtin::String => shape(item),
                _ => r"\S+".into(),
            };
            let (min, max) = datatype.facets().lengths();
            let more = max.map(|max| {
                max.saturating_sub(1)
                    .min(min.saturating_add(64))
                    .to_string()
            });
            let optional = if min == 0 { "?" } else { "" };
            format!(
                "(({item})( ({item})){{{},{}}}){optional}",
                min.saturating_sub(1),
                more.unwrap_or_default()
            )
        }
        Variety::Union(_) => TOKEN.into(),
    }
}

fn atomic(builtin: Builtin, facets: &Facets) -> String {
    use Builtin::*;
    match builtin {
        AnySimpleType | String | NormalizedString | Token => match facets.white_space {
            WhiteSpace::Preserve => r"[\s\S]*",
            WhiteSpace::Replace => r"[\S ]*",
            WhiteSpace::Collapse => TOKEN,
        }
        .into(),
        Language => "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*".into(),
        NmToken => r"\c+".into(),
        Name => r"\i\c*".into(),
        NcName | Id | IdRef | Entity => NCNAME.into(),
        QName | Notation => format!("({NCNAME}:)?{NCNAME}"),
        AnyUri => {
            let part = r"([a-zA-Z0-9._~!$&'()*+,;=\-]|%[0-9A-F]{2})";
            let rest = format!("({part}|[:/?@])*");
            format!(r"([a-zA-Z][a-zA-Z0-9+.\-]*:{rest}|{part}*([/?]{rest})?)(#{rest})?")
        }
        Boolean => "true|false|1|0".into(),
        HexBinary => "([0-9A-Fa-f]{2})*".into(),
        Base64Binary => {
            "([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]([A-Za-z0-9+/][AEIMQUYcgkosw048]=|[AQgw]==))?".into()
        }
        Float | Double => format!(r"[+\-]?{NUMBER}([eE][+\-]?[0-9]+)?|-?INF|NaN"),
        Duration => {
            let (hours, minutes, seconds) = ("[0-9]+H", "[0-9]+M", r"[0-9]+(\.[0-9]+)?S");
            let time =
                format!("T({hours}({minutes})?({seconds})?|{minutes}({seconds})?|{seconds})");
            format!("-?P(([0-9]+Y([0-9]+M)?([0-9]+D)?|[0-9]+M([0-9]+D)?|[0-9]+D)({time})?|{time})")
        }
        DateTime => format!("{YEAR}-{MONTH}-{DAY}T{TIME}{ZONE}"),
        Date => format!("{YEAR}-{MONTH}-{DAY}{ZONE}"),
        Time => format!("{TIME}{ZONE}"),
        GYearMonth => format!("{YEAR}-{MONTH}{ZONE}"),
        GYear => format!("{YEAR}{ZONE}"),
        GMonthDay => format!("--{MONTH}-{DAY}{ZONE}"),
        GDay => format!("---{DAY}{ZONE}"),
        GMonth => format!("--{MONTH}{ZONE}"),
        _ => decimal(builtin, facets),
    }
}

fn decimal(builtin: Builtin, facets: &Facets) -> String {
    let up_to =
        |limit: Option<u64>| limit.map_or("*".into(), |limit| format!("{{0,{}}}", limit.min(64)));
    let (whole, fraction) = (up_to(facets.total_digits), up_to(facets.fraction_digits));
    let point = if builtin == Builtin::Decimal {
        format!(r"(\.[0-9]{fraction}0*)?")
    } else {
        String::new()
    };
    format!(r"[+\-]?0*[0-9]{whole}{point}")
}
