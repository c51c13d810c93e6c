//! All that bt needs from Linux or macOS beyond the standard library.
//!
//! This is the module `bt_host::platform`. It is a crate of its own only because `bt_stream`, on
//! which `bt_host` depends, needs it too.

mod access;
mod descriptors;
mod files;
mod locale;
mod processes;
mod signals;

pub use access::{AccessWatch, Accesses};
pub use descriptors::open_descriptor;
pub use files::{
    FileId, allow, input_file, is_file_or_pipe, is_standard_output, may_write, output_files,
    path_from_bytes, pipe_id, room, runs, symlink, take_over_access,
};
pub use locale::names_files_in_utf8;
pub use processes::{
    Ending, end_with_us, guard_a_group, join_group, lead_a_group, pass_pipes, stop, wait,
};
pub use signals::on_interrupt;
