//! How the main code differs from an earlier commit.

use crate::{Files, Subject, main_source, subject::module_of};
use bt_java::Source;
use bt_stream::Result;
use similar::{Algorithm, DiffTag, capture_diff_slices};
use std::{collections::BTreeSet, ops::Range};

/// The default is empty, as for a clean checkout.
#[derive(Default)]
pub struct Change {
    /// The revision, as the user named it.
    pub since: String,
    pub hunks: Vec<Hunk>,
}

/// Some neighbouring lines that differ in more than layout.
#[non_exhaustive]
pub struct Hunk {
    pub file: String,
    /// Counted from 1. It is empty where lines were only deleted.
    pub lines: Range<usize>,
    /// What stood there, with its line ends.
    pub before: String,
}

impl Change {
    pub fn read(subject: &Subject, since: Option<&str>) -> Result<Change> {
        let project = &subject.project;
        let written = project.modules.iter().flat_map(|module| module.main.written());
        let files = Vec::from_iter(BTreeSet::from_iter(written.map(|file| file.path.as_str())));
        let earlier = bt_project::earlier_contents(&project.root, &files, since)?;
        let mut hunks = Vec::new();
        for (file, bytes) in files.iter().zip(earlier.unwrap_or_default()) {
            let encoding = &module_of(project, file)?.main.encoding;
            let before = Source::decode(bytes.unwrap_or_default(), encoding);
            if let (Ok(before), Ok(now)) = (before, main_source(project, file)) {
                hunks.extend(hunks_of(file, before.written(), now.written(), now.newline()));
            }
        }
        Ok(Change { since: since.unwrap_or("HEAD").to_owned(), hunks })
    }

    /// The files that differ once some hunks, given by their indexes, are undone.
    pub fn undone(&self, subject: &Subject, hunks: &[usize]) -> Result<Files> {
        let mut files = Files::new();
        for file in BTreeSet::from_iter(hunks.iter().map(|hunk| &self.hunks[*hunk].file)) {
            let source = main_source(&subject.project, file)?;
            files.insert(file.clone(), source.encode(&self.undone_in(file, &source, hunks)));
        }
        Ok(files)
    }

    /// The text of one file then.
    pub fn undone_in(&self, file: &str, source: &Source, hunks: &[usize]) -> String {
        let mut lines = Vec::from_iter(source.written().split_inclusive('\n'));
        let own =
            self.hunks.iter().enumerate().filter(|(at, it)| hunks.contains(at) && it.file == file);
        for (_, hunk) in own.rev() {
            lines.splice(hunk.lines.start - 1..hunk.lines.end - 1, [hunk.before.as_str()]);
        }
        lines.concat()
    }
}

fn hunks_of(file: &str, before: &str, now: &str, newline: &str) -> Vec<Hunk> {
    let [old, new] = [before, now].map(|text| Vec::from_iter(text.lines()));
    let [old_words, new_words] =
        [&old, &new].map(|lines| Vec::from_iter(lines.iter().map(|it| it.trim())));
    let mut hunks = Vec::new();
    for (tag, was, is) in capture_diff_slices(Algorithm::Myers, &old_words, &new_words)
        .iter()
        .map(|it| it.as_tag_tuple())
    {
        // Lines that were edited in place are undone one by one.
        let parts: Vec<_> = match tag {
            DiffTag::Equal => Vec::new(),
            _ if was.len() == is.len() => was.zip(is).map(|(a, b)| (a..a + 1, b..b + 1)).collect(),
            _ => vec![(was, is)],
        };
        for (was, is) in parts {
            if !old_words[was.clone()]
                .iter()
                .chain(&new_words[is.clone()])
                .all(|line| is_remark(line))
            {
                let before = old[was].iter().flat_map(|line| [line, newline]).collect();
                hunks.push(Hunk { file: file.to_owned(), lines: is.start + 1..is.end + 1, before });
            }
        }
    }
    hunks
}

/// Whether a line is blank or a whole comment. One that opens or closes a comment may hide code.
fn is_remark(line: &str) -> bool {
    let is_whole = line
        .strip_prefix("/*")
        .is_some_and(|rest| rest.find("*/").is_some_and(|end| end + 2 == rest.len()));
    line.is_empty() || line.starts_with("//") || is_whole
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layout_and_comments_are_no_change_and_each_other_line_is_undone_by_itself() {
        let (before, now) = ("a\nb\nc\nd\ne\nf\n", "  a\r\n// why\r\nb\r\nC\r\nD\r\ne\r\n");
        let change = Change { since: String::new(), hunks: hunks_of("F", before, now, "\r\n") };
        assert_eq!(
            Vec::from_iter(change.hunks.iter().map(|it| it.lines.clone())),
            [4..5, 5..6, 7..7]
        );
        let source = Source::decode(now.into(), "UTF-8").unwrap();
        assert_eq!(
            change.undone_in("F", &source, &[1, 2]),
            "  a\r\n// why\r\nb\r\nC\r\nd\r\ne\r\nf\r\n"
        );
    }
}
