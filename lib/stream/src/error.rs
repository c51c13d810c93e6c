//! What can go wrong, and the exit code that says so.

use std::{fmt, io, path::Path, process::ExitCode};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The exit codes of every command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Fine = 0,
    /// A negative answer: the suites differ, or no patch was found.
    Negative = 1,
    /// Bad usage or input.
    Input = 2,
    /// The project does not build or run.
    Project = 3,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        ExitCode::from(exit as u8)
    }
}

/// A reason to stop. Messages name the place, the cause and the way out.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    Input(String),
    Project(String),
    /// The stage before this one failed, and has already told the user why.
    Upstream {
        exit: Exit,
        message: String,
    },
    /// Nobody reads our output any more.
    ClosedPipe,
}

impl Error {
    pub fn input(message: impl Into<String>) -> Self {
        Error::Input(message.into())
    }

    pub fn project(message: impl Into<String>) -> Self {
        Error::Project(message.into())
    }

    pub fn exit(&self) -> Exit {
        match self {
            Error::Input(_) => Exit::Input,
            Error::Project(_) => Exit::Project,
            Error::Upstream { exit, .. } => *exit,
            Error::ClosedPipe => Exit::Fine,
        }
    }

    /// The error for a failed write to standard output.
    pub fn writing(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Error::ClosedPipe,
            _ => Error::input(format!("cannot write the output: {error}")),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Input(message) | Error::Project(message) | Error::Upstream { message, .. } => {
                f.write_str(message)
            }
            Error::ClosedPipe => f.write_str("the output was closed"),
        }
    }
}

impl std::error::Error for Error {}

/// Names the file in an I/O error: `fs::read(path).doing("read", path)?`.
pub trait IoContext<T> {
    fn doing(self, verb: &str, path: impl AsRef<Path>) -> Result<T>;
}

impl<T> IoContext<T> for io::Result<T> {
    fn doing(self, verb: &str, path: impl AsRef<Path>) -> Result<T> {
        self.map_err(|error| {
            let is_full =
                matches!(error.kind(), io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded);
            let way_out = if is_full { "; make room on that disk" } else { "" };
            Error::input(format!("cannot {verb} {}: {error}{way_out}", path.as_ref().display()))
        })
    }
}

/// A JSON error without its line, which is always 1.
pub(crate) fn cause(error: &serde_json::Error) -> String {
    error.to_string().replace(" at line 1 column ", " at column ")
}
