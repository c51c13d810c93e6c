use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::{ffi::OsStr, fmt};

/// A 128-bit XXH3 hash in hexadecimal. It detects change; it is no defence against forgery.
#[derive(
    Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
pub struct Fingerprint(String);

impl Fingerprint {
    pub fn of(bytes: &[u8]) -> Self {
        Fingerprint(format!("{:032x}", xxhash_rust::xxh3::xxh3_128(bytes)))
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
