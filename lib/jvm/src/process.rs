//! A child JVM, and the messages that pass between it and us. `Wire.java` is the other end.

use crate::Jdk;
use bt_host::{Child, write_file};
use bt_stream::{IoContext, Result};
use std::{
    io::{self, BufRead, BufReader, PipeReader, PipeWriter, Read, Write},
    os::{fd::AsRawFd, unix::process::CommandExt},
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

#[derive(Default)]
pub(crate) struct Message(Vec<String>);

impl Message {
    pub fn new(kind: &str) -> Message {
        Message(vec![kind.to_owned()])
    }

    pub fn plain(mut self, fields: impl IntoIterator<Item = impl ToString>) -> Message {
        self.0.extend(fields.into_iter().map(|field| field.to_string()));
        self
    }

    pub fn with(self, key: &str, values: impl IntoIterator<Item = impl ToString>) -> Message {
        self.plain(values.into_iter().map(|value| format!("{key}={}", value.to_string())))
    }

    /// Field 0 is the kind. A missing field is empty.
    pub fn field(&self, index: usize) -> &str {
        self.0.get(index).map_or("", String::as_str)
    }

    pub fn optional(&self, index: usize) -> Option<String> {
        Some(self.field(index).to_owned()).filter(|field| !field.is_empty())
    }

    pub fn rest(&self) -> &[String] {
        &self.0[1..]
    }

    fn encode(&self) -> String {
        let escape = |field: &String| {
            field
                .replace('\\', "\\\\")
                .replace('\t', "\\t")
                .replace('\n', "\\n")
                .replace('\r', "\\r")
        };
        self.0.iter().map(escape).collect::<Vec<_>>().join("\t") + "\n"
    }

    fn decode(line: &str) -> Message {
        let unescape = |field: &str| {
            let pieces = field.split("\\\\");
            let plain =
                pieces.map(|p| p.replace("\\t", "\t").replace("\\n", "\n").replace("\\r", "\r"));
            plain.collect::<Vec<_>>().join("\\")
        };
        Message(line.split('\t').map(unescape).collect())
    }
}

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
    requests: Option<PipeWriter>,
    messages: Receiver<Message>,
    output: Arc<Mutex<Vec<u8>>>,
    drained: Receiver<()>,
}

impl Jvm {
    pub fn start(jdk: &Jdk, invocation: Invocation) -> Result<Jvm> {
        let quoted = invocation.options.iter().map(|option| {
            format!(
                "\"{}\"\n",
                option.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n")
            )
        });
        write_file(&invocation.options_file, quoted.collect::<String>().as_bytes())?;
        let java = jdk.home().join("bin/java");
        let mut command = Command::new(&java);
        command.args(["-XX:-UsePerfData", "-XX:-CreateCoredumpOnCrash"]);
        command.arg(format!("@{}", invocation.options_file.display())).arg(invocation.main);
        command.current_dir(invocation.working_dir).envs(invocation.environment);
        Jvm::connect(command).doing("run", java)
    }

    fn connect(mut command: Command) -> io::Result<Jvm> {
        let (their_requests, requests) = io::pipe()?;
        let (replies, their_replies) = io::pipe()?;
        let (output, their_output) = io::pipe()?;
        let inherited = [their_requests.as_raw_fd(), their_replies.as_raw_fd()];
        command.args(inherited.map(|fd| format!("/dev/fd/{fd}")));
        command.stdin(Stdio::null()).stdout(their_output.try_clone()?).stderr(their_output);
        // SAFETY: `fcntl` is async-signal-safe, and both descriptors are open until after the spawn.
        unsafe {
            command.pre_exec(move || {
                for fd in inherited {
                    libc::fcntl(fd, libc::F_SETFD, 0);
                }
                Ok(())
            });
        }
        let child = Child::spawn(command)?;
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || {
            let mut replies = BufReader::new(replies);
            let mut line = Vec::new();
            // A line without its end was cut off by a crash.
            while replies.read_until(b'\n', &mut line).is_ok() && line.pop() == Some(b'\n') {
                let _ = sender.send(Message::decode(&String::from_utf8_lossy(&line)));
                line.clear();
            }
        });
        let (output, drained) = drain(output);
        Ok(Jvm { child, requests: Some(requests), messages, output, drained })
    }

    /// A JVM that has ended shows as such in [`Jvm::receive`].
    pub fn send(&mut self, message: &Message) {
        if let Some(requests) = &mut self.requests {
            let _ = requests.write_all(message.encode().as_bytes());
        }
    }

    pub fn receive(&self, patience: Duration) -> Result<Message, Silence> {
        self.messages.recv_timeout(patience).map_err(|error| match error {
            RecvTimeoutError::Timeout => Silence::TimedOut,
            RecvTimeoutError::Disconnected => Silence::Ended,
        })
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

#[cfg(test)]
mod tests {
    use super::Message;

    #[test]
    fn a_field_keeps_its_tabs_line_ends_and_backslashes() {
        let fields = ["a\tb", "\\t", "\\\n\\\\r\r", ""];
        let line = Message::new("kind").plain(fields).encode();
        assert_eq!(line.lines().count(), 1);
        assert_eq!(Message::decode(line.strip_suffix('\n').unwrap()).rest(), fields);
    }
}
