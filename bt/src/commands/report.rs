//! `bt report`: a stream, for people.

use bt_host::OutputFile;
use bt_report::{Report, Sources, Table};
use bt_stream::{Error, Exit, Result, Stream, stage};
use std::path::{Path, PathBuf};

/// Turn a saved stream into a summary, Markdown, CSV or an HTML page
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bt report run.jsonl\n  \
    bt report run.jsonl --out report.html\n  \
    bt report --format csv --table elements < run.jsonl")]
pub struct Args {
    /// The output of any stage [default: standard input]
    stream: Option<PathBuf>,
    /// The form of the report [default: what the name of --out suggests, or text]
    #[arg(long)]
    format: Option<Format>,
    /// Write this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// What the rows of a CSV file are [default: purity]
    #[arg(long)]
    table: Option<Table>,
    /// Make the HTML page without reading the project's files, which may then have changed
    #[arg(long)]
    no_sources: bool,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum Format {
    Text,
    #[value(alias = "md")]
    Markdown,
    Csv,
    Html,
}

pub fn run(args: &Args) -> Result<Exit> {
    let implied = args.table.map(|_| Format::Csv);
    let format = args.format.or_else(|| suggested(args.out.as_ref()?)).or(implied);
    if args.table.is_some() && format != Some(Format::Csv) {
        return Err(Error::input("--table chooses the rows of a CSV file; give --format csv"));
    }
    let saved = args.stream.as_deref().filter(|path| *path != Path::new("-"));
    let mut file = args.out.as_deref().map(|out| claim(out, saved)).transpose()?;
    let stream = saved.map_or_else(stage::read_stdin, Stream::open)?;
    if let Some(file) = &mut file {
        bt_project::protect_inputs(&stream, file)?;
    }
    let report = Report::of(stream)?;
    let text = match format.unwrap_or(Format::Text) {
        Format::Text => report.text(),
        Format::Markdown => report.markdown(),
        Format::Csv => report.csv(args.table.unwrap_or(Table::Purity))?,
        Format::Html if args.no_sources => report.html(&Sources::default())?,
        Format::Html => report.html(&Sources::read(&report)?)?,
    };
    match file {
        Some(file) => file.write_bytes(text.as_bytes())?,
        None => crate::print(text)?,
    }
    Ok(Exit::Fine)
}

fn claim(out: &Path, stream: Option<&Path>) -> Result<OutputFile> {
    let file = OutputFile::claim(out)?;
    stream.map_or(Ok(()), |stream| file.keep_off(stream, "the stream itself"))?;
    file.keep_off_streams()?;
    Ok(file)
}

fn suggested(file: &Path) -> Option<Format> {
    let extension = file.extension()?.to_str()?.to_lowercase();
    clap::ValueEnum::from_str(if extension == "htm" { "html" } else { &extension }, false).ok()
}
