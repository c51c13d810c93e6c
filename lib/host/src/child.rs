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
        platform::lead_a_group(&mut command);
        Child::start(command, Ending::KillGroup)
    }

    /// Starts one of bt's own commands. It shares our terminal, and in the end is asked to stop, so
    /// that it can clean up.
    pub fn spawn_stage(command: Command) -> io::Result<Child> {
        Child::start(command, Ending::Ask)
    }

    fn start(mut command: Command, ending: Ending) -> io::Result<Child> {
        platform::end_with_us(&mut command, ending);
        let mut leftovers = leftovers();
        let (reply, answer) = mpsc::channel();
        SPAWNER.send((command, reply)).map_err(|_| io::Error::other("cannot start processes"))?;
        let child = answer.recv().map_err(io::Error::other)??;
        let running = Running { id: child.id(), ending };
        leftovers.processes.push(running);
        Ok(Child(child, running))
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
        // A group may outlive its leader, but the id of a stage that has ended is free for reuse.
        if self.1.ending == Ending::KillGroup || matches!(self.0.try_wait(), Ok(None)) {
            platform::stop(self.1.id, self.1.ending);
        }
        let _ = self.0.wait();
        leftovers().processes.retain(|running| *running != self.1);
    }
}
