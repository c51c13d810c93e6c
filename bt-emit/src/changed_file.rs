//! One file that differs between a project and its refactored copy.

pub struct ChangedFile {
    pub path: String,
    /// Empty for a new file.
    pub before: Vec<u8>,
    pub after: Vec<u8>,
}
