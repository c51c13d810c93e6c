//! A source file in memory.

use crate::encoding::Encoding;
use bt_stream::{Error, IoContext, Result};
use std::{fs, ops::Range, path::Path};
use tree_sitter::Node;

/// The largest source file that is read.
pub const MAX_FILE_BYTES: u64 = 64 << 20;

/// A decoded Java file.
///
/// It has two spellings: as written, and as the language reads it, with Unicode escapes replaced.
/// Syntax trees and edits use offsets into the second, and results are given in the first.
pub struct Source {
    encoding: Encoding,
    written: String,
    /// Absent when it equals `written`.
    translated: Option<String>,
    /// For the end of each escape, its offset in both spellings: (translated, written).
    escapes: Vec<(usize, usize)>,
    line_starts: Vec<usize>,
}

/// A line and a column, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// Replaces a range of a [`Source`]'s text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub range: Range<usize>,
    pub text: String,
}

impl Edit {
    pub fn insert(at: usize, text: impl Into<String>) -> Edit {
        Edit::replace(at..at, text)
    }

    pub fn replace(range: Range<usize>, text: impl Into<String>) -> Edit {
        Edit { range, text: text.into() }
    }
}

impl Source {
    /// Reads a file in the charset that Java calls `encoding`.
    pub fn read(path: &Path, encoding: &str) -> Result<Source> {
        Source::check_size(path, &path.display().to_string())?;
        Source::decode(fs::read(path).doing("read", path)?, encoding)
    }

    /// Refuses a file above the limit, calling it by the name that the user knows.
    pub fn check_size(path: &Path, name: &str) -> Result<()> {
        if fs::metadata(path).doing("read", path)?.len() > MAX_FILE_BYTES {
            let limit = MAX_FILE_BYTES >> 20;
            return Err(Error::input(format!(
                "{name} is larger than the limit of {limit} MiB for a source file; leave it out of the build"
            )));
        }
        Ok(())
    }

    pub fn decode(bytes: Vec<u8>, name: &str) -> Result<Source> {
        let encoding = Encoding::named(name, &bytes).ok_or_else(|| {
            Error::input(format!(
                "the encoding `{name}` is not supported; convert the sources to UTF-8"
            ))
        })?;
        let written = encoding.decode(bytes).ok_or_else(|| {
            Error::input(format!(
                "the file is not valid {name}; correct the project's source encoding"
            ))
        })?;
        let (translated, escapes) = translate(&written);
        Ok(Source { encoding, line_starts: line_starts(&written), written, translated, escapes })
    }

    /// The text as the language reads it.
    pub fn text(&self) -> &str {
        self.translated.as_deref().unwrap_or(&self.written)
    }

    pub fn text_of(&self, node: Node) -> &str {
        &self.text()[node.byte_range()]
    }

    /// The whole file as it was written.
    pub fn written(&self) -> &str {
        &self.written
    }

    /// A range of the text as it was written, for copying into an edit.
    pub fn spelling(&self, range: Range<usize>) -> &str {
        &self.written[self.written_offset(range.start)..self.written_offset(range.end)]
    }

    pub fn line(&self, offset: usize) -> usize {
        let offset = self.written_offset(offset);
        self.line_starts.partition_point(|start| *start <= offset)
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line(offset);
        let before = &self.written[self.line_starts[line - 1]..self.written_offset(offset)];
        Position { line, column: before.chars().count() + 1 }
    }

    /// The file's first line end, or `\n`.
    pub fn newline(&self) -> &'static str {
        match &self.written[..self.line_starts.get(1).copied().unwrap_or(0)] {
            line if line.ends_with("\r\n") => "\r\n",
            line if line.ends_with('\r') => "\r",
            _ => "\n",
        }
    }

    /// The file after the edits, which must not overlap. Those at one offset keep their order.
    pub fn apply(&self, edits: &[Edit]) -> String {
        self.apply_within(0..self.text().len(), edits)
    }

    /// A range of the file after the edits that start in it.
    pub fn apply_within(&self, range: Range<usize>, edits: &[Edit]) -> String {
        let mut edits: Vec<&Edit> = edits
            .iter()
            .filter(|edit| (range.start..=range.end).contains(&edit.range.start))
            .collect();
        edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
        let mut result = String::with_capacity(range.len() + edits.len() * 32);
        let mut done = range.start;
        for edit in edits {
            result.push_str(self.spelling(done..edit.range.start.max(done)));
            result.push_str(&edit.text);
            done = done.max(edit.range.end);
        }
        result + self.spelling(done..range.end.max(done))
    }

    /// Encodes text as this file is encoded.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        self.encoding.encode(text)
    }

    fn written_offset(&self, offset: usize) -> usize {
        match self.escapes[..self.escapes.partition_point(|(end, _)| *end <= offset)].last() {
            Some((translated, written)) => written + (offset - translated),
            None => offset,
        }
    }
}

fn line_starts(text: &str) -> Vec<usize> {
    let bytes = text.as_bytes();
    let ends_line =
        |at: usize| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
    std::iter::once(0)
        .chain((0..bytes.len()).filter(|at| ends_line(*at)).map(|at| at + 1))
        .collect()
}

/// Does the lexical steps that the grammars lack: Unicode escapes, a lone CR as a line end, and a
/// closing Ctrl-Z.
fn translate(written: &str) -> (Option<String>, Vec<(usize, usize)>) {
    if !written.contains("\\u")
        && !written.contains('\r')
        && !written.contains('\x1a')
        && !written.contains('\0')
    {
        return (None, Vec::new());
    }
    let mut text = String::with_capacity(written.len());
    let mut escapes = Vec::new();
    let mut rest = written;
    while let Some(at) = rest.find(['\\', '\r', '\x1a', '\0']) {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        if let Some((character, after)) = escaped(rest) {
            text.push(if character == '\r' { '\n' } else { character });
            rest = after;
            escapes.push((text.len(), written.len() - rest.len()));
            continue;
        }
        let (replacement, length) = match rest.as_bytes() {
            [b'\\', b'\\', ..] => ("\\\\", 2),
            [b'\\', ..] => ("\\", 1),
            [b'\r', b'\n', ..] => ("\r\n", 2),
            [b'\r', ..] => ("\n", 1),
            _ => (" ", 1),
        };
        text.push_str(replacement);
        rest = &rest[length..];
    }
    (Some(text + rest), escapes)
}

/// The character that an escape at the start of `text` stands for. Control characters and lone
/// surrogates can only occur in literals and comments, where the grammars prefer the escape.
fn escaped(text: &str) -> Option<(char, &str)> {
    fn unit(text: &str) -> Option<(u16, &str)> {
        let (digits, rest) =
            text.strip_prefix("\\u")?.trim_start_matches('u').split_at_checked(4)?;
        Some((u16::from_str_radix(digits, 16).ok()?, rest))
    }
    let (first, rest) = unit(text)?;
    match char::from_u32(first.into()) {
        Some(character) => (!character.is_control() || character.is_ascii_whitespace())
            .then_some((character, rest)),
        None => {
            let (second, rest) = unit(rest)?;
            Some((char::decode_utf16([first, second]).next()?.ok()?, rest))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn round_trip(bytes: &[u8], encoding: &str) -> Vec<u8> {
        let source = Source::decode(bytes.to_vec(), encoding).unwrap();
        source.encode(&source.apply(&[]))
    }

    #[test]
    fn unchanged_text_keeps_its_bytes_in_every_encoding() {
        let every_byte: Vec<u8> = (0..=255).collect();
        for encoding in ["UTF-8", "ISO-8859-1", "windows-1252", "Cp1252", "US-ASCII"] {
            assert_eq!(round_trip(&every_byte, encoding), every_byte, "{encoding}");
        }
        assert_eq!(round_trip(b"\xFF\xFEa\0\xE9\0", "UTF-16"), b"\xFF\xFEa\0\xE9\0");
        assert_eq!(round_trip(b"// \x95\x5C\n", "MS932"), b"// \x95\x5C\n");
    }

    #[test]
    fn a_character_outside_the_encoding_is_escaped() {
        let source = Source::decode(b"x".to_vec(), "ISO-8859-1").unwrap();
        assert_eq!(source.encode("é€"), b"\xE9\\u20ac");
    }

    #[test]
    fn edits_leave_unicode_escapes_as_written() {
        let source =
            Source::decode(br#"\u0069f (\uu00e9) s = "\\u0041";"#.to_vec(), "UTF-8").unwrap();
        assert_eq!(source.text(), r#"if (é) s = "\\u0041";"#);
        let at = source.text().find('s').unwrap();
        assert_eq!(source.apply(&[Edit::insert(at, "{")]), r#"\u0069f (\uu00e9) {s = "\\u0041";"#);
    }

    #[test]
    fn lines_end_with_lf_cr_or_both_but_not_with_an_escape() {
        let source = Source::decode(b"a\r\nb\rc\nd\\u000ae".to_vec(), "UTF-8").unwrap();
        assert_eq!(
            source.position(source.text().find('e').unwrap()),
            Position { line: 4, column: 8 }
        );
        assert_eq!(source.newline(), "\r\n");
    }

    #[test]
    fn an_unknown_encoding_is_named() {
        let error = Source::decode(Vec::new(), "EBCDIC-ish").err().unwrap();
        assert!(error.to_string().contains("`EBCDIC-ish` is not supported"));
    }
}
