//! Progress and remarks on standard error.
//!
//! Stages that share a terminal do not garble it, because each reads all its input before it starts
//! to work, and clears its bar before it ends its output.

use bt_stream::stage::{is_quiet, printable};
use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::{
    io::{IsTerminal, Write},
    sync::{LazyLock, Mutex, Once, PoisonError},
    thread,
    time::Duration,
};

/// Draws only when standard error is a terminal.
static BARS: LazyLock<MultiProgress> = LazyLock::new(|| {
    MultiProgress::with_draw_target(if is_quiet() {
        ProgressDrawTarget::hidden()
    } else {
        ProgressDrawTarget::stderr()
    })
});

/// Tells the user something, unless they asked for quiet.
pub fn note(message: impl std::fmt::Display) {
    if !is_quiet() {
        warn(message);
    }
}

/// Tells the user something that concerns their own files, even if they asked for quiet.
pub fn warn(message: impl std::fmt::Display) {
    let message = printable(&message.to_string());
    let _ = BARS.suspend(|| writeln!(std::io::stderr(), "{message}"));
}

/// The work in hand, the innermost last.
static OPEN: Mutex<Vec<indicatif::WeakProgressBar>> = Mutex::new(Vec::new());

/// How often a log that is no terminal gets a line.
const LOG_INTERVAL: Duration = Duration::from_secs(15);

/// One line of progress, cleared when dropped.
pub struct Progress(ProgressBar);

impl Progress {
    /// For work of a known size, with an estimate of the time left.
    pub fn counting(label: &str, total: usize) -> Progress {
        Progress::start(
            ProgressBar::new(total as u64),
            label,
            "{msg} [{bar:30}] {pos}/{len}, about {eta} left",
        )
    }

    /// For work of an unknown size.
    pub fn waiting(label: &str) -> Progress {
        Progress::start(ProgressBar::new_spinner(), label, "{msg} ({elapsed})")
    }

    /// From now on, a standard error that is no terminal gets a plain line now and then.
    pub fn log_as(command: &'static str) {
        static STARTED: Once = Once::new();
        let log = move || loop {
            thread::sleep(LOG_INTERVAL);
            let mut open = OPEN.lock().unwrap_or_else(PoisonError::into_inner);
            open.retain(|bar| bar.upgrade().is_some());
            if let Some(bar) = open.last().and_then(|bar| bar.upgrade()) {
                let count = bar.length().map(|all| format!(", {} of {all}", bar.position()));
                note(format_args!("{command}: {}{}", bar.message(), count.unwrap_or_default()));
            }
        };
        if !std::io::stderr().is_terminal() {
            STARTED.call_once(|| drop(thread::spawn(log)));
        }
    }

    pub fn advance(&self) {
        self.0.inc(1);
    }

    fn start(bar: ProgressBar, label: &str, template: &str) -> Progress {
        let bar = BARS.add(bar);
        if let Ok(style) = ProgressStyle::with_template(template) {
            bar.set_style(style.progress_chars("=> "));
        }
        bar.set_message(label.to_owned());
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(250));
        }
        OPEN.lock().unwrap_or_else(PoisonError::into_inner).push(bar.downgrade());
        Progress(bar)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
        BARS.remove(&self.0);
    }
}
