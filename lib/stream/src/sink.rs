//! Where a stage puts its records.

use crate::{
    Error, FORMAT_VERSION, Record, Result, Stream,
    records::{End, Header},
    stream::Line,
};
use serde::Serialize;
use std::io::Write;

/// Takes records, for a pipe or file ([`Sink::to`]) or for memory ([`Stream::collect`]).
pub struct Sink<'a>(Target<'a>);

enum Target<'a> {
    Writer(&'a mut (dyn Write + Send)),
    Memory(&'a mut Stream),
}

impl<'a> Sink<'a> {
    pub fn to(writer: &'a mut (dyn Write + Send)) -> Self {
        Sink(Target::Writer(writer))
    }

    pub fn add<R: Record>(&mut self, record: &R) -> Result<()> {
        #[derive(Serialize)]
        struct Typed<'r, R> {
            r#type: &'static str,
            #[serde(flatten)]
            record: &'r R,
        }
        let text = serde_json::to_string(&Typed { r#type: R::TYPE, record }).map_err(|error| {
            Error::input(format!("cannot write a `{}` record: {error}", R::TYPE))
        })?;
        self.add_raw(R::TYPE, &text)
    }

    pub fn add_all<'r, R: Record + 'r>(
        &mut self,
        records: impl IntoIterator<Item = &'r R>,
    ) -> Result<()> {
        records.into_iter().try_for_each(|record| self.add(record))
    }

    /// Adds a record as [`Stream::raw`] gave it.
    pub fn add_raw(&mut self, kind: &str, text: &str) -> Result<()> {
        match &mut self.0 {
            Target::Writer(writer) => writeln!(writer, "{text}").map_err(Error::writing),
            Target::Memory(stream) => {
                let number = stream.lines.len() + 2;
                stream.lines.push(Line { number, kind: kind.into(), text: text.into() });
                Ok(())
            }
        }
    }

    /// Starts an output stream with the header and all the records of `input`.
    pub fn forward(&mut self, input: &Stream) -> Result<()> {
        match &input.header {
            Some(text) => self.add_raw(Header::TYPE, text)?,
            None => self.add(&Header { version: FORMAT_VERSION })?,
        }
        input.raw().try_for_each(|(kind, text)| self.add_raw(kind, text))
    }

    /// Hands what was added to the reader, for results that should be seen as they come.
    pub fn flush(&mut self) -> Result<()> {
        match &mut self.0 {
            Target::Writer(writer) => writer.flush().map_err(Error::writing),
            Target::Memory(_) => Ok(()),
        }
    }

    /// Marks the output as complete.
    pub fn end(&mut self) -> Result<()> {
        self.add(&End {})?;
        self.flush()
    }
}

impl Stream {
    /// Gathers the records that `produce` adds.
    pub fn collect<T>(produce: impl FnOnce(&mut Sink) -> Result<T>) -> Result<Stream> {
        let mut stream = Stream::default();
        produce(&mut Sink(Target::Memory(&mut stream)))?;
        Ok(stream)
    }

    /// Runs a stage in this process: `stream.apply(|input, out| bt_split::run(&args, input, out))`.
    pub fn apply<T>(&mut self, stage: impl FnOnce(&Stream, &mut Sink) -> Result<T>) -> Result<T> {
        let mut added = Stream::default();
        let answer = stage(self, &mut Sink(Target::Memory(&mut added)))?;
        self.append(added);
        Ok(answer)
    }

    /// Writes the whole stream, with its header and end.
    pub fn write(&self, writer: &mut (dyn Write + Send)) -> Result<()> {
        let mut sink = Sink::to(writer);
        sink.forward(self)?;
        sink.end()
    }
}
