//! A child JVM, and the messages that pass between it and us. `Wire.java` is the other end.

use crate::{Jdk, reply::Reply, request::Request};
use bt_host::{Child, check_room, check_writes, platform, write_file};
use bt_stream::{Error, IoContext, Result};
use std::{
    io::{self, BufRead, BufReader, PipeReader, PipeWriter, Read, Write},
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::{
        Arc, Mutex, PoisonError,
        mpsc::{self, Receiver, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};

/// How much of the JVM's own output is kept, to explain why it ended.
const KEPT_OUTPUT: usize = 4096;
/// How long a JVM gets to run its shutdown hooks.
const GRACE: Duration = Duration::from_secs(2);

/// Why no message came.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Silence {
    TimedOut,
    Ended,
}

pub(crate) struct Invocation<'a> {
    pub options: Vec<String>,
    pub main: &'a str,
    pub working_dir: &'a Path,
    pub environment: Vec<(String, String)>,
    /// Where to write the options, which may be too long for a command line.
    pub options_file: PathBuf,
}

pub(crate) struct Jvm {
    child: Child,
    /// Its working folder, on the disk that it writes to.
    dir: PathBuf,
    requests: Option<PipeWriter>,
    messages: Receiver<Result<Reply>>,
    output: Arc<Mutex<Vec<u8>>>,
    drained: Receiver<()>,
}

impl Jvm {
    pub fn start(jdk: &Jdk, invocation: Invocation) -> Result<Jvm> {
        let java = jdk.home().join("bin/java");
        let mut command = Command::new(&java);
        command.arg("-XX:-UsePerfData");
        if jdk.is_java_8() {
            // It reads no file of options.
            command.args(&invocation.options);
        } else {
            let quoted = invocation.options.iter().map(|option| {
                format!(
                    "\"{}\"\n",
                    option.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n")
                )
            });
            write_file(&invocation.options_file, quoted.collect::<String>().as_bytes())?;
            command.arg("-XX:-CreateCoredumpOnCrash");
            command.arg(format!("@{}", invocation.options_file.display()));
        }
        command.arg(invocation.main);
        command.current_dir(invocation.working_dir).envs(invocation.environment);
        Jvm::connect(command, invocation.working_dir).doing("run", java)
    }

    fn connect(mut command: Command, dir: &Path) -> io::Result<Jvm> {
        let (their_requests, requests) = io::pipe()?;
        let (replies, their_replies) = io::pipe()?;
        let (output, their_output) = io::pipe()?;
        platform::pass_pipes(&mut command, their_requests, their_replies);
        command.stdin(Stdio::null()).stdout(their_output.try_clone()?).stderr(their_output);
        let child = Child::spawn(command)?;
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || {
            let mut replies = BufReader::new(replies);
            let mut line = Vec::new();
            // A line without its end was cut off by a crash.
            while replies.read_until(b'\n', &mut line).is_ok() && line.pop() == Some(b'\n') {
                let _ = sender.send(Reply::decode(&line));
                line.clear();
            }
        });
        let (output, drained) = drain(output);
        Ok(Jvm { child, dir: dir.to_owned(), requests: Some(requests), messages, output, drained })
    }

    /// A JVM that has ended shows as such in [`Jvm::receive`].
    pub fn send(&mut self, request: &Request) -> Result<()> {
        let line = request.encode().map_err(|error| {
            Error::input(format!("cannot pass a path to Java: {error}; rename the folder"))
        })?;
        if let Some(requests) = &mut self.requests {
            let _ = requests.write_all(line.as_bytes());
        }
        Ok(())
    }

    /// A failure on a full disk says nothing about the project, so it is an error here.
    pub fn receive(&self, patience: Duration) -> Result<Result<Reply, Silence>> {
        let received = match self.messages.recv_timeout(patience) {
            Ok(reply) => Ok(reply?),
            Err(RecvTimeoutError::Timeout) => Err(Silence::TimedOut),
            Err(RecvTimeoutError::Disconnected) => Err(Silence::Ended),
        };
        match &received {
            Ok(Reply::Error { message, .. }) => check_writes(&self.dir, message)?,
            Ok(Reply::Test(result)) if result.outcome.is_failure() => check_room(&self.dir)?,
            Err(Silence::Ended) => check_room(&self.dir)?,
            _ => {}
        }
        Ok(received)
    }

    /// Lets the JVM end by itself if it will, and says how it did.
    pub fn stop(&mut self) -> String {
        self.requests = None;
        let asked = Instant::now();
        while asked.elapsed() < GRACE {
            if let Ok(Some(status)) = self.child.try_wait() {
                return status
                    .code()
                    .map_or("a crash".to_owned(), |code| format!("exit code {code}"));
            }
            thread::sleep(Duration::from_millis(2));
        }
        "a hang".to_owned()
    }

    /// The end of what a JVM that has stopped wrote past Java's streams.
    pub fn last_words(&self) -> String {
        let _ = self.drained.recv_timeout(GRACE);
        let output = self.output.lock().unwrap_or_else(PoisonError::into_inner);
        String::from_utf8_lossy(&output).trim().to_owned()
    }
}

/// Reads a pipe for ever, so that it never blocks its writer. The channel closes at its end.
fn drain(mut pipe: PipeReader) -> (Arc<Mutex<Vec<u8>>>, Receiver<()>) {
    let tail = Arc::new(Mutex::new(Vec::new()));
    let (open, drained) = mpsc::channel();
    let shared = Arc::clone(&tail);
    thread::spawn(move || {
        let _open = open;
        let mut buffer = vec![0; 1 << 16];
        while let Ok(count @ 1..) = pipe.read(&mut buffer) {
            let mut tail = shared.lock().unwrap_or_else(PoisonError::into_inner);
            tail.extend(&buffer[..count]);
            let excess = tail.len().saturating_sub(KEPT_OUTPUT);
            tail.drain(..excess);
        }
    });
    (tail, drained)
}
