//! Child processes that cannot be orphaned.

use crate::{
    interrupt::{Running, leftovers},
    platform::{self, Ending},
};
use std::{
    io,
    ops::{Deref, DerefMut},
    process::{self, Command},
    sync::{LazyLock, mpsc},
    thread,
};

/// A process that ends when this is dropped.
pub struct Child {
    process: process::Child,
    running: Running,
    /// It leads the child's group, and kills all of that if we end without doing so.
    guard: Option<process::Child>,
}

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
    /// Starts `command` in a group of its own, all of which is killed in the end, even if we are
    /// killed first. Its standard input must not be the terminal.
    pub fn spawn(mut command: Command) -> io::Result<Child> {
        let guard = platform::guard_a_group()?;
        platform::join_group(&mut command, guard.id());
        platform::end_with_us(&mut command, Ending::KillGroup);
        Child::start(command, Some(guard))
    }

    /// Starts one of bt's own commands. It shares our terminal, and in the end is asked to stop, so
    /// that it can clean up.
    pub fn spawn_stage(mut command: Command) -> io::Result<Child> {
        platform::end_with_us(&mut command, Ending::Ask);
        Child::start(command, None)
    }

    fn start(command: Command, mut guard: Option<process::Child>) -> io::Result<Child> {
        let mut leftovers = leftovers();
        let (reply, answer) = mpsc::channel();
        SPAWNER.send((command, reply)).map_err(|_| io::Error::other("cannot start processes"))?;
        let process =
            answer.recv().map_err(io::Error::other)?.inspect_err(|_| dismiss(&mut guard))?;
        let running = Running { id: process.id(), group: guard.as_ref().map(process::Child::id) };
        leftovers.processes.push(running);
        Ok(Child { process, running, guard })
    }
}

/// Waiting closes the guard's input, which ends it.
fn dismiss(guard: &mut Option<process::Child>) {
    if let Some(guard) = guard {
        let _ = guard.wait();
    }
}

impl Deref for Child {
    type Target = process::Child;

    fn deref(&self) -> &process::Child {
        &self.process
    }
}

impl DerefMut for Child {
    fn deref_mut(&mut self) -> &mut process::Child {
        &mut self.process
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        // A group may outlive the child, but the id of a stage that has ended is free for reuse.
        if self.guard.is_some() || matches!(self.process.try_wait(), Ok(None)) {
            self.running.stop();
        }
        let _ = self.process.wait();
        leftovers().processes.retain(|running| *running != self.running);
        dismiss(&mut self.guard);
    }
}
