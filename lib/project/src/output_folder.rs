//! The emitted folder, which appears whole or not at all, and takes none of the user's work with it
//! when it is replaced.

use crate::{
    git,
    marker::{self, Listing, MARKER, Marker},
    output_file,
    tree::{Tree, VERSION_CONTROL},
};
use bt_host::{
    OutputFile, Scratch, cache_place, check_creatable, is_saved_stream,
    platform::{FileId, input_file},
    resolve, write_file,
};
use bt_stream::{Error, IoContext, Result, records::Project};
use std::{
    fs,
    path::{Path, PathBuf},
};
use walkdir::WalkDir;

/// How the names of the files end that Maven and its usual plugins put directly into `target`.
const PRODUCTS: [&str; 10] = [
    ".jar",
    ".war",
    ".ear",
    ".class",
    ".exec",
    ".xml",
    "-bom.json",
    "rat.txt",
    "-cachefile",
    "-index",
];
const TAKEN: &str = "is among the files of the emitted project";

/// A place for an emitted project.
pub struct OutputFolder {
    /// As the user gave it.
    name: PathBuf,
    path: PathBuf,
}

/// An earlier folder that was moved aside, not deleted.
#[non_exhaustive]
pub struct Kept {
    pub place: PathBuf,
    /// Why bt could not delete it, as a clause.
    pub reason: String,
}

/// What an existing folder holds besides the files that bt and the build wrote.
#[derive(Default)]
struct Additions {
    repository: Option<PathBuf>,
    files: Vec<PathBuf>,
}

impl OutputFolder {
    /// Refuses a folder that bt must not replace. `project` is the folder that the user named.
    pub fn claim(out: &Path, project: &Path) -> Result<OutputFolder> {
        let folder = OutputFolder { name: out.to_owned(), path: resolve(out)? };
        if folder.path.starts_with(project) {
            return Err(folder.refusal("is inside the project, which is only read"));
        }
        folder.keep_off(project, "the project")?;
        if let Ok(cache) = cache_place() {
            folder.keep_off(&cache, "bt's cache")?;
        }
        folder.check_replaceable()?;
        check_creatable(&folder.path)?;
        Ok(folder)
    }

    /// The same, with all that a modelled project reads.
    pub fn claim_for(out: &Path, project: &Project) -> Result<OutputFolder> {
        let folder = OutputFolder::claim(out, &crate::named_folder(project))?;
        if folder.path.starts_with(&project.work) {
            return Err(folder.refusal("is inside a work folder, which bt removes when it is old"));
        }
        for library in output_file::libraries(project) {
            folder
                .keep_off(library, &format!("{}, which is on the class path", library.display()))?;
        }
        for (link, target) in crate::copy::tree_of(project).links() {
            folder.keep_off(&target, &format!("what {} points at", link.display()))?;
            if folder.path.starts_with(&target) {
                let link = link.display();
                return Err(folder.refusal(&format!("is inside the project, through {link}")));
            }
        }
        Ok(folder)
    }

    /// The absolute path, without links.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Has `fill` write an empty folder, marks that, and moves it into place. The marker starts with
    /// `licence`, since builds that check licence headers check it too, and quotes the sentence
    /// `purpose`.
    pub fn write(
        &self,
        licence: &str,
        purpose: &str,
        fill: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<Option<Kept>> {
        let parent = self.path.parent().unwrap_or(&self.path);
        fs::create_dir_all(parent).doing("create", parent)?;
        let staging = Scratch::within(parent)?;
        fill(staging.path())?;
        let written = list(staging.path())?;
        let header = format!(
            "{licence}bt-emit wrote this folder, and replaces it when given the same --out again.\n\
             {purpose}\n\
             If you add, change or commit a file here, bt-emit moves the folder aside first.\n"
        );
        let text = marker::text(&header, &self.path, &written);
        write_file(&staging.path().join(MARKER), text.as_bytes())?;
        // Something else may have appeared there in the meantime.
        self.check_replaceable()?;
        let kept = staging.publish_keeping(&self.path, |old| self.reason_to_keep(old, &written))?;
        Ok(kept.map(|(place, reason)| Kept { place, reason }))
    }

    /// Refuses a file for [`OutputFolder::add`] that would collide with the copy of `project`.
    pub fn admit(&self, file: &OutputFile, project: &Path) -> Result<()> {
        let Some(place) = file.place() else { return Ok(()) };
        if self.path.starts_with(place) {
            return Err(file.refusal("is the folder of --out, or would hold it"));
        }
        let is_taken = |relative: &Path| {
            let original = project.join(relative);
            output_file::is_reserved(&relative.to_string_lossy())
                || original.exists() && !(original.is_file() && is_saved_stream(&original))
        };
        if place.strip_prefix(&self.path).is_ok_and(is_taken) {
            return Err(file.refusal(TAKEN));
        }
        Ok(())
    }

    /// Writes one more file after the folder. If it lies in the folder, it joins the marker's list.
    pub fn add(
        &self,
        file: OutputFile,
        write: impl FnOnce(OutputFile) -> Result<()>,
    ) -> Result<()> {
        let inside = file.place().and_then(|place| place.strip_prefix(&self.path).ok());
        let Some(relative) = inside.map(Path::to_owned) else { return write(file) };
        let (path, marker) = (self.path.join(&relative), self.path.join(MARKER));
        if path.symlink_metadata().is_ok() {
            return Err(file.refusal(TAKEN));
        }
        write(file)?;
        let mut text = fs::read(&marker).doing("read", &marker)?;
        text.extend(marker::line(&marker::spelled(&relative), &marker::content(&path)?).bytes());
        OutputFile::claim(&marker)?.write_bytes(&text)
    }

    fn refusal(&self, cause: &str) -> Error {
        Error::input(format!("--out {} {cause}; choose another folder", self.name.display()))
    }

    fn keep_off(&self, other: &Path, what: &str) -> Result<()> {
        if resolve(other).is_ok_and(|other| other.starts_with(&self.path)) {
            return Err(self.refusal(&format!("holds {what}")));
        }
        Ok(())
    }

    fn check_replaceable(&self) -> Result<()> {
        let dir = &self.path;
        if !dir.exists() {
            return Ok(());
        } else if !dir.is_dir() {
            return Err(self.refusal("is a file"));
        } else if is_empty(dir)? {
            return Ok(());
        }
        let cause = match Marker::read(dir) {
            None => "is not empty, and bt-emit did not write it".to_owned(),
            Some(Marker::Stray(folder)) => format!(
                "is not empty, and bt-emit did not write it: its {MARKER} was written for {folder}"
            ),
            Some(_) => match additions(dir, &Listing::new()).repository {
                None => return Ok(()),
                Some(found) => {
                    format!("holds the repository {}, which bt did not make", found.display())
                }
            },
        };
        Err(self.refusal(&cause))
    }

    /// Why the earlier folder, which now lies at `old`, must not be deleted.
    fn reason_to_keep(&self, old: &Path, successor: &Listing) -> Option<String> {
        if is_empty(old).is_ok_and(|is_empty| is_empty) {
            return None;
        }
        let marker = Marker::read_for(old, &self.path);
        let own = if let Some(Marker::Own(files)) = &marker { Some(files) } else { None };
        // Without a list, only the files that the new folder has too are known to be no loss.
        let Additions { repository, files } = additions(old, own.unwrap_or(successor));
        let (commits, files): (Vec<_>, Vec<_>) =
            files.into_iter().chain(repository).partition(|file| git::is_in_stand_in(file));
        if files.is_empty() && commits.is_empty() {
            return None;
        }
        Some(match (own, &files[..]) {
            (None, _) => {
                "an earlier release wrote it, so bt cannot tell whether you changed it".into()
            }
            (_, []) => "its Git repository has new commits or other changes".into(),
            (_, [file]) => format!("{} was added or changed there", file.display()),
            (_, [file, others @ ..]) => {
                format!("{} and {} more were added or changed there", file.display(), others.len())
            }
        })
    }
}

fn is_empty(dir: &Path) -> Result<bool> {
    Ok(fs::read_dir(dir).doing("read", dir)?.next().is_none())
}

fn list(dir: &Path) -> Result<Listing> {
    let mut files = Listing::new();
    for entry in WalkDir::new(dir) {
        let entry = entry.map_err(std::io::Error::from).doing("read", dir)?;
        if !entry.file_type().is_dir() {
            let relative = entry.path().strip_prefix(dir).unwrap_or(entry.path());
            files.insert(marker::spelled(relative), marker::content(entry.path())?);
        }
    }
    Ok(files)
}

/// Compares a folder with the files that bt wrote. What cannot be read counts as the user's.
fn additions(dir: &Path, written: &Listing) -> Additions {
    let (tree, input) = (Tree::new(dir), input_file());
    let mut found = Additions::default();
    let mut build_output: Option<PathBuf> = None;
    for entry in WalkDir::new(dir).min_depth(1).sort_by_file_name() {
        let path = entry.as_ref().map_or_else(|error| error.path().unwrap_or(dir), |it| it.path());
        let relative = path.strip_prefix(dir).unwrap_or(path).to_owned();
        let Ok(entry) = &entry else {
            found.files.push(relative);
            continue;
        };
        let is_repository = VERSION_CONTROL.iter().any(|name| entry.file_name() == *name)
            && !git::is_in_stand_in(&relative)
            && !git::points_to_stand_in(path);
        let is_built = build_output.as_ref().is_some_and(|output| relative.starts_with(output));
        let listed = written.get(&marker::spelled(&relative));
        let is_ours = || match listed {
            Some(written) => marker::content(path).is_ok_and(|now| now == *written),
            None => build_output.as_ref().is_some_and(|output| is_product(output, &relative)),
        };
        let is_input = || entry.metadata().is_ok_and(|it| Some(FileId::of(&it)) == input);
        if is_repository && is_built {
            // A test may have made it, which is no reason to refuse the folder.
            found.files.push(relative);
        } else if is_repository {
            found.repository.get_or_insert(relative);
        } else if entry.file_type().is_dir() {
            if !is_built && tree.is_made_by_build(&relative) {
                build_output = Some(relative);
            }
        } else if relative != Path::new(MARKER)
            && !git::is_index_of_stand_in(&relative)
            && (!is_ours() || is_input())
        {
            found.files.push(relative);
        }
    }
    found
}

/// Whether a build made this file in its folder `output`. People put files of their own at the top
/// of that folder, so only the kinds that builds leave there count.
fn is_product(output: &Path, file: &Path) -> bool {
    let Ok(below) = file.strip_prefix(output) else { return false };
    let is_hidden =
        |path: &Path| path.file_name().is_some_and(|it| it.as_encoded_bytes()[0] == b'.');
    below.iter().count() > 1
        || is_hidden(output)
        || is_hidden(below)
        || PRODUCTS.iter().any(|end| below.to_string_lossy().ends_with(end))
}
