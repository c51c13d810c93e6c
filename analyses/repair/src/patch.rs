//! A patch as a unified diff.

use crate::{Patch, condition::Site};
use bt_java::{Edit, Position};
use bt_stream::{Result, records::Project};
use similar::TextDiff;

impl Patch {
    /// The diff in the bytes of its file, so that it applies whatever the encoding and line ends.
    pub fn bytes(&self, project: &Project) -> Result<Vec<u8>> {
        let position = Position { line: self.line, column: self.column };
        let site = Site::read(project, &self.file, position)?;
        let before = site.source.encode(site.source.written());
        Ok(unified(&self.file, &before, &site.source.encode(&site.patched(&self.after))))
    }
}

impl Site {
    /// The file's text with another condition.
    pub fn patched(&self, condition: &str) -> String {
        self.source.apply(&[Edit::replace(self.range.clone(), condition)])
    }
}

pub fn unified(file: &str, before: &[u8], after: &[u8]) -> Vec<u8> {
    // `patch` ends a name at a tab, which lets it hold spaces.
    let name = if file.contains(' ') { format!("{file}\t") } else { file.to_owned() };
    let mut diff = Vec::new();
    let changes = TextDiff::from_lines(before, after);
    // Writing to memory cannot fail.
    let _ = changes
        .unified_diff()
        .header(&format!("a/{name}"), &format!("b/{name}"))
        .to_writer(&mut diff);
    diff
}
