//! Seeing which files any process opens or changes in some folders.

use std::{collections::BTreeSet, path::PathBuf};

#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Accesses {
    /// Files that were opened, and folders that were listed.
    pub opened: BTreeSet<PathBuf>,
    /// Files and folders that were made, written or removed.
    pub changed: BTreeSet<PathBuf>,
    /// There were more events than the kernel could hold.
    pub is_incomplete: bool,
}

/// Only Linux tells of opened files, so elsewhere there is no watch.
#[cfg(not(target_os = "linux"))]
pub enum AccessWatch {}

#[cfg(not(target_os = "linux"))]
impl AccessWatch {
    pub fn start(_folders: Vec<PathBuf>) -> Option<AccessWatch> {
        None
    }

    pub fn take(&self) -> Accesses {
        match *self {}
    }
}

#[cfg(target_os = "linux")]
pub use linux::AccessWatch;

#[cfg(target_os = "linux")]
mod linux {
    use super::Accesses;
    use std::{
        collections::HashMap,
        ffi::{CString, OsStr},
        fs::File,
        io::Read,
        os::{
            fd::{AsRawFd, FromRawFd},
            unix::ffi::OsStrExt,
        },
        path::PathBuf,
        sync::{Arc, Mutex, PoisonError},
        thread,
        time::Duration,
    };

    const CHANGES: u32 = libc::IN_CREATE | libc::IN_MODIFY | libc::IN_DELETE | libc::IN_MOVE;
    /// The kernel's queue is emptied this often, so that it does not overflow.
    const INTERVAL: Duration = Duration::from_millis(50);

    pub struct AccessWatch(Arc<Mutex<Queue>>);

    struct Queue {
        events: File,
        folders: HashMap<i32, PathBuf>,
        seen: Accesses,
    }

    impl AccessWatch {
        /// Watches what lies directly in these folders, unless the kernel's limits forbid it.
        pub fn start(folders: Vec<PathBuf>) -> Option<AccessWatch> {
            // SAFETY: the call takes no pointers, and a new descriptor has no other owner.
            let events = unsafe {
                let descriptor = libc::inotify_init1(libc::IN_NONBLOCK | libc::IN_CLOEXEC);
                (descriptor >= 0).then(|| File::from_raw_fd(descriptor))?
            };
            let watch = |folder: PathBuf| {
                let path = CString::new(folder.as_os_str().as_bytes()).ok()?;
                let wanted = libc::IN_OPEN | CHANGES;
                // SAFETY: the descriptor is open, and the path ends in a zero.
                let id =
                    unsafe { libc::inotify_add_watch(events.as_raw_fd(), path.as_ptr(), wanted) };
                (id >= 0).then_some((id, folder))
            };
            let folders = folders.into_iter().map(watch).collect::<Option<_>>()?;
            let queue = Arc::new(Mutex::new(Queue { events, folders, seen: Accesses::default() }));
            let shared = Arc::downgrade(&queue);
            thread::spawn(move || {
                while let Some(queue) = shared.upgrade() {
                    queue.lock().unwrap_or_else(PoisonError::into_inner).empty();
                    drop(queue);
                    thread::sleep(INTERVAL);
                }
            });
            Some(AccessWatch(queue))
        }

        /// All that has happened since the last call.
        pub fn take(&self) -> Accesses {
            let mut queue = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            queue.empty();
            std::mem::take(&mut queue.seen)
        }
    }

    impl Queue {
        fn empty(&mut self) {
            let mut buffer = vec![0; 1 << 16];
            while let Ok(length @ 1..) = self.events.read(&mut buffer) {
                let mut rest = &buffer[..length];
                // An event is its watch, its kind, a cookie, and the length of the name that follows.
                while let Some((head, tail)) = rest.split_first_chunk::<16>() {
                    let [id, kind, _, length] =
                        std::array::from_fn(|at| u32::from_ne_bytes(head.as_chunks().0[at]));
                    let (name, next) = tail.split_at(tail.len().min(length as usize));
                    let name = name.split(|byte| *byte == 0).next().unwrap_or_default();
                    self.add(id.cast_signed(), kind, OsStr::from_bytes(name));
                    rest = next;
                }
            }
        }

        fn add(&mut self, id: i32, kind: u32, name: &OsStr) {
            self.seen.is_incomplete |= kind & libc::IN_Q_OVERFLOW != 0;
            let Some(folder) = self.folders.get(&id) else { return };
            let path = if name.is_empty() { folder.clone() } else { folder.join(name) };
            if kind & libc::IN_OPEN != 0 {
                self.seen.opened.insert(path);
            } else if kind & CHANGES != 0 {
                self.seen.changed.insert(path);
            }
        }
    }
}
