//! All that bt needs from Linux or macOS beyond the standard library.
//!
//! This is the module `bt_host::platform`. It is a crate of its own only because `bt_stream`, on
//! which `bt_host` depends, needs it too.

mod files;
mod processes;
mod signals;

pub use files::{FileId, allow, output_files, path_from_bytes, pipe_id, runs, symlink};
pub use processes::{Ending, end_with_us, lead_a_group, pass_pipes, stop, wait};
pub use signals::on_interrupt;
