//! The reader, on whatever bytes it may be given.

use bt_stream::{Exit, MAX_RECORD_BYTES, Stream};
use proptest::prelude::*;
use serde_json::json;
use std::io::Read;

const HEADER: &str = r#"{"type":"stream","version":1,"extra":[1.50]}"#;
const END: &str = r#"{"type":"end"}"#;

/// The lines of a valid stream of unknown records.
fn any_lines() -> impl Strategy<Value = Vec<String>> {
    let record = ("x[a-z]{1,6}", any::<String>(), any::<i64>()).prop_map(|(kind, text, number)| {
        json!({"a": text, "type": kind, "z": [number]}).to_string()
    });
    proptest::collection::vec(record, 0..6)
        .prop_map(|records| [vec![HEADER.into()], records, vec![END.into()]].concat())
}

fn forwarded(bytes: &[u8]) -> bt_stream::Result<String> {
    let mut written = Vec::new();
    Stream::read(bytes)?.write(&mut written)?;
    Ok(String::from_utf8(written).unwrap())
}

proptest! {
    #[test]
    fn records_are_forwarded_intact_however_the_file_was_saved(
        lines in any_lines(), line_end in "\n|\r\n|\n \n|\r\n\r\n", has_last_end: bool, encoding in 0..4,
    ) {
        let text = lines.join(&line_end) + if has_last_end { &line_end } else { "" };
        let marked = format!("\u{feff}{text}");
        let bytes = match encoding {
            0 => text.into_bytes(),
            1 => marked.into_bytes(),
            2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        };
        prop_assert_eq!(forwarded(&bytes).unwrap(), lines.join("\n") + "\n");
    }

    #[test]
    fn a_stream_cut_off_anywhere_is_refused(lines in any_lines(), at: prop::sample::Index) {
        let bytes = lines.join("\n").into_bytes();
        prop_assert_eq!(forwarded(&bytes[..at.index(bytes.len())]).unwrap_err().exit(), Exit::Input);
    }

    #[test]
    fn a_garbled_line_is_named(lines in any_lines(), at: prop::sample::Index, garbage: Vec<u8>) {
        let at = at.index(lines.len());
        let mut lines: Vec<Vec<u8>> = lines.into_iter().map(String::into_bytes).collect();
        lines.insert(at, b"{?".iter().copied().chain(garbage.into_iter().filter(|byte| *byte != b'\n')).collect());
        let message = forwarded(&lines.join(&b'\n')).unwrap_err().to_string();
        prop_assert!(message.starts_with(&format!("line {} of the stream", at + 1)), "{}", message);
    }

    #[test]
    fn arbitrary_bytes_are_bad_input(bytes: Vec<u8>) {
        prop_assert_eq!(forwarded(&bytes).unwrap_err().exit(), Exit::Input);
    }
}

#[test]
fn an_endless_record_is_refused_at_the_limit() {
    let start = format!("{HEADER}\n{{\"type\":\"");
    let error = Stream::read(start.as_bytes().chain(std::io::repeat(b'x'))).unwrap_err();
    assert!(error.to_string().contains(&format!(
        "line 2 of the stream is longer than the limit of {} MiB",
        MAX_RECORD_BYTES >> 20
    )));
}

#[test]
fn a_deeply_nested_record_overflows_no_stack() {
    let nested =
        format!(r#"{{"type":"plan","cuts":{}{}}}"#, "[".repeat(1_000_000), "]".repeat(1_000_000));
    let stream = Stream::read([HEADER, &nested, END].join("\n").as_bytes()).unwrap();
    assert!(
        stream.all::<bt_stream::records::Plan>().unwrap_err().to_string().starts_with("line 2")
    );
}
