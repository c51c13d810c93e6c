//! The `main` of a stage: arguments, standard input and output, messages and exit codes.

use crate::{Error, Exit, Result, Sink, Spool, Stream, records::Failure};
use bt_platform::pipe_id;
use std::{
    io::{self, BufWriter, IsTerminal, Write},
    process::ExitCode,
    sync::atomic::{AtomicBool, Ordering},
    time::Duration,
};

static QUIET: AtomicBool = AtomicBool::new(false);

/// Whether the user asked for errors only.
pub fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed)
}

pub fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

/// A stage's command line: its own arguments, and the flags that every stage has.
pub fn command<A: clap::CommandFactory>() -> clap::Command {
    A::command().version(env!("CARGO_PKG_VERSION")).arg(
        clap::Arg::new("quiet")
            .long("quiet")
            .short('q')
            .action(clap::ArgAction::SetTrue)
            .help("Print only errors, and warnings about your files, on standard error"),
    )
}

/// Runs a stage that starts a stream.
pub fn source<A: clap::Parser>(run: impl FnOnce(&A, &mut Sink) -> Result<Exit>) -> ExitCode {
    main(|| Ok(Stream::default()), forward, |args, _, sink| run(args, sink))
}

/// Runs a stage that reads a stream, forwards it, and adds records.
pub fn filter<A: clap::Parser>(
    run: impl FnOnce(&A, &Stream, &mut Sink) -> Result<Exit>,
) -> ExitCode {
    main(read_stdin, forward, run)
}

/// The same for a stage that needs only a few records at a time.
pub fn spooling_filter<A: clap::Parser>(
    run: impl FnOnce(&A, &Spool, &mut Sink) -> Result<Exit>,
) -> ExitCode {
    let read = || checked_stdin().and_then(|stdin| Spool::read(stdin.lock(), pipe_id(&stdin)));
    main(read, Spool::forward, |args, input, sink| run(args, input, sink))
}

pub fn read_stdin() -> Result<Stream> {
    let stdin = checked_stdin()?;
    crate::read::read(stdin.lock(), pipe_id(&stdin))
}

fn forward(input: &Stream, sink: &mut Sink) -> Result<()> {
    sink.forward(input)
}

fn checked_stdin() -> Result<io::Stdin> {
    let stdin = io::stdin();
    if stdin.is_terminal() {
        return Err(Error::input(
            "this command reads a stream on standard input; --help has an example",
        ));
    }
    crate::read::check_not_output(bt_platform::is_standard_output(&stdin))?;
    Ok(stdin)
}

/// Tells the user about an error, unless that has been done, and gives its exit code.
pub fn report(command: &str, error: &Error) -> Exit {
    if !matches!(error, Error::Upstream { .. } | Error::ClosedPipe) {
        // There is nowhere left to complain if standard error is gone too.
        let _ = writeln!(io::stderr(), "{command}: {}", printable(&error.to_string()));
    }
    error.exit()
}

/// Spells out the characters with which a name or a source could steer a terminal, or reorder the
/// text around it. Line ends and tabs stay.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.replace("\r\n", "\n").chars() {
        let reorders = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if reorders || character.is_control() && !matches!(character, '\n' | '\t') {
            shown += &format!("\\u{:04x}", u32::from(character));
        } else {
            shown.push(character);
        }
    }
    shown
}

fn main<A: clap::Parser, Input>(
    read: impl FnOnce() -> Result<Input>,
    forward: impl FnOnce(&Input, &mut Sink) -> Result<()>,
    run: impl FnOnce(&A, &Input, &mut Sink) -> Result<Exit>,
) -> ExitCode {
    let command = command::<A>();
    let name = command.get_name().to_owned();
    let mut stdout = BufWriter::with_capacity(1 << 16, io::stdout());
    let mut sink = Sink::to(&mut stdout);
    let mut started = false;
    let outcome = parse::<A>(command).and_then(|args| {
        let input = read()?;
        started = true;
        forward(&input, &mut sink)?;
        let exit = run(&args, &input, &mut sink)?;
        sink.end()?;
        Ok(exit)
    });
    match outcome {
        Ok(exit) => exit.into(),
        Err(error) => {
            let exit = report(&name, &error);
            // The next stage may be gone, which changes nothing.
            let _ = tell_next_stage(&error, started, &mut sink);
            exit.into()
        }
    }
}

fn parse<A: clap::Parser>(command: clap::Command) -> Result<A> {
    let parsed = command.try_get_matches().and_then(|matches| {
        set_quiet(matches.get_flag("quiet"));
        A::from_arg_matches(&matches)
    });
    parsed.map_err(|error| {
        if !error.use_stderr() {
            error.exit();
        }
        let _ = error.print();
        let message = error.to_string().lines().next().unwrap_or_default().to_owned();
        Error::Upstream { exit: Exit::Input, message }
    })
}

fn tell_next_stage(error: &Error, started: bool, sink: &mut Sink) -> Result<()> {
    let Some(pipe) = pipe_id(&io::stdout()) else {
        return Ok(());
    };
    if !started {
        sink.forward(&Stream::default())?;
    }
    sink.add(&Failure { exit: error.exit() as u8, message: error.to_string(), pipe: Some(pipe) })?;
    sink.flush()
}

/// Reads the value of a flag such as `90s`, `2m` or `1h`.
pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let unit = [("s", 1), ("m", 60), ("h", 3600)].into_iter().find(|(name, _)| *name == unit);
    let seconds =
        unit.zip(number.parse::<f64>().ok()).map(|((_, size), count)| count * f64::from(size));
    let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("give a time with its unit, such as 90s, 2m or 1h")
}
