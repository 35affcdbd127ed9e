//! The codes of countries and their subdivisions.
//!
//! They are kept as text because the tables of `rust_iso3166` hold 40,000 pointers, which every
//! program would have to relocate at each start. A test keeps the two the same.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

/// Each country's subdivisions, with spaces between them.
static COUNTRIES: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
    let lines = include_str!("iso3166.txt")
        .lines()
        .filter(|line| !line.starts_with('#'));
    lines.filter_map(|line| line.split_at_checked(2)).collect()
});

static SUBDIVISIONS: LazyLock<FxHashSet<(&str, &str)>> = LazyLock::new(|| {
    let pairs = |(country, parts): (&&'static str, &&'static str)| {
        let country = *country;
        parts
            .split_ascii_whitespace()
            .map(move |part| (country, part))
    };
    COUNTRIES.iter().flat_map(pairs).collect()
});

pub(super) fn is_country(code: &str) -> bool {
    /// For each first letter, a bit for each second.
    static LETTERS: LazyLock<[u32; 26]> = LazyLock::new(|| {
        let mut rows = [0; 26];
        for (row, bit) in COUNTRIES.keys().filter_map(|code| place(code)) {
            rows[row] |= bit;
        }
        rows
    });
    place(code).is_some_and(|(row, bit)| LETTERS[row] & bit != 0)
}

#[inline]
fn place(code: &str) -> Option<(usize, u32)> {
    let &[first @ b'A'..=b'Z', second @ b'A'..=b'Z'] = code.as_bytes() else {
        return None;
    };
    Some((usize::from(first - b'A'), 1 << (second - b'A')))
}

pub(super) fn is_subdivision(code: &str) -> bool {
    code.split_once('-')
        .is_some_and(|pair| SUBDIVISIONS.contains(&pair))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_codes_are_those_of_the_crate() {
        assert_eq!(COUNTRIES.len(), rust_iso3166::ALL.len());
        for country in rust_iso3166::ALL {
            assert!(is_country(country.alpha2), "{}", country.alpha2);
        }
        let subdivisions = &rust_iso3166::iso3166_2::SUBDIVISION_MAP;
        assert_eq!(SUBDIVISIONS.len(), subdivisions.len());
        for code in subdivisions.keys() {
            assert!(is_subdivision(code), "{code}");
        }
    }
}
