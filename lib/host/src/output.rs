//! The one way to write a file that the user asked for.

use crate::{
    Scratch, cache_dir,
    files::{check_creatable, fingerprint, resolve},
    platform::{self, FileId},
    write_file,
};
use bt_stream::{Error, Fingerprint, IoContext, Result};
use std::{
    fmt::Display,
    fs::{self, File},
    io::{self, BufWriter, Read, Write},
    path::{Path, PathBuf},
};

const STREAM_START: &[u8] = br#"{"type":"stream","#;

/// A place that may be written. A file there appears whole or not at all, and keeps its mode. A
/// device, a pipe or an open descriptor is written to, and never replaced.
pub struct OutputFile {
    /// As the user gave it.
    name: PathBuf,
    path: PathBuf,
    /// The descriptor that the name stands for. Writing to it respects the shell's `>>`.
    open: Option<File>,
    /// Whether the cache is told what was written, so that a later run may replace it.
    is_remembered: bool,
}

impl OutputFile {
    /// Refuses a place that cannot be written, so that no slow work is done for it. A link is
    /// followed.
    pub fn claim(path: &Path) -> Result<OutputFile> {
        let open = platform::open_descriptor(path).transpose().doing("write", path)?;
        let place = if open.is_some() { path.to_owned() } else { resolve(path)? };
        OutputFile { name: path.to_owned(), path: place, open, is_remembered: false }.checked()
    }

    /// Claims a file whose name bt chose, in the user's folder. A link of that name is replaced,
    /// since the user did not name what it points at.
    pub fn claim_in(folder: &Path, name: &str) -> Result<OutputFile> {
        let path = resolve(folder)?.join(name);
        OutputFile { name: folder.join(name), path, open: None, is_remembered: false }.checked()
    }

    fn checked(self) -> Result<OutputFile> {
        if self.path.is_dir() || self.name.as_os_str().as_encoded_bytes().ends_with(b"/") {
            return Err(Error::input(format!("{} is a folder; name a file", self.name.display())));
        }
        if self.id().is_some() && self.id() == platform::input_file() {
            return Err(self.refusal("is this command's standard input"));
        }
        if self.replaced().is_some() {
            // A rename would not notice that the file is write-protected.
            platform::may_write(&self.path).doing("write", &self.name)?;
        }
        self.place().map_or(Ok(()), check_creatable)?;
        Ok(self)
    }

    /// The absolute path at which a file will appear. A device, a pipe or a descriptor has none.
    pub fn place(&self) -> Option<&Path> {
        let is_device =
            self.path.symlink_metadata().is_ok_and(|it| !it.is_file() && !it.is_symlink());
        (self.open.is_none() && !is_device).then_some(&self.path)
    }

    /// Refuses the place if it is `other` under any name, or if one lies in the other. `what` says
    /// what `other` is.
    pub fn keep_off(&self, other: &Path, what: impl Display) -> Result<()> {
        let other_id = other.metadata().ok().as_ref().map(FileId::of);
        if self.id().is_some() && self.id() == other_id {
            return Err(self.refusal(format_args!("is {what}")));
        }
        match self.place().zip(resolve(other).ok()) {
            Some((place, other)) if place == other => Err(self.refusal(format_args!("is {what}"))),
            Some((place, other)) if place.starts_with(&other) => {
                Err(self.refusal(format_args!("is inside {what}")))
            }
            Some((place, other)) if other.starts_with(place) => {
                Err(self.refusal(format_args!("would hold {what}")))
            }
            _ => Ok(()),
        }
    }

    /// Refuses to replace a saved stream, which may be reaching this command through a pipe.
    pub fn keep_off_streams(&self) -> Result<()> {
        if self.replaced().is_some() && is_saved_stream(&self.path) {
            return Err(self.refusal("is a saved stream"));
        }
        Ok(())
    }

    /// For a place among the user's own files: refuses to replace a file there, unless it is a saved
    /// stream or is as an earlier run left it. `what` says what else the file must be.
    pub fn replace_only_own(&mut self, what: impl Display) -> Result<()> {
        self.is_remembered = true;
        let is_as_left = || {
            let remembered = fs::read_to_string(self.memory().ok()?).ok()?;
            Some(remembered == fingerprint(&self.path).ok()?.to_string())
        };
        if self.replaced().is_none() || is_saved_stream(&self.path) || is_as_left() == Some(true) {
            return Ok(());
        }
        Err(self.refusal(format_args!("is {what}")))
    }

    /// The error for a place that must not be written.
    pub fn refusal(&self, cause: impl Display) -> Error {
        Error::input(format!("{} {cause}; choose another file to write", self.name.display()))
    }

    pub fn write(self, fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>) -> Result<()> {
        let staging = self.stage(fill)?;
        self.publish(staging)
    }

    pub fn write_bytes(self, bytes: &[u8]) -> Result<()> {
        OutputFile::write_all([(self, bytes)])
    }

    /// Writes files that belong together. None is replaced before all are complete.
    pub fn write_all(
        files: impl IntoIterator<Item = (OutputFile, impl AsRef<[u8]>)>,
    ) -> Result<()> {
        let mut staged = Vec::new();
        for (file, bytes) in files {
            staged.push((
                file.stage(|to| to.write_all(bytes.as_ref()).map_err(Error::writing))?,
                file,
            ));
        }
        staged.into_iter().try_for_each(|(staging, file)| file.publish(staging))
    }

    /// Writes the content beside its place. What has no place gets the content at once.
    fn stage(
        &self,
        fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
    ) -> Result<Option<Scratch>> {
        let Some(folder) = self.place().and_then(Path::parent) else {
            let open = || File::options().write(true).open(&self.path);
            let device = self.open.as_ref().map_or_else(open, File::try_clone);
            return self.pour(&device.doing("write", &self.name)?, fill).map(|()| None);
        };
        fs::create_dir_all(folder).doing("create", folder)?;
        let staging = Scratch::within(folder)?;
        let file = File::create(staged(&staging)).doing("write", &self.name)?;
        if let Some(old) = self.replaced() {
            platform::take_over_access(&staged(&staging), &old).doing("write", &self.name)?;
        }
        self.pour(&file, fill)?;
        // Some file systems report a full disk only now.
        file.sync_all().doing("write", &self.name)?;
        Ok(Some(staging))
    }

    fn pour(
        &self,
        file: &File,
        fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
    ) -> Result<()> {
        let mut writer = BufWriter::new(file);
        let written = fill(&mut writer).and_then(|()| writer.flush().map_err(Error::writing));
        written.map_err(|error| match error {
            Error::ClosedPipe if self.id() == platform::output_files().first().copied() => error,
            _ => Error::input(format!("{}: {error}", self.name.display())),
        })
    }

    fn publish(self, staging: Option<Scratch>) -> Result<()> {
        let Some(staging) = staging else { return Ok(()) };
        fs::rename(staged(&staging), &self.path).doing("write", &self.name)?;
        if self.is_remembered
            && let (Ok(memory), Ok(content)) = (self.memory(), fingerprint(&self.path))
        {
            // Without this note a later run refuses the file, which loses nothing.
            let _ = write_file(&memory, content.to_string().as_bytes());
        }
        Ok(())
    }

    /// The file that writing would replace.
    fn replaced(&self) -> Option<fs::Metadata> {
        self.place()?.symlink_metadata().ok().filter(fs::Metadata::is_file)
    }

    /// The identity of the file or pipe. A terminal, for one, can be both read and written.
    fn id(&self) -> Option<FileId> {
        let found: io::Result<_> =
            self.open.as_ref().map_or_else(|| self.path.symlink_metadata(), File::metadata);
        found.ok().filter(platform::is_file_or_pipe).as_ref().map(FileId::of)
    }

    fn memory(&self) -> Result<PathBuf> {
        let key = Fingerprint::of(self.path.as_os_str().as_encoded_bytes());
        Ok(cache_dir("written")?.join(key.to_string()))
    }
}

fn staged(staging: &Scratch) -> PathBuf {
    staging.path().join("output")
}

/// Whether a regular file starts as a stream does.
pub fn is_saved_stream(path: &Path) -> bool {
    let mut start = [0; STREAM_START.len()];
    File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == STREAM_START
}
