//! Cuts a row of a stored table into cells, without copying them.
//!
//! The cells of a list of fields (`input/cells.rs`) follow other rules: there, parentheses and braces also protect a
//! separator, and one space separates nothing.

/// A cell without the spaces and quotation marks round it.
#[inline]
pub(super) fn bare(cell: &[u8]) -> &[u8] {
    match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner.trim_ascii(),
        cell => cell,
    }
}

/// The cells of a line, between the separators outside quotation marks and square brackets. A space as separator means
/// any number of them.
pub(super) struct Cells<'a> {
    rest: Option<&'a [u8]>,
    separator: u8,
    /// Whether all marks and brackets so far were closed.
    pub(super) is_balanced: bool,
}

impl<'a> Cells<'a> {
    #[inline]
    pub(super) fn new(line: &'a [u8], separator: u8) -> Self {
        let text = if separator == b' ' {
            line.trim_ascii()
        } else {
            line
        };
        Self {
            rest: Some(text),
            separator,
            is_balanced: true,
        }
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let text = self.rest.take()?;
        // A note is the only cell of a text table with spaces in it, and two spaces end it.
        if self.separator == b' ' && text.starts_with(b"no class group:") {
            let end = memchr::memmem::find(text, b"  ");
            self.rest = end.map(|end| text[end..].trim_ascii_start());
            return Some(&text[..end.unwrap_or(text.len())]);
        }
        let mut is_quoted = false;
        let mut depth = 0usize;
        for (index, &byte) in text.iter().enumerate() {
            if byte == b'"' {
                is_quoted = !is_quoted;
                continue;
            }
            if is_quoted {
                continue;
            }
            if byte == self.separator && depth == 0 {
                let mut rest = &text[index + 1..];
                if byte == b' ' {
                    rest = rest.trim_ascii_start();
                }
                self.rest = Some(rest);
                return Some(&text[..index]);
            }
            depth += usize::from(byte == b'[');
            depth = depth.saturating_sub(usize::from(byte == b']'));
        }
        self.is_balanced = !is_quoted && depth == 0;
        Some(text)
    }
}
