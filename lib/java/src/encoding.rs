//! Decoding and encoding such that unchanged text keeps its bytes.

use std::fmt::Write;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Encoding {
    Utf8,
    Latin1,
    Utf16 { big_endian: bool },
    Other(&'static encoding_rs::Encoding),
}

/// A byte that is not valid UTF-8 is held as this code point plus the byte. Builds let such bytes
/// pass in comments; the range is in a private-use plane, which real sources do not use.
const STRAY_BYTES: u32 = 0x10_FE00;

impl Encoding {
    /// Resolves a Java charset name for a file with the given content.
    pub fn named(name: &str, bytes: &[u8]) -> Option<Encoding> {
        let plain = name.to_ascii_lowercase().replace(['-', '_'], "");
        Some(match plain.as_str() {
            "" | "utf8" | "ascii" | "usascii" | "ansix3.41968" => Encoding::Utf8,
            "iso88591" | "88591" | "latin1" => Encoding::Latin1,
            "utf16" | "unicode" => {
                Encoding::Utf16 { big_endian: !bytes.starts_with(&[0xFF, 0xFE]) }
            }
            "utf16be" => Encoding::Utf16 { big_endian: true },
            "utf16le" => Encoding::Utf16 { big_endian: false },
            _ => {
                let label = match plain.as_str() {
                    "ms932" | "windows31j" => "shift_jis",
                    "ms936" | "cp936" => "gbk",
                    "ms949" | "cp949" => "euc-kr",
                    "ms950" | "cp950" => "big5",
                    other => other,
                };
                let known =
                    |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
                Encoding::Other(known(name).or_else(|| known(label))?)
            }
        })
    }

    /// The text, unless writing it back would give other bytes.
    pub fn decode(self, bytes: Vec<u8>) -> Option<String> {
        match self {
            Encoding::Utf8 => Some(
                String::from_utf8(bytes).unwrap_or_else(|error| with_stray_bytes(error.as_bytes())),
            ),
            Encoding::Latin1 => Some(bytes.into_iter().map(char::from).collect()),
            Encoding::Utf16 { big_endian } => {
                let (pairs, rest) = bytes.as_chunks::<2>();
                let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
                let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
                String::from_utf16(&units).ok().filter(|_| rest.is_empty())
            }
            Encoding::Other(encoding) => {
                let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes)?;
                (self.encode(&text) == bytes).then(|| text.into_owned())
            }
        }
    }

    /// A character that the encoding lacks becomes a Unicode escape.
    pub fn encode(self, text: &str) -> Vec<u8> {
        if let Encoding::Utf16 { big_endian } = self {
            return text
                .encode_utf16()
                .flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes })
                .collect();
        }
        if text.is_ascii() {
            return text.into();
        }
        let mut bytes = Vec::with_capacity(text.len());
        let mut buffer = [0; 4];
        for character in text.chars() {
            let utf8 = character.encode_utf8(&mut buffer);
            let code = u32::from(character);
            match self {
                _ if character.is_ascii() => bytes.push(code as u8),
                Encoding::Utf8 if code & !0xFF == STRAY_BYTES => bytes.push(code as u8),
                Encoding::Utf8 => bytes.extend(utf8.bytes()),
                Encoding::Latin1 if code <= 0xFF => bytes.push(code as u8),
                Encoding::Other(encoding) if !encoding.encode(utf8).2 => {
                    bytes.extend(&*encoding.encode(utf8).0)
                }
                _ => bytes.extend(escape(character).bytes()),
            }
        }
        bytes
    }
}

fn with_stray_bytes(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(
            chunk
                .invalid()
                .iter()
                .filter_map(|byte| char::from_u32(STRAY_BYTES + u32::from(*byte))),
        );
    }
    text
}

pub(crate) fn escape(character: char) -> String {
    character.encode_utf16(&mut [0; 2]).iter().fold(String::new(), |mut text, unit| {
        let _ = write!(text, "\\u{unit:04x}");
        text
    })
}
