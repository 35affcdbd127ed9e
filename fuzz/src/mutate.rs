//! Mutations that mostly keep XML and TOML well-formed, so that inputs get past the syntax.

use std::ops::Range;

use fastrand::Rng;

const VALUES: &str = "|0|1|2|-1|3|300|4294967296|18446744073709551615|unbounded|true|#all|##other|##local|lax|skip|\
    required|prohibited|qualified|extension|xs:anyType|xs:anySimpleType|xs:ID|xs:IDREF|xs:QName|xs:date|xs:decimal|\
    xs:NMTOKENS|xs:duration|xs:float|.|*|.//*|@*|é|a b|0..*|2..1";

const ATTRIBUTES: &str = "minOccurs maxOccurs nillable abstract mixed default fixed block final use form type \
    substitutionGroup namespace processContents xsi:nil xsi:type xmlns";

const PARTS: &[&str] = &[
    "<xs:sequence><xs:element name=\"e\"/></xs:sequence>",
    "<xs:choice maxOccurs=\"3\"><xs:element name=\"f\" type=\"xs:int\"/></xs:choice>",
    "<xs:choice/>",
    "<xs:any namespace=\"##other\"/>",
    "<xs:anyAttribute/>",
    "<xs:element name=\"r\" type=\"T\"/>",
    "<xs:attribute name=\"a\" type=\"xs:string\"/>",
    "<xs:enumeration value=\"1\"/>",
    "<xs:pattern value=\"\\d+\"/>",
    "<xs:minLength value=\"2\"/>",
    "<xs:maxExclusive value=\"9\"/>",
    "<xs:key name=\"k\"><xs:selector xpath=\".//*\"/><xs:field xpath=\"@a\"/></xs:key>",
    "<![CDATA[x]]>",
    "<!--x-->",
    "&#x20;",
];

/// Changes an element, a line or a quoted value, or else leaves it to libFuzzer.
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let mut rng = Rng::with_seed(seed.into());
    let text = str::from_utf8(&data[..size])
        .ok()
        .filter(|_| rng.u8(..4) > 0);
    match text.and_then(|text| edit(text, &mut rng)) {
        Some(text) if text.len() <= max_size => {
            data[..text.len()].copy_from_slice(text.as_bytes());
            text.len()
        }
        _ => libfuzzer_sys::fuzzer_mutate(data, size, max_size),
    }
}

fn edit(text: &str, rng: &mut Rng) -> Option<String> {
    let (parts, values) = (parts(text), values(text));
    let mut part = || rng.choice(&parts).cloned();
    let (one, other) = (part()?, part()?);
    let value = match rng.choice(&values).filter(|_| rng.bool()) {
        Some(range) => &text[range.clone()],
        None => rng.choice(VALUES.split('|').collect::<Vec<_>>())?,
    };
    let inside = text[one.clone()]
        .find('>')
        .map_or(one.start, |at| one.start + at + 1);
    let (range, new) = match rng.u8(..8) {
        0 => (one, String::new()),
        1 => (one, text[other].to_owned()),
        2 => (one.end..one.end, text[other].to_owned()),
        3 => (inside..inside, text[other].to_owned()),
        4 => (inside..inside, (*rng.choice(PARTS)?).to_owned()),
        5 => {
            let at = one.start + text[one].find([' ', '/', '>'])?;
            let name = rng.choice(ATTRIBUTES.split(' ').collect::<Vec<_>>())?;
            (at..at, format!(" {name}=\"{value}\""))
        }
        _ => (rng.choice(&values)?.clone(), value.to_owned()),
    };
    Some(format!(
        "{}{new}{}",
        &text[..range.start],
        &text[range.end..]
    ))
}

/// The elements of a text, or its lines if it has none.
pub fn parts(text: &str) -> Vec<Range<usize>> {
    let (mut parts, mut open) = (Vec::new(), Vec::new());
    for (start, _) in text.match_indices('<') {
        let Some(length) = text[start..].find('>') else {
            break;
        };
        let (tag, end) = (&text[start..start + length], start + length + 1);
        if tag.starts_with("</") {
            parts.extend(open.pop().map(|start| start..end));
        } else if tag.ends_with('/') {
            parts.push(start..end);
        } else if !tag.starts_with("<?") && !tag.starts_with("<!") {
            open.push(start);
        }
    }
    if parts.is_empty() {
        let ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
        parts.extend(ends.windows(2).map(|pair| pair[0]..pair[1]));
    }
    parts
}

fn values(text: &str) -> Vec<Range<usize>> {
    let quotes: Vec<usize> = text.match_indices('"').map(|(at, _)| at).collect();
    quotes
        .chunks_exact(2)
        .map(|pair| pair[0] + 1..pair[1])
        .collect()
}
