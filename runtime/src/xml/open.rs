//! The elements whose end tags are still to come.

/// An ASCII name of fewer bytes is kept and compared at a fixed size, without a call or a loop.
pub(super) const SHORT: usize = 48;

struct Element {
    /// If it is short, the name and whatever followed it. Otherwise that is in `long_names`.
    short: Option<[u8; SHORT]>,
    length: usize,
    mark: usize,
    line: u64,
}

#[derive(Default)]
pub(super) struct Open {
    elements: Vec<Element>,
    long_names: Vec<u8>,
}

impl Open {
    #[inline]
    pub fn depth(&self) -> usize {
        self.elements.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.elements.is_empty()
    }

    /// Opens the element whose name is the first `length` bytes of `text`.
    /// `mark` is the height of the scope before its bindings.
    #[inline(always)]
    pub fn push(&mut self, text: &[u8], length: usize, is_ascii: bool, mark: usize, line: u64) {
        let short = text
            .first_chunk()
            .filter(|_| length < SHORT && is_ascii)
            .copied();
        if short.is_none() {
            self.long_names.extend_from_slice(&text[..length]);
        }
        self.elements.push(Element {
            short,
            length,
            mark,
            line,
        });
    }

    /// Closes the innermost element and gives its mark.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<usize> {
        let Element {
            short,
            length,
            mark,
            ..
        } = self.elements.pop()?;
        if short.is_none() {
            self.long_names.truncate(self.long_names.len() - length);
        }
        Some(mark)
    }

    /// The innermost element's name, and the line of its start tag.
    pub fn innermost(&self) -> (&[u8], u64) {
        let Some(Element {
            short,
            length,
            line,
            ..
        }) = self.elements.last()
        else {
            return (&[], 1);
        };
        match short {
            Some(short) => (&short[..*length], *line),
            None => (&self.long_names[self.long_names.len() - length..], *line),
        }
    }

    /// The name of the root, while it is open.
    pub fn outermost(&self) -> Option<&[u8]> {
        let Element { short, length, .. } = self.elements.first()?;
        let names = short.as_ref().map_or(&self.long_names[..], |short| short);
        names.get(..*length)
    }

    /// The length of the innermost name, if it is ASCII and `text` starts with it and `>`.
    pub fn closed_by(&self, text: &[u8]) -> Option<usize> {
        let (name, _) = self.innermost();
        let is_closed = text.strip_prefix(name)?.starts_with(b">");
        (is_closed && name.is_ascii()).then_some(name.len())
    }

    /// Like [`closed_by`](Self::closed_by), for a short name only.
    #[inline(always)]
    pub fn closed_by_short(&self, text: &[u8; SHORT]) -> Option<usize> {
        let Element { short, length, .. } = self.elements.last()?;
        let (name, after) = (short.as_ref()?, *text.get(*length)?);
        let mask: &[u8; SHORT] = MASKS[SHORT - length..].first_chunk()?;
        // Without a branch, this becomes vector code.
        let (mut differences, mut lane) = (0, 0);
        while lane < SHORT {
            differences |= (name[lane] ^ text[lane]) & mask[lane];
            lane += 1;
        }
        (differences == 0 && after == b'>').then_some(*length)
    }
}

/// Ones and then as many zeros, so that a stretch of it keeps the start of a short name.
const MASKS: &[u8] = [[0xff; SHORT], [0; SHORT]].as_flattened();
