//! The grammar of XSD 1.0, appendix F.

use rustc_hash::FxHashMap;

use super::Expression;
use super::class::Class;

/// How deep groups and class subtractions may nest.
const DEPTH_LIMIT: usize = 100;

/// Numbers the distinct classes of a pattern, unless the pattern is only being checked.
struct Classes(Option<FxHashMap<Class, usize>>);

impl Classes {
    fn node(&mut self, class: Class) -> Expression {
        Expression::Class(self.0.as_mut().map_or(0, |numbers| {
            let next = numbers.len();
            *numbers.entry(class).or_insert(next)
        }))
    }

    fn into_list(self) -> Vec<Class> {
        let mut list: Vec<_> = self.0.into_iter().flatten().collect();
        list.sort_unstable_by_key(|(_, index)| *index);
        list.into_iter().map(|(class, _)| class).collect()
    }
}

/// Checks a pattern, and gives its size with the counts written out.
pub(super) fn size(source: &str) -> Result<u64, String> {
    parse(source, &mut Classes(None)).map(|root| root.size())
}

/// The tree and the classes of a pattern that [`size`] has accepted. Any other matches nothing.
pub(super) fn tree(source: &str) -> (Expression, Vec<Class>) {
    let mut classes = Classes(Some(FxHashMap::default()));
    let root = parse(source, &mut classes).unwrap_or_else(|_| classes.node(Class::Ranges(&[])));
    (root, classes.into_list())
}

fn parse(source: &str, classes: &mut Classes) -> Result<Expression, String> {
    let mut parser = Parser {
        rest: source,
        classes,
    };
    let parsed = parser.choice(0).and_then(|node| match parser.next() {
        None => Ok(node),
        Some(_) => Err("`)` closes no group".into()),
    });
    parsed.map_err(|problem| {
        let read = source[..source.len() - parser.rest.len()].chars().count();
        format!("{problem} (at character {read})")
    })
}

struct Parser<'a> {
    rest: &'a str,
    classes: &'a mut Classes,
}

enum Escape {
    Single(char),
    Multiple(Class),
}

impl Parser<'_> {
    fn next(&mut self) -> Option<char> {
        let mut chars = self.rest.chars();
        let next = chars.next();
        self.rest = chars.as_str();
        next
    }

    fn eat(&mut self, expected: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(expected) else {
            return false;
        };
        self.rest = rest;
        true
    }

    fn choice(&mut self, depth: usize) -> Result<Expression, String> {
        check_depth(depth)?;
        let mut branches = vec![self.branch(depth)?];
        while self.eat("|") {
            branches.push(self.branch(depth)?);
        }
        Ok(unwrapped(branches, Expression::Choice))
    }

    fn branch(&mut self, depth: usize) -> Result<Expression, String> {
        let mut pieces = Vec::new();
        while !self.rest.starts_with(['|', ')'])
            && let Some(first) = self.next()
        {
            let atom = self.atom(first, depth)?;
            pieces.push(match self.quantifier()? {
                None => atom,
                Some((min, max)) => Expression::Repeat {
                    node: Box::new(atom),
                    min,
                    max,
                },
            });
        }
        Ok(unwrapped(pieces, Expression::Sequence))
    }

    fn atom(&mut self, first: char, depth: usize) -> Result<Expression, String> {
        let class = match first {
            '(' => {
                let group = self.choice(depth + 1)?;
                if !self.eat(")") {
                    return Err("a group is not closed".into());
                }
                return Ok(group);
            }
            '[' => self.class(depth + 1)?,
            '.' => Class::dot(),
            '\\' => match self.escape()? {
                Escape::Single(c) => Class::single(c),
                Escape::Multiple(class) => class,
            },
            '?' | '*' | '+' | '{' => return Err(format!("`{first}` has nothing to repeat")),
            ']' | '}' => return Err(must_escape(first)),
            c => Class::single(c),
        };
        Ok(self.classes.node(class))
    }

    fn quantifier(&mut self) -> Result<Option<(u32, Option<u32>)>, String> {
        Ok(if self.eat("?") {
            Some((0, Some(1)))
        } else if self.eat("*") {
            Some((0, None))
        } else if self.eat("+") {
            Some((1, None))
        } else if self.eat("{") {
            Some(self.quantity()?)
        } else {
            None
        })
    }

    fn quantity(&mut self) -> Result<(u32, Option<u32>), String> {
        let min = self.count();
        let max = if self.eat(",") { self.count() } else { min };
        let Some(min) = min.filter(|_| self.eat("}")) else {
            return Err("a count is written `{n}`, `{n,}` or `{n,m}`".into());
        };
        match max {
            Some(max) if max < min => Err(format!("the count {{{min},{max}}} runs backwards")),
            _ => Ok((min, max)),
        }
    }

    fn count(&mut self) -> Option<u32> {
        let length = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.rest.split_at(length);
        self.rest = rest;
        // A count that overflows is past the size limit in any case.
        (length > 0).then(|| digits.parse().unwrap_or(u32::MAX))
    }

    fn escape(&mut self) -> Result<Escape, String> {
        let letter = self.next().ok_or("the pattern ends in `\\`")?;
        Ok(match letter {
            'n' => Escape::Single('\n'),
            'r' => Escape::Single('\r'),
            't' => Escape::Single('\t'),
            'p' => Escape::Multiple(self.property()?),
            'P' => Escape::Multiple(self.property()?.negated()),
            _ if r"\|.?*+(){}-[]^".contains(letter) => Escape::Single(letter),
            _ => match Class::escape(letter) {
                Some(class) => Escape::Multiple(class),
                None => return Err(format!("XSD has no escape `\\{letter}`")),
            },
        })
    }

    fn property(&mut self) -> Result<Class, String> {
        let braced = self.rest.strip_prefix('{');
        let (name, rest) = braced
            .and_then(|inner| inner.split_once('}'))
            .ok_or("a category is written `\\p{Name}`")?;
        self.rest = rest;
        Class::property(name).ok_or_else(|| format!("`{name}` is no Unicode category or block"))
    }

    /// Reads what follows `[`.
    fn class(&mut self, depth: usize) -> Result<Class, String> {
        check_depth(depth)?;
        let negated = self.eat("^");
        let mut parts = vec![self.range(true)?];
        while !self.at_group_end() {
            parts.push(self.range(false)?);
        }
        let mut class = unwrapped(parts, Class::Union);
        if negated {
            class = class.negated();
        }
        if self.eat("-[") {
            class = Class::Difference(Box::new(class), Box::new(self.class(depth + 1)?));
        }
        if !self.eat("]") {
            return Err("a subtraction must end its class".into());
        }
        Ok(class)
    }

    fn at_group_end(&self) -> bool {
        ends_group(self.rest)
    }

    fn range(&mut self, is_first: bool) -> Result<Class, String> {
        if self.eat("-") {
            if is_first || self.at_group_end() {
                return Ok(Class::single('-'));
            }
            return Err(must_escape('-'));
        }
        let first = match self.class_character()? {
            Escape::Single(first) => first,
            Escape::Multiple(class) => return Ok(class),
        };
        let after_dash = self.rest.strip_prefix('-');
        match after_dash.filter(|rest| !rest.starts_with('[') && !ends_group(rest)) {
            Some(rest) => self.rest = rest,
            None => return Ok(Class::single(first)),
        }
        match self.class_character()? {
            Escape::Single(last) if first <= last => Ok(Class::Range(first, last)),
            Escape::Single(last) => Err(format!("the range `{first}-{last}` runs backwards")),
            Escape::Multiple(_) => Err("a range must end in a single character".into()),
        }
    }

    fn class_character(&mut self) -> Result<Escape, String> {
        match self.next().ok_or("a class is not closed")? {
            '\\' => self.escape(),
            c @ ('[' | ']' | '-') => Err(must_escape(c)),
            c => Ok(Escape::Single(c)),
        }
    }
}

fn ends_group(rest: &str) -> bool {
    rest.starts_with(']') || rest.starts_with("-[")
}

fn must_escape(c: char) -> String {
    format!("`{c}` must be written `\\{c}` here")
}

fn check_depth(depth: usize) -> Result<(), String> {
    if depth > DEPTH_LIMIT {
        return Err(format!("it nests deeper than the limit of {DEPTH_LIMIT}"));
    }
    Ok(())
}

/// The only item, or else all of them wrapped.
fn unwrapped<T>(items: Vec<T>, wrap: fn(Vec<T>) -> T) -> T {
    <[T; 1]>::try_from(items).map_or_else(wrap, |[only]| only)
}
