//! Child processes that cannot be orphaned.

use crate::interrupt::{kill_group, leftovers};
use std::{
    io,
    ops::{Deref, DerefMut},
    os::unix::process::CommandExt,
    process::{self, Command},
    sync::{LazyLock, mpsc},
    thread,
};

/// A process in a group of its own. Dropping it kills the whole group.
pub struct Child(process::Child);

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
    /// Starts `command`, whose standard input must not be the terminal.
    pub fn spawn(mut command: Command) -> io::Result<Child> {
        command.process_group(0);
        #[cfg(target_os = "linux")]
        // SAFETY: `prctl` is async-signal-safe, and the closure touches no memory.
        unsafe {
            command.pre_exec(|| {
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                Ok(())
            });
        }
        let mut leftovers = leftovers();
        let (reply, answer) = mpsc::channel();
        SPAWNER.send((command, reply)).map_err(|_| io::Error::other("cannot start processes"))?;
        let child = answer.recv().map_err(io::Error::other)??;
        leftovers.groups.push(child.id());
        Ok(Child(child))
    }
}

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
        let leader = self.0.id();
        kill_group(leader);
        let _ = self.0.wait();
        leftovers().groups.retain(|group| *group != leader);
    }
}
