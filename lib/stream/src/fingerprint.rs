use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::fmt;

/// A 128-bit XXH3 hash in hexadecimal. It detects change; it is no defence against forgery.
#[derive(
    Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
pub struct Fingerprint(String);

impl Fingerprint {
    pub fn of(bytes: &[u8]) -> Self {
        Fingerprint(format!("{:032x}", xxhash_rust::xxh3::xxh3_128(bytes)))
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
