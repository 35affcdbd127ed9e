//! Finding kinds and versions in namespaces.

/// Text in which `?` stands for any character and `#` for a digit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Pattern(pub String);

impl Pattern {
    /// The first match, and what follows it.
    pub fn find<'t>(&self, text: &'t str) -> Option<(&'t str, &'t str)> {
        self.matches(text).next()
    }

    fn matches<'t>(&self, text: &'t str) -> impl Iterator<Item = (&'t str, &'t str)> {
        let tails = text.char_indices().map(|(at, _)| &text[at..]);
        tails.filter_map(|tail| Some(tail.split_at(self.length_in(tail)?)))
    }

    /// The length of a match at the start of a text.
    fn length_in(&self, text: &str) -> Option<usize> {
        let mut rest = text.chars();
        for wanted in self.0.chars() {
            let found = rest.next()?;
            let fits = match wanted {
                '?' => true,
                '#' => found.is_ascii_digit(),
                _ => found == wanted,
            };
            if !fits {
                return None;
            }
        }
        Some(text.len() - rest.as_str().len())
    }
}

/// A pattern and the number that follows it, such as `camt.053.001.07`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Version {
    stem: Pattern,
    pub number: u32,
}

impl Version {
    pub fn parse(text: &str) -> Option<Self> {
        let stem = text.trim_end_matches(|c: char| c.is_ascii_digit());
        let number = text[stem.len()..].parse().ok()?;
        let stem = Pattern(stem.to_owned());
        (!stem.0.is_empty()).then_some(Self { stem, number })
    }

    /// The number that a namespace has in the place of this version's.
    pub fn number_in(&self, namespace: &str) -> Option<u32> {
        self.stem.matches(namespace).find_map(|(_, rest)| {
            let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
            rest[..rest.len() - after.len()].parse().ok()
        })
    }
}
