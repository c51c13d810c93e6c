//! A file that the user asked for, which appears whole or not at all.

use crate::Scratch;
use bt_stream::{Error, IoContext, Result};
use std::{
    fs::{self, File},
    io::{BufWriter, Write},
    path::{Path, PathBuf},
};

pub struct OutputFile(PathBuf);

impl OutputFile {
    /// Refuses a place that cannot be written, so that no slow work is done for it.
    pub fn claim(path: &Path) -> Result<OutputFile> {
        let path = path.canonicalize().or_else(|_| std::path::absolute(path)).doing("use", path)?;
        if path.is_dir() {
            return Err(Error::input(format!("{} is a folder; name a file", path.display())));
        }
        let file = OutputFile(path);
        if !file.is_device() {
            let existing = file.0.ancestors().skip(1).find(|folder| folder.exists());
            existing.map(Scratch::within).transpose()?;
        }
        Ok(file)
    }

    pub fn write(self, fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>) -> Result<()> {
        let write_to = |path: &Path| {
            let mut writer = BufWriter::new(File::create(path).doing("write", &self.0)?);
            let written = fill(&mut writer).and_then(|()| writer.flush().map_err(Error::writing));
            written.map_err(|error| Error::input(format!("{}: {error}", self.0.display())))
        };
        if self.is_device() {
            return write_to(&self.0);
        }
        let folder = self.0.parent().unwrap_or(&self.0);
        fs::create_dir_all(folder).doing("create", folder)?;
        let staging = Scratch::within(folder)?;
        let staged = staging.path().join("output");
        write_to(&staged)?;
        fs::rename(&staged, &self.0).doing("write", &self.0)
    }

    /// A terminal or a named pipe is written to, never replaced.
    fn is_device(&self) -> bool {
        self.0.exists() && !self.0.is_file()
    }
}
