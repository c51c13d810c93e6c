//! Child processes that cannot be orphaned.

use crate::interrupt::{Running, leftovers};
use std::{
    io,
    ops::{Deref, DerefMut},
    os::unix::process::CommandExt,
    process::{self, Command},
    sync::{LazyLock, mpsc},
    thread,
};

/// A process that ends when this is dropped.
pub struct Child(process::Child, Running);

type Request = (Command, mpsc::Sender<io::Result<process::Child>>);

/// Linux kills a child when the *thread* that started it ends, so one lasting thread starts all.
static SPAWNER: LazyLock<mpsc::Sender<Request>> = LazyLock::new(|| {
    let (sender, requests) = mpsc::channel::<Request>();
    thread::spawn(move || {
        for (mut command, reply) in requests {
            let _ = reply.send(command.spawn());
        }
    });
    sender
});

impl Child {
    /// Starts `command` in a group of its own, all of which is killed in the end. Its standard
    /// input must not be the terminal.
    pub fn spawn(mut command: Command) -> io::Result<Child> {
        command.process_group(0);
        Child::start(command, libc::SIGKILL, Running::Group)
    }

    /// Starts one of bt's own commands. It shares our terminal, and in the end is asked to stop, so
    /// that it can clean up.
    pub fn spawn_stage(command: Command) -> io::Result<Child> {
        Child::start(command, libc::SIGTERM, Running::Stage)
    }

    fn start(mut command: Command, signal: i32, kind: fn(u32) -> Running) -> io::Result<Child> {
        signal_when_orphaned(&mut command, signal);
        let mut leftovers = leftovers();
        let (reply, answer) = mpsc::channel();
        SPAWNER.send((command, reply)).map_err(|_| io::Error::other("cannot start processes"))?;
        let child = answer.recv().map_err(io::Error::other)??;
        let running = kind(child.id());
        leftovers.processes.push(running);
        Ok(Child(child, running))
    }
}

#[cfg(target_os = "linux")]
fn signal_when_orphaned(command: &mut Command, signal: i32) {
    let parent = process::id();
    // SAFETY: `prctl` and `getppid` are async-signal-safe, and the closure allocates nothing.
    unsafe {
        command.pre_exec(move || {
            libc::prctl(libc::PR_SET_PDEATHSIG, signal);
            // The parent may have died before the line above.
            if libc::getppid() as u32 == parent { Ok(()) } else { Err(io::ErrorKind::Other.into()) }
        });
    }
}

#[cfg(not(target_os = "linux"))]
fn signal_when_orphaned(_: &mut Command, _: i32) {}

impl Deref for Child {
    type Target = process::Child;

    fn deref(&self) -> &process::Child {
        &self.0
    }
}

impl DerefMut for Child {
    fn deref_mut(&mut self) -> &mut process::Child {
        &mut self.0
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        // A group may outlive its leader, but the id of a stage that has ended is free for reuse.
        if matches!(self.1, Running::Group(_)) || matches!(self.0.try_wait(), Ok(None)) {
            self.1.stop();
        }
        let _ = self.0.wait();
        leftovers().processes.retain(|running| *running != self.1);
    }
}
