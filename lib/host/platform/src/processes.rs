//! Starting and stopping child processes.

use std::{
    io::{self, PipeReader, PipeWriter},
    os::{fd::AsRawFd, unix::process::CommandExt},
    process::{Child, Command, Stdio},
};

/// How a child is made to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// It leads a group of processes, all of which are killed.
    KillGroup,
    /// It is asked to stop, so that it can clean up.
    Ask,
}

impl Ending {
    fn signal(self) -> i32 {
        if self == Ending::KillGroup { libc::SIGKILL } else { libc::SIGTERM }
    }
}

pub fn lead_a_group(command: &mut Command) {
    command.process_group(0);
}

/// Starts a shell that leads a new group, and kills all of it once its standard input is closed.
/// The kernel closes that however we end.
pub fn guard_a_group() -> io::Result<Child> {
    let mut guard = Command::new("/bin/sh");
    guard.args(["-c", "trap '' HUP INT QUIT TERM; read -r _; kill -s KILL 0", "bt-guard"]);
    guard.env_clear().current_dir("/");
    lead_a_group(&mut guard);
    guard.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()
}

pub fn join_group(command: &mut Command, leader: u32) {
    command.process_group(leader as libc::pid_t);
}

/// Has the kernel end the child if the thread that starts it is killed.
#[cfg(target_os = "linux")]
pub fn end_with_us(command: &mut Command, ending: Ending) {
    let parent = std::process::id();
    // SAFETY: `prctl` and `getppid` are async-signal-safe, and the closure allocates nothing.
    unsafe {
        command.pre_exec(move || {
            libc::prctl(libc::PR_SET_PDEATHSIG, ending.signal());
            // The parent may have died before the line above.
            let is_orphan = libc::getppid() as u32 != parent;
            if is_orphan { Err(std::io::ErrorKind::Other.into()) } else { Ok(()) }
        });
    }
}

/// macOS has no such service. There the guard of its group ends a child.
#[cfg(not(target_os = "linux"))]
pub fn end_with_us(_: &mut Command, _: Ending) {}

/// Lets the child inherit two ends of pipes, and adds a path for each to its arguments.
pub fn pass_pipes(command: &mut Command, reader: PipeReader, writer: PipeWriter) {
    command.args([reader.as_raw_fd(), writer.as_raw_fd()].map(|fd| format!("/dev/fd/{fd}")));
    // SAFETY: `fcntl` is async-signal-safe. The closure owns both ends, so they are open.
    unsafe {
        command.pre_exec(move || {
            for fd in [reader.as_raw_fd(), writer.as_raw_fd()] {
                libc::fcntl(fd, libc::F_SETFD, 0);
            }
            Ok(())
        });
    }
}

pub fn stop(process: u32, ending: Ending) {
    let id = process as libc::pid_t;
    // SAFETY: the call takes no pointer, and fails harmlessly if the process is gone.
    unsafe { libc::kill(if ending == Ending::KillGroup { -id } else { id }, ending.signal()) };
}

pub fn wait(process: u32) {
    // SAFETY: a null status is allowed.
    unsafe { libc::waitpid(process as libc::pid_t, std::ptr::null_mut(), 0) };
}
