//! The edit of a mutant: writing it down, and applying it.

use bt_host::inside;
use bt_java::Source;
use bt_stream::{
    Error, Result,
    records::{Module, Mutant, Project},
};
use similar::TextDiff;
use std::ops::Range;

/// A source file of the main code, with offsets into its text as written.
pub(crate) struct MainFile {
    pub source: Source,
    line_starts: Vec<usize>,
}

impl MainFile {
    pub fn read(project: &Project, module: &Module, path: &str) -> Result<MainFile> {
        let source = Source::read(&inside(&project.copy(), path)?, &module.main.encoding)?;
        let text = source.written();
        let ends =
            text.match_indices(['\n', '\r']).filter(|(at, _)| !text[*at..].starts_with("\r\n"));
        let line_starts = [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect();
        Ok(MainFile { source, line_starts })
    }

    pub fn text(&self) -> &str {
        self.source.written()
    }

    pub fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|start| *start <= offset)
    }

    pub fn column(&self, offset: usize) -> usize {
        self.text()[self.line_starts[self.line(offset) - 1]..offset].chars().count() + 1
    }

    fn offset(&self, line: usize, column: usize) -> Option<usize> {
        let start = *self.line_starts.get(line.checked_sub(1)?)?;
        Some(start + self.text()[start..].char_indices().nth(column.checked_sub(1)?)?.0)
    }

    /// The hunk of a unified diff, without context, that replaces `range` by `after`.
    pub fn hunk(&self, range: &Range<usize>, after: &str) -> String {
        let (first, text) = (self.line(range.start), self.text());
        let start = self.line_starts[first - 1];
        let end = self.line_starts.get(self.line(range.end)).copied().unwrap_or(text.len());
        let (old, new) =
            (&text[start..end], [&text[start..range.start], after, &text[range.end..end]].concat());
        let diff = TextDiff::from_lines(old, &new);
        let mut hunk = format!(
            "@@ -{first},{} +{first},{} @@\n",
            diff.old_slices().len(),
            diff.new_slices().len()
        );
        for change in diff.iter_all_changes() {
            hunk += &format!("{}{}\n", change.tag(), change.value().trim_end_matches(['\r', '\n']));
        }
        hunk
    }
}

/// The module whose main code holds a mutant's file.
pub(crate) fn module_of<'p>(project: &'p Project, mutant: &Mutant) -> Result<&'p Module> {
    let holds =
        |module: &&Module| module.main.sources.iter().any(|source| source.path == mutant.file);
    project.modules.iter().find(holds).ok_or_else(|| {
        Error::input(format!(
            "the mutant `{}` is in {}, which is not a source of the main code; give its path from \
             the project's root",
            mutant.id, mutant.file
        ))
    })
}

/// The contents of a mutant's file with its edit made, in the file's encoding.
pub fn mutated_source(project: &Project, mutant: &Mutant) -> Result<Vec<u8>> {
    let refuse = |cause: &str| {
        Error::input(format!("{}:{}: the mutant `{}` {cause}", mutant.file, mutant.line, mutant.id))
    };
    let edit = mutant
        .edit
        .as_ref()
        .ok_or_else(|| refuse("changes nothing; give it an `edit` or a `class`"))?;
    let file = MainFile::read(project, module_of(project, mutant)?, &mutant.file)?;
    let text = file.text();
    let start =
        file.offset(mutant.line, edit.column).filter(|at| text[*at..].starts_with(&edit.before));
    let start = start.ok_or_else(|| {
        refuse(&format!(
            "expects `{}` at column {}; generate it again from these sources",
            edit.before, edit.column
        ))
    })?;
    Ok(file
        .source
        .encode(&[&text[..start], &edit.after, &text[start + edit.before.len()..]].concat()))
}
