//! The two changes that are made to compiled classes.
//!
//! [`count_work`] lets the runtime stop an endless loop, and see static initialisation, in any class.
//! [`Switches`] takes the mutants out of schemata again, so that one of them runs at the speed of
//! the original. A class that cannot be read stays as it is, which costs only time.

mod class_file;
mod counting;
mod instruction;
mod switches;

pub(crate) use counting::count_work;
pub(crate) use switches::Switches;

/// The class that changed code calls, as class files name it.
const RUNTIME: &str = "btmutate/Mutants";
