//! Reading compiled classes, and the two changes that are made to them.
//!
//! [`count_work`] lets the runtime stop an endless loop, and see static initialisation, in any class.
//! [`Switches`] takes the mutants out of schemata again, so that one of them runs at the speed of
//! the original. A class or method that cannot be rewritten stays as it is. The clock then stops its
//! loops, and its initialiser shows only to the first look at the stack for each mutant.

mod counting;
mod switches;

pub(crate) use counting::count_work;
pub(crate) use switches::Switches;

use bt_bytecode::{ClassFile, Cursor, binary_name, instructions, opcodes};

/// The classes that a class refers to, by their binary names. Nothing if it cannot be read.
pub(crate) fn named_classes(bytes: &[u8]) -> Option<Vec<String>> {
    let class = ClassFile::read(bytes)?;
    Some(class.classes().map(binary_name).collect())
}

/// An instruction that assigns a static field.
pub(crate) struct Assignment {
    /// The name of the method that holds it.
    pub method: String,
    /// The class through which it names the field.
    pub owner: String,
    pub field: String,
}

/// There is no answer if the class cannot be read.
pub(crate) fn static_assignments(bytes: &[u8]) -> Option<Vec<Assignment>> {
    let (class, mut found) = (ClassFile::read(bytes)?, Vec::new());
    for body in &class.bodies {
        let code = &bytes[body.code.clone()];
        for one in instructions(code)? {
            if one.opcode == opcodes::PUTSTATIC {
                let field = class.field(Cursor::new(code, one.range.start + 1).unsigned(2)?)?;
                let [method, owner, field] =
                    [body.method, field.class, field.name].map(binary_name);
                found.push(Assignment { method, owner, field });
            }
        }
    }
    Some(found)
}

/// The class that changed code calls, as class files name it.
const RUNTIME: &str = "btmutate/Mutants";
