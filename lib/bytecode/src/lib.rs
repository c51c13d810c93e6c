//! Reads class files, and puts calls into their methods.
//!
//! A [`ClassFile`] gives the [`Body`] of each method, whose [`instructions`] name constants such as a
//! [`Member`]. [`Insertions`] add instructions to a body, and [`ClassFile::calling`] writes the class
//! with the methods that those call. Every answer is `None` for bytes that cannot be understood.

mod class_file;
mod insertions;
mod instruction;
pub mod opcodes;

pub use class_file::{Body, ClassFile, Cursor, Member};
pub use insertions::{Insertions, Word};
pub use instruction::{Instruction, Jump, instructions};

/// `a.b.C` for `a/b/C`.
pub fn binary_name(name: &[u8]) -> String {
    String::from_utf8_lossy(name).replace('/', ".")
}
