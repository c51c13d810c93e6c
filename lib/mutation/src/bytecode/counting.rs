//! Putting calls of the runtime at the head of each loop, before each making of an array, and around
//! the static initialiser.

use super::RUNTIME;
use bt_bytecode::{
    Body, ClassFile, Insertions, Instruction, Member, instructions,
    opcodes::{ANEWARRAY, DUP, INVOKESTATIC, NEWARRAY, NOP, RETURN},
};

/// Nothing if there is nothing to count. A method that would outgrow the JVM's limits is left out.
pub(crate) fn count_work(bytes: &[u8]) -> Option<Vec<u8>> {
    let class = ClassFile::read(bytes)?;
    let callee = |name, descriptor| Member { class: RUNTIME.as_bytes(), name, descriptor };
    let callees = [
        callee(b"tick", b"()V"),
        callee(b"allocates", b"(I)V"),
        callee(b"initialising", b"()V"),
        callee(b"initialised", b"()V"),
    ];
    class.calling(callees, |body, indexes| counted(&class, body, indexes))
}

fn counted(class: &ClassFile, body: &Body, callees: [u16; 4]) -> Option<Vec<u8>> {
    let initialises = body.method == b"<clinit>";
    let [tick, mut allocates, initialising, initialised] =
        callees.map(u16::to_be_bytes).map(|[high, low]| [NOP, INVOKESTATIC, high, low]);
    // It is told the array's length.
    allocates[0] = DUP;
    let mut calls = Vec::from_iter(initialises.then_some((0, initialising)));
    for Instruction { opcode, range, jumps } in instructions(&class.bytes[body.code.clone()])? {
        let heads = jumps.iter().map(|jump| jump.target).filter(|to| *to <= range.start);
        calls.extend(heads.map(|head| (head, tick)));
        match opcode {
            NEWARRAY | ANEWARRAY => calls.push((range.start, allocates)),
            RETURN if initialises => calls.push((range.start, initialised)),
            _ => {}
        }
    }
    calls.sort_unstable();
    calls.dedup();
    (!calls.is_empty()).then(|| Insertions::new(calls).apply(class, body, 1))?
}
