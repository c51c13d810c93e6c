//! What javac knows about the main code: its classes, variables, types, constants and effects.
//!
//! A [`Model`] is made in some [`Detail`], or read from the cache. It lists each [`Class`] with its
//! [`Member`]s. A [`FileModel`] answers questions about the syntax nodes of one file, such as which
//! [`Local`] variables are in scope.
//!
//! A type is given by its erased binary name without `java.lang.`, as in `String` or `a.B$C[]`. It
//! is empty where javac knows none.

mod class;
mod file;
mod model;

pub use class::{Class, Member};
pub use file::{FileModel, Local};
pub use model::{Detail, Model};
