use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::{
    ffi::OsStr,
    fmt,
    io::{self, Read},
};
use xxhash_rust::xxh3::{Xxh3Default, xxh3_128};

/// A 128-bit XXH3 hash in hexadecimal. It detects change; it is no defence against forgery.
#[derive(
    Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
pub struct Fingerprint(String);

impl Fingerprint {
    pub fn of(bytes: &[u8]) -> Self {
        Fingerprint(format!("{:032x}", xxh3_128(bytes)))
    }

    /// The same for all that a reader gives, of which only a piece is in memory at a time.
    pub fn of_reader(mut reader: impl Read) -> io::Result<Self> {
        let (mut hash, mut piece) = (Xxh3Default::new(), [0; 1 << 16]);
        loop {
            match reader.read(&mut piece) {
                Ok(0) => return Ok(Fingerprint(format!("{:032x}", hash.digest128()))),
                Ok(length) => hash.update(&piece[..length]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
    }

    /// Whether a file's name is a fingerprint, as those that bt gives in its cache are.
    pub fn is_spelled_by(name: impl AsRef<OsStr>) -> bool {
        let name = name.as_ref().as_encoded_bytes();
        name.len() == 32 && name.iter().all(u8::is_ascii_hexdigit)
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fingerprint_is_the_same_however_the_bytes_arrive() {
        let bytes = Vec::from_iter((0..200_000_u32).map(|at| (at % 251) as u8));
        for length in [0, 1, 16, 17, 240, 241, 1024, 1 << 16, (1 << 16) + 1, bytes.len()] {
            let (first, rest) = bytes[..length].split_at(length / 3);
            let in_pieces = Fingerprint::of_reader(first.chain(rest)).unwrap();
            assert_eq!(in_pieces, Fingerprint::of(&bytes[..length]), "{length}");
        }
    }
}
