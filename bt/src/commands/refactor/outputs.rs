//! The files that `bt refactor` writes once, when its last round is over.

use crate::pipeline::Call;
use bt_host::{OutputFile, Scratch};
use bt_project::OutputFolder;
use bt_stream::{Error, IoContext, Result, Stream};
use std::{
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
};

const DIFF_FLAG: &str = "--diff=";

pub struct Outputs {
    folder: OutputFolder,
    stream: Option<OutputFile>,
    /// bt-emit writes its diff in the scratch folder. It may run many times, and its standard output
    /// is not ours, so it must not open a pipe or a device that the user names.
    diff: Option<(OutputFile, Scratch)>,
}

impl Outputs {
    /// Refuses bad places before any work starts.
    pub fn claim(
        project: &Path,
        out: &Path,
        stream: Option<&Path>,
        diff: Option<&Path>,
    ) -> Result<Outputs> {
        let project = project.canonicalize().doing("read", project)?;
        let folder = OutputFolder::claim(out, &project)?;
        let claim = |path: &Path| -> Result<OutputFile> {
            let mut file = OutputFile::claim(path)?;
            folder.admit(&file, &project)?;
            bt_project::protect_folder(&project, &mut file)?;
            Ok(file)
        };
        let saved = stream.map(claim).transpose()?;
        let diff = diff.map(|path| -> Result<_> {
            let file = claim(path)?;
            stream.map_or(Ok(()), |stream| file.keep_off(stream, "the file of --stream"))?;
            file.keep_off_streams()?;
            Ok((file, Scratch::new()?))
        });
        let diff = diff.transpose()?;
        Ok(Outputs { folder, stream: saved, diff })
    }

    /// The calls, with bt-emit's diff sent to the scratch folder.
    pub fn redirect(&self, calls: &[Call]) -> Vec<Call> {
        let redirect = |arg: &OsString| match &self.diff {
            Some((_, scratch)) if arg.as_encoded_bytes().starts_with(DIFF_FLAG.as_bytes()) => {
                OsString::from_iter([DIFF_FLAG.as_ref(), draft(scratch).as_os_str()])
            }
            _ => arg.clone(),
        };
        let call = |call: &Call| Call {
            program: call.program.clone(),
            args: call.args.iter().map(redirect).collect(),
        };
        calls.iter().map(call).collect()
    }

    pub fn write(self, stream: &Stream) -> Result<()> {
        let write = |mut file: OutputFile, fill: &dyn Fn(OutputFile) -> Result<()>| {
            bt_project::protect_inputs(stream, &mut file)?;
            match self.folder.add(file, fill) {
                // A reader that has seen enough must not turn a negative verdict into success.
                Err(Error::ClosedPipe) => Ok(()),
                written => written,
            }
        };
        if let Some(file) = self.stream {
            write(file, &|file| file.write(|writer| stream.write(writer)))?;
        }
        if let Some((file, scratch)) = self.diff {
            let patch = fs::read(draft(&scratch)).doing("read", draft(&scratch))?;
            write(file, &|file| file.write_bytes(&patch))?;
        }
        Ok(())
    }
}

fn draft(scratch: &Scratch) -> PathBuf {
    scratch.path().join("change.patch")
}
