//! What the stages need from the machine they run on, with nothing left behind.
//!
//! A [`Scratch`] folder and a [`Child`] process both go away when dropped, when this process is
//! interrupted, and (by the next run, or by the kernel) when it is killed. Every file that the user
//! asks for is an [`OutputFile`], and what bt remembers of a project is a [`Memo`].
//! [`Progress`], [`note`] and [`warn`] own standard error. All that
//! depends on the operating system is in [`platform`].

mod cache;
mod child;
mod embed;
mod files;
mod interrupt;
mod memo;
mod output;
mod progress;
mod room;
mod scratch;

pub use bt_platform as platform;
pub use cache::{cache_dir, cache_place};
pub use child::Child;
pub use embed::JSON_WRITER;
pub use files::{
    check_creatable, copy_tree, fingerprint, inside, on_path, remove_tree, replace_file, resolve,
    write_file,
};
pub use interrupt::{finish_on_interrupt, is_interrupted};
pub use memo::Memo;
pub use output::{OutputFile, is_saved_stream};
pub use progress::{Progress, note, warn};
pub use room::{check_room, check_writes};
pub use scratch::Scratch;

/// The number of jobs to run at once when the user names none.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
