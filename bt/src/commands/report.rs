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
    let file = args.out.as_deref().map(OutputFile::claim).transpose()?;
    let report = Report::of(read(args)?)?;
    let text = match format.unwrap_or(Format::Text) {
        Format::Text => report.text(),
        Format::Markdown => report.markdown(),
        Format::Csv => report.csv(args.table.unwrap_or(Table::Purity))?,
        Format::Html if args.no_sources => report.html(&Sources::default())?,
        Format::Html => report.html(&Sources::read(&report)?)?,
    };
    match file {
        Some(file) => file.write(|to| to.write_all(text.as_bytes()).map_err(Error::writing))?,
        None => crate::print(text)?,
    }
    Ok(Exit::Fine)
}

fn read(args: &Args) -> Result<Stream> {
    let Some(path) = args.stream.as_ref().filter(|path| *path != Path::new("-")) else {
        return stage::read_stdin();
    };
    let out = args.out.as_ref().and_then(|out| out.canonicalize().ok());
    if out.is_some() && out == path.canonicalize().ok() {
        return Err(Error::input("--out is the stream itself; choose another file"));
    }
    Stream::open(path)
}

fn suggested(file: &Path) -> Option<Format> {
    let extension = file.extension()?.to_str()?.to_lowercase();
    clap::ValueEnum::from_str(if extension == "htm" { "html" } else { &extension }, false).ok()
}
