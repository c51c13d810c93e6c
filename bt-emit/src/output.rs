//! What bt-emit writes: the refactored project, and its diff.

use crate::refactoring::Refactoring;
use bt_host::{OutputFile, inside, warn, write_file};
use bt_java::unified_diff;
use bt_project::OutputFolder;
use bt_stream::{
    Result, Stream,
    records::{Notice, NoticeKind, Project},
};
use std::path::{Path, PathBuf};

/// The places that may be written.
pub struct Destination {
    folder: OutputFolder,
    diff: Option<OutputFile>,
}

impl Destination {
    pub fn claim(
        out: &Path,
        diff: Option<&Path>,
        project: &Project,
        input: &Stream,
    ) -> Result<Destination> {
        let folder = OutputFolder::claim_for(out, project)?;
        let mut diff = diff.map(OutputFile::claim).transpose()?;
        if let Some(file) = &mut diff {
            file.keep_off_streams()?;
            folder.admit(file, &project.root)?;
            bt_project::protect_inputs(input, file)?;
        }
        Ok(Destination { folder, diff })
    }

    /// `purpose` is a sentence for the folder's marker, on what its tests are for. The answer is the
    /// folder, and a notice if an earlier one was moved aside.
    pub fn write(
        self,
        project: &Project,
        refactoring: &Refactoring,
        purpose: &str,
    ) -> Result<(PathBuf, Option<Notice>)> {
        let dir = self.folder.path().to_owned();
        let kept = self.folder.write(&refactoring.licence, purpose, |empty| {
            lay_out(project, refactoring, empty)?;
            // After an edit, the copied files and the split ones would be of different states.
            bt_project::check_fresh(project)
        })?;
        let notice = kept.map(|kept| Notice {
            kind: NoticeKind::Other,
            subject: dir.display().to_string(),
            message: format!(
                "the earlier folder is moved to {}, because {}; remove it when you no longer need it",
                kept.place.display(),
                kept.reason
            ),
        });
        if let Some(notice) = &notice {
            warn(format_args!("bt-emit: {}: {}", notice.subject, notice.message));
        }
        if let Some(file) = self.diff {
            self.folder.add(file, |file| file.write_bytes(&diff(refactoring)))?;
        }
        Ok((dir, notice))
    }
}

/// Writes the refactored project into an empty folder.
fn lay_out(project: &Project, refactoring: &Refactoring, dir: &Path) -> Result<()> {
    bt_project::copy_sources(project, dir)?;
    refactoring.files.iter().try_for_each(|file| write_file(&inside(dir, &file.path)?, &file.after))
}

fn diff(refactoring: &Refactoring) -> Vec<u8> {
    let files = refactoring.files.iter();
    files.flat_map(|file| unified_diff(&file.path, &file.before, &file.after)).collect()
}
