//! Reading and checking a stream.

use crate::{
    Error, Exit, FORMAT_VERSION, IoContext, Record, Result, Stream,
    error::cause,
    records::{End, Failure, Header},
    stream::Line,
};
use encoding_rs_io::DecodeReaderBytesBuilder;
use serde::Deserialize;
use std::{
    env,
    fs::File,
    io::{BufRead, BufReader, Read},
    path::Path,
};

/// The longest record that is read.
pub const MAX_RECORD_BYTES: usize = 256 << 20;

/// The longest stream that is read, unless the variable gives another number.
const MAX_STREAM_MIB: u64 = 2048;
const LIMIT_VARIABLE: &str = "BT_MAX_STREAM_MIB";

/// A shorter line counts as this long, since even an empty one takes time and a record takes memory.
const LEAST_LINE_BYTES: u64 = 512;

impl Stream {
    /// Reads a whole stream. Blank lines, CRLF, a byte-order mark and UTF-16 are accepted.
    pub fn read(reader: impl Read) -> Result<Stream> {
        read(reader, None)
    }

    pub fn open(path: &Path) -> Result<Stream> {
        let file = File::open(path).doing("open", path)?;
        check_not_output(bt_platform::is_standard_output(&file))
            .and_then(|()| Stream::read(file))
            .map_err(|error| Error::input(format!("{}: {error}", path.display())))
    }
}

/// Refuses `command < file >> file`, which would add to the stream after its end.
pub(crate) fn check_not_output(is_output: bool) -> Result<()> {
    if is_output {
        return Err(Error::input(
            "the input is also the standard output; redirect that to another file",
        ));
    }
    Ok(())
}

/// `pipe` identifies the pipe being read, if it is one; see [`Failure::pipe`].
pub(crate) fn read(reader: impl Read, pipe: Option<u64>) -> Result<Stream> {
    let mut lines = Vec::new();
    let header = read_lines(reader, pipe, |line| {
        lines.push(line);
        Ok(())
    })?;
    Ok(Stream { header: Some(header), lines })
}

/// Gives `take` each record between the header and the end. The answer is the header.
pub(crate) fn read_lines(
    reader: impl Read,
    pipe: Option<u64>,
    mut take: impl FnMut(Line) -> Result<()>,
) -> Result<String> {
    let decoded = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(reader);
    let mut reader = BufReader::with_capacity(1 << 16, decoded);
    let limit = limit()?;
    let (mut header, mut ended, mut number, mut size) = (None, false, 0, 0);
    let mut bytes = Vec::new();
    while let Some(line) = next_line(&mut reader, &mut bytes, number + 1)? {
        number += 1;
        size += LEAST_LINE_BYTES.max(line.len() as u64);
        if size > limit.saturating_mul(1 << 20) {
            return Err(at(
                number,
                &format!(
                    "is past the limit of {limit} MiB for a stream, in which each line counts as at least {LEAST_LINE_BYTES} bytes; if the stream does end, set {LIMIT_VARIABLE} to a higher number"
                ),
            ));
        }
        let text = line.trim();
        if text.is_empty() {
            continue;
        }
        let kind = kind_of(text, number)?;
        if kind == Failure::TYPE {
            return Err(failure(text, number, pipe));
        } else if ended {
            return Err(at(
                number,
                "comes after the `end` record; give one stream at a time, or join shards with `bt merge`",
            ));
        } else if header.is_none() {
            check_header(&kind, text, number)?;
            header = Some(text.to_owned());
        } else if kind == Header::TYPE {
            return Err(at(
                number,
                "starts a second stream before the first has ended; give one stream at a time",
            ));
        } else if kind == End::TYPE {
            ended = true;
        } else {
            take(Line { number, kind, text: text.to_owned() })?;
        }
    }
    match header {
        None => Err(Error::input(
            "the stream is empty; start the pipeline with `bt-instrument PROJECT`, or redirect a saved stream",
        )),
        Some(_) if !ended => Err(Error::input(format!(
            "the stream is cut off after line {number}: it has no `end` record, so the stage that wrote it did not finish; run that stage again"
        ))),
        Some(header) => Ok(header),
    }
}

/// In MiB.
fn limit() -> Result<u64> {
    let Some(given) = env::var_os(LIMIT_VARIABLE).filter(|given| !given.is_empty()) else {
        return Ok(MAX_STREAM_MIB);
    };
    given.to_str().and_then(|given| given.parse().ok()).ok_or_else(|| {
        Error::input(format!(
            "{LIMIT_VARIABLE} is `{}`; set it to a whole number of MiB, or unset it",
            given.display()
        ))
    })
}

fn next_line<'b>(
    reader: &mut impl BufRead,
    bytes: &'b mut Vec<u8>,
    number: usize,
) -> Result<Option<&'b str>> {
    bytes.clear();
    let length = reader
        .take(MAX_RECORD_BYTES as u64 + 1)
        .read_until(b'\n', bytes)
        .map_err(|error| at(number, &format!("cannot be read: {error}")))?;
    if length > MAX_RECORD_BYTES {
        return Err(at(
            number,
            &format!("is longer than the limit of {} MiB for a record", MAX_RECORD_BYTES >> 20),
        ));
    }
    let text = std::str::from_utf8(bytes).map_err(|_| {
        at(number, "is not UTF-8; save the stream as UTF-8, or as UTF-16 with a byte-order mark")
    })?;
    Ok((length > 0).then_some(text))
}

fn kind_of(text: &str, number: usize) -> Result<String> {
    #[derive(Deserialize)]
    struct Typed {
        r#type: String,
    }
    if !text.starts_with('{') {
        return Err(at(number, "is not a JSON object; a stream has one object on each line"));
    }
    match serde_json::from_str::<Typed>(text) {
        Ok(typed) => Ok(typed.r#type),
        Err(error) if error.is_eof() => Err(at(
            number,
            "is cut off in the middle of a record; run the stage that wrote it again (jq needs -c to keep a record on one line)",
        )),
        Err(_) if text.contains("}\r{") || text.contains("}{") => {
            Err(at(number, "holds several records; end each with LF or CRLF"))
        }
        Err(error) => Err(at(
            number,
            &format!(
                "is not a record: {}; correct that line, or run the stage that wrote it again",
                cause(&error)
            ),
        )),
    }
}

fn check_header(kind: &str, text: &str, number: usize) -> Result<()> {
    if kind != Header::TYPE {
        return Err(at(
            number,
            &format!(
                "is a `{kind}` record, but a stream starts with a `{}` record that gives its format version; keep that record when filtering",
                Header::TYPE
            ),
        ));
    }
    match serde_json::from_str::<Header>(text) {
        Ok(Header { version: 1..=FORMAT_VERSION }) => Ok(()),
        Ok(Header { version: 0 }) => {
            Err(at(number, "gives format version 0, which does not exist"))
        }
        Ok(Header { version }) => Err(at(
            number,
            &format!(
                "gives format version {version}, newer than the version {FORMAT_VERSION} that this release reads; upgrade bt"
            ),
        )),
        Err(error) => {
            Err(at(number, &format!("gives no usable format version: {}", cause(&error))))
        }
    }
}

fn failure(text: &str, number: usize, pipe: Option<u64>) -> Error {
    match serde_json::from_str::<Failure>(text) {
        Ok(failure) if pipe.is_some() && failure.pipe == pipe => Error::Upstream {
            exit: if failure.exit == Exit::Project as u8 { Exit::Project } else { Exit::Input },
            message: failure.message,
        },
        Ok(failure) => {
            at(number, &format!("says that an earlier stage failed: {}", failure.message))
        }
        Err(_) => at(number, "says that an earlier stage failed"),
    }
}

fn at(number: usize, problem: &str) -> Error {
    Error::input(format!("line {number} of the stream {problem}"))
}
