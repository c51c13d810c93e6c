//! A patch as a unified diff.

use crate::Patch;
use bt_java::{Edit, Position, Source, unified_diff};
use bt_stream::{Error, Result, records::Project};
use std::ops::Range;

impl Patch {
    /// The diff in the bytes of its file, so that it applies whatever the encoding and line ends.
    pub fn bytes(&self, project: &Project) -> Result<Vec<u8>> {
        self.bytes_as(project, &self.file)
    }

    /// The same, with another path for the file.
    pub fn bytes_as(&self, project: &Project, path: &str) -> Result<Vec<u8>> {
        let source = bt_lab::main_source(project, &self.file)?;
        let after = replaced(&source, self.range(&source)?, &self.after);
        Ok(unified_diff(path, &source.encode(source.written()), &source.encode(&after)))
    }

    /// Where the code of `before` starts.
    pub fn start(&self, project: &Project) -> Result<Position> {
        let source = bt_lab::main_source(project, &self.file)?;
        Ok(source.position(self.range(&source)?.start))
    }

    /// The patch of an `if` has the place of that word, so its condition starts after a parenthesis.
    fn range(&self, source: &Source) -> Result<Range<usize>> {
        let text = source.text();
        let offsets = Vec::from_iter(text.char_indices().map(|(at, _)| at).chain([text.len()]));
        let is_before = |at: &usize| {
            let Position { line, column } = source.position(*at);
            (line, column) < (self.line, self.column)
        };
        let later = &offsets[offsets.partition_point(is_before)..];
        let fits = |start: &usize| source.spelling(*start..text.len()).starts_with(&self.before);
        let header = later.first().filter(|at| text[**at..].starts_with("if") && !fits(at));
        let skipped = header.and_then(|at| text[*at..].find('(')).map_or(0, |at| at + 1);
        let start = later.iter().skip(skipped).copied().find(fits).ok_or_else(|| {
            Error::input(format!(
                "{}:{}: the code to patch is not here; run bt-instrument again",
                self.file, self.line
            ))
        })?;
        let is_short =
            |end: &usize| *end < start || source.spelling(start..*end).len() < self.before.len();
        Ok(start..offsets[offsets.partition_point(is_short)])
    }
}

/// The whole lines of `source` that differ from `other`, and what `other` has in their place.
pub fn difference(source: &Source, other: &Source) -> (Range<usize>, String) {
    let [old, new] = [source, other].map(|it| Vec::from_iter(it.text().split_inclusive('\n')));
    let start = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
    let end = old[start..]
        .iter()
        .rev()
        .zip(new[start..].iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let length = |lines: &[&str]| lines.iter().map(|line| line.len()).sum::<usize>();
    let range = |lines: &[&str]| length(&lines[..start])..length(&lines[..lines.len() - end]);
    (range(&old), other.spelling(range(&new)).to_owned())
}

/// A file's text with other code in one range.
pub fn replaced(source: &Source, range: Range<usize>, code: &str) -> String {
    source.apply(&[Edit::replace(range, code)])
}
