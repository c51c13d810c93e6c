//! The two changes that are made to compiled classes.
//!
//! [`count_loops`] lets the runtime stop an endless loop in any class, whoever compiled it.
//! [`Switches`] takes the mutants out of schemata again, so that one of them runs at the speed of
//! the original. A class that cannot be read stays as it is, which costs only time.

mod class_file;
mod instruction;
mod loops;
mod switches;

pub(crate) use loops::count_loops;
pub(crate) use switches::Switches;

/// The class that changed code calls, as class files name it.
const RUNTIME: &str = "btmutate/Mutants";
