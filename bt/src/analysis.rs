//! What the one-command forms of the analyses share.

use crate::sarif::{self, Finding};
use bt_locate::Localization;
use bt_stream::{
    Error, Exit, Record, Result, Sink, Stream,
    records::{Notice, Project},
    stage::printable,
};
use std::path::{Path, PathBuf};

#[derive(clap::Args, Clone)]
pub struct Analysis {
    /// The project's folder, which is only read
    project: PathBuf,
    /// Print the analysis's records instead, one JSON object a line
    #[arg(long)]
    json: bool,
    /// While tracing, stop a test that runs longer than this
    #[arg(long, value_name = "SECONDS", default_value_t = bt_trace::Args::default().timeout,
        value_parser = clap::value_parser!(u64).range(1..))]
    timeout: u64,
    /// Trace every test, instead of only those that edits since the last trace can affect
    #[arg(long)]
    fresh: bool,
    #[command(flatten)]
    build: bt_project::Options,
    /// The types of the other records that `--json` prints.
    #[arg(skip)]
    others: &'static [&'static str],
}

/// How `bt locate` and `bt repair` print what they found.
#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
pub enum Format {
    /// A table, or a patch
    Text,
    /// Lines of the form FILE:LINE:COLUMN: MESSAGE, to which editors jump
    Editor,
    /// SARIF 2.1.0
    Sarif,
}

impl Format {
    /// `rule` is as [`sarif::log`] takes it. The notices of the stream follow the `remarks`.
    pub fn show(
        self,
        findings: &[Finding],
        stream: &Stream,
        rule: (&str, &str),
        mut remarks: Vec<String>,
    ) -> Result<Vec<u8>> {
        let root = stream.require::<Project>("bt-instrument")?.root;
        if self == Format::Editor {
            return Ok(sarif::editor_lines(findings, &root).into());
        }
        remarks.extend(
            stream.all::<Notice>()?.iter().map(|it| format!("{}: {}", it.subject, it.message)),
        );
        Ok(sarif::log(findings, &root, rule, &remarks).into())
    }
}

impl Analysis {
    pub fn project(&self) -> &Path {
        &self.project
    }

    pub fn also(&self, others: &'static [&'static str]) -> Analysis {
        Analysis { others, ..self.clone() }
    }

    /// Traces the project, passes the stream through `filter`, and prints the records of type `R`,
    /// or what `show` makes of them.
    pub fn run<R: Record>(
        &self,
        keep_going: bool,
        filter: impl FnOnce(&Stream, &mut Sink) -> Result<Exit>,
        show: impl FnOnce(&[R], &Stream) -> Result<Vec<u8>>,
    ) -> Result<Exit> {
        let (project, build) = (self.project.clone(), self.build.clone());
        let instrument = bt_instrument::Options::new(project, build);
        let trace = bt_trace::Args { keep_going, timeout: self.timeout, ..Default::default() };
        let mut trace = bt_trace::Options::new(trace, self.fresh);
        trace.hurry = keep_going;
        bt_host::Progress::log_as("bt");
        let mut stream = Stream::collect(|out| bt_instrument::instrument(&instrument, out))?;
        stream.apply(|input, out| bt_trace::trace(&trace, input, out))?;
        let answer = stream.apply(filter)?;
        let output = if self.json {
            // Scripts take each line for a result, so this record only stands in for none.
            let is_account = |kind| kind == Localization::TYPE && !stream.has::<R>();
            let own = stream.raw().filter(|(kind, _)| {
                *kind == R::TYPE || self.others.contains(kind) || is_account(*kind)
            });
            own.flat_map(|(_, text)| [text, "\n"]).collect::<String>().into()
        } else {
            show(&stream.all()?, &stream)?
        };
        match crate::print(output) {
            // A reader that has seen enough must not turn a negative answer into success.
            Ok(()) | Err(Error::ClosedPipe) => Ok(answer),
            Err(error) => Err(error),
        }
    }
}

/// The word for a value in a record, as people write it.
pub fn word(value: impl serde::Serialize) -> String {
    serde_json::json!(value).as_str().unwrap_or_default().replace('_', " ")
}

/// Lines up the cells of some rows. Control characters from the sources do not reach the terminal.
pub fn table(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: String =
            row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        printable(&cells.trim_end().replace(char::is_control, " ")) + "\n"
    };
    rows.iter().map(line).collect()
}
