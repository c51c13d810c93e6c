//! A stream that waits in a temporary file, for a stage that needs only a few records at a time.

use crate::{Error, Record, Result, Sink, Stream, read::read_lines, stream::Line};
use serde::de::DeserializeOwned;
use std::{
    borrow::Cow,
    env,
    fs::File,
    io::{self, BufWriter, Read, Seek, SeekFrom, Write},
    ops::Range,
    sync::{Mutex, PoisonError},
};

/// So much of a stream stays in memory, so a small one needs no file.
const HELD_BYTES: usize = 4 << 20;

/// The records of a checked stream, which are decoded one at a time and in any order.
///
/// A record's *place* is its position among them, counted from 0.
pub struct Spool<'a> {
    /// The header and the first records.
    held: Cow<'a, Stream>,
    /// The others, without their text, and where that is in the file.
    filed: Vec<(Line, Range<u64>)>,
    /// It has no name, so nothing is left of it however the process ends.
    file: Option<Mutex<File>>,
}

impl<'a> From<&'a Stream> for Spool<'a> {
    fn from(stream: &'a Stream) -> Self {
        Spool { held: Cow::Borrowed(stream), filed: Vec::new(), file: None }
    }
}

impl Spool<'_> {
    /// Where no temporary file can be made, all records stay in memory.
    pub(crate) fn read(reader: impl Read, pipe: Option<u64>) -> Result<Self> {
        let (mut lines, mut filed, mut writer) = (Vec::new(), Vec::new(), None);
        let (mut held_bytes, mut end) = (0, 0);
        let header = read_lines(reader, pipe, |line| {
            let Some(writer) = &mut writer else {
                let fitted = held_bytes <= HELD_BYTES;
                held_bytes += line.text.len();
                if fitted && held_bytes > HELD_BYTES {
                    writer = tempfile::tempfile().ok().map(BufWriter::new);
                }
                lines.push(line);
                return Ok(());
            };
            writer.write_all(line.text.as_bytes()).map_err(unusable)?;
            let start = end;
            end += line.text.len() as u64;
            filed.push((Line { text: String::new(), ..line }, start..end));
            Ok(())
        })?;
        let file = writer.map(BufWriter::into_inner).transpose();
        let file = file.map_err(|error| unusable(error.into_error()))?.map(Mutex::new);
        Ok(Spool { held: Cow::Owned(Stream { header: Some(header), lines }), filed, file })
    }

    /// The places of the records of one type.
    pub fn places<R: Record>(&self) -> impl Iterator<Item = usize> {
        let lines = self.held.lines.iter().chain(self.filed.iter().map(|(line, _)| line));
        lines.enumerate().filter(|(_, line)| line.kind == R::TYPE).map(|(place, _)| place)
    }

    /// The places of the records that [`Stream::each_since`] would decode.
    pub fn places_since<Start: Record, R: Record>(&self) -> impl Iterator<Item = usize> {
        let start = self.places::<Start>().last().unwrap_or(0);
        self.places::<R>().filter(move |place| *place >= start)
    }

    /// Decodes a record, or only those of its fields that `T` has.
    pub fn get<T: DeserializeOwned>(&self, place: usize) -> Result<T> {
        self.line(place)?.decode()
    }

    /// Starts an output stream with the header and all the records.
    pub(crate) fn forward(&self, sink: &mut Sink) -> Result<()> {
        sink.forward(&self.held)?;
        (self.held.lines.len()..).take(self.filed.len()).try_for_each(|place| {
            let line = self.line(place)?;
            sink.add_raw(&line.kind, &line.text)
        })
    }

    fn line(&self, place: usize) -> Result<Cow<'_, Line>> {
        if let Some(line) = self.held.lines.get(place) {
            return Ok(Cow::Borrowed(line));
        }
        let ((line, range), file) = (self.filed.get(place - self.held.lines.len()))
            .zip(self.file.as_ref())
            .ok_or_else(|| Error::input(format!("the stream has no record at place {place}")))?;
        let mut bytes = vec![0; (range.end - range.start) as usize];
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(range.start)).map_err(unusable)?;
        file.read_exact(&mut bytes).map_err(unusable)?;
        let text = String::from_utf8(bytes).map_err(|error| unusable(io::Error::other(error)))?;
        Ok(Cow::Owned(Line { text, ..line.clone() }))
    }
}

fn unusable(error: io::Error) -> Error {
    Error::input(format!(
        "cannot keep the stream in a temporary file in {}: {error}; make room there, or set TMPDIR to a folder on another disk",
        env::temp_dir().display()
    ))
}
