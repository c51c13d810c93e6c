//! The results so far, kept in the cache so that an interrupted run can resume.

use crate::judge::Judged;
use bt_host::cache_dir;
use bt_stream::{Fingerprint, IoContext, Result};
use std::{
    collections::HashMap,
    fs::{self, File},
    io::Write,
    path::PathBuf,
    time::Duration,
};

/// A run that is not taken up again for this long is forgotten.
const KEPT: Duration = Duration::from_secs(14 * 24 * 60 * 60);

pub(crate) struct Journal {
    path: PathBuf,
    file: File,
    earlier: HashMap<String, Judged>,
}

impl Journal {
    /// `key` names all that the results depend on, so runs that share a journal can only agree.
    pub fn open(key: &str) -> Result<Journal> {
        let folder = cache_dir("journals")?;
        for entry in fs::read_dir(&folder).into_iter().flatten().flatten() {
            let age = entry.metadata().ok().and_then(|file| file.modified().ok()?.elapsed().ok());
            if Fingerprint::is_spelled_by(entry.file_name()) && age.is_some_and(|age| age > KEPT) {
                let _ = fs::remove_file(entry.path());
            }
        }
        let key = format!("{} {key}", env!("CARGO_PKG_VERSION"));
        let path = folder.join(Fingerprint::of(key.as_bytes()).to_string());
        let file = File::options().append(true).create(true).open(&path).doing("write", &path)?;
        let bytes = fs::read(&path).doing("read", &path)?;
        // The last line may have been cut off.
        let lines =
            bytes.split(|byte| *byte == b'\n').filter_map(|line| serde_json::from_slice(line).ok());
        let earlier = lines.map(|judged: Judged| (judged.0.id.clone(), judged)).collect();
        Ok(Journal { path, file, earlier })
    }

    pub fn recall(&mut self, id: &str) -> Option<Judged> {
        self.earlier.remove(id)
    }

    /// A result that cannot be saved is only run again.
    pub fn save(&mut self, judged: &Judged) {
        if let Ok(json) = serde_json::to_string(judged) {
            let _ = self.file.write_all(format!("\n{json}").as_bytes());
        }
    }

    pub fn discard(self) {
        let _ = fs::remove_file(self.path);
    }
}
