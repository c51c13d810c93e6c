//! Putting calls of the runtime at the head of each loop, before each making of an array, and around
//! the static initialiser.

use super::{
    RUNTIME,
    class_file::{Body, ClassFile, Cursor, Member, put, put_block},
    instruction::{Instruction, instructions},
    opcodes::{ANEWARRAY, DUP, INVOKESTATIC, NEWARRAY, NOP, RETURN},
};

/// Each call is padded to this length, so the tables of switches stay aligned.
const CALL: usize = 4;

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
    let (mut cursor, mut out) = (Cursor::new(&class.bytes[body.range.clone()], 0), Vec::new());
    let deepest_stack = cursor.unsigned(2)?;
    put(&mut out, 2, deepest_stack + 1)?;
    out.extend(cursor.take(2)?);
    let code = &class.bytes[body.code.clone()];
    cursor.at = body.code.end - body.range.start;
    let instructions = instructions(code)?;
    let calls = Calls::wanted(&instructions, body.method == b"<clinit>", callees)?;
    put_block(&mut out, 4, &calls.code(code, &instructions)?)?;
    table(&mut cursor, &mut out, |handler, out| {
        (0..3).try_for_each(|_| calls.move_offset(handler, out))?;
        handler.take(2).map(|caught| out.extend(caught))
    })?;

    let mut attributes = Vec::new();
    for _ in 0..cursor.unsigned(2)? {
        let name = cursor.unsigned(2)?;
        let (old, mut new) = (&mut Cursor::new(cursor.block(4)?, 0), Vec::new());
        match class.text(name)? {
            b"StackMapTable" => calls.move_frames(old, &mut new)?,
            b"LineNumberTable" => table(old, &mut new, |line, out| {
                calls.move_offset(line, out)?;
                line.take(2).map(|number| out.extend(number))
            })?,
            // The message of a NullPointerException names variables.
            b"LocalVariableTable" => table(old, &mut new, |variable, out| {
                let (start, length) = (variable.unsigned(2)?, variable.unsigned(2)?);
                put(out, 2, calls.moved(start))?;
                put(out, 2, calls.moved(start + length) - calls.moved(start))?;
                variable.take(6).map(|rest| out.extend(rest))
            })?,
            // A running program cannot see the others.
            _ => continue,
        }
        attributes.push((name, new));
    }
    put(&mut out, 2, attributes.len())?;
    for (name, contents) in attributes {
        put(&mut out, 2, name)?;
        put_block(&mut out, 4, &contents)?;
    }
    Some(out)
}

/// Copies a count, and has `entry` copy that many entries.
fn table(
    old: &mut Cursor,
    out: &mut Vec<u8>,
    mut entry: impl FnMut(&mut Cursor, &mut Vec<u8>) -> Option<()>,
) -> Option<()> {
    let count = old.unsigned(2)?;
    put(out, 2, count)?;
    (0..count).try_for_each(|_| entry(old, out))
}

/// Each call after the offset of the instruction that it precedes, in order.
struct Calls(Vec<(usize, [u8; CALL])>);

impl Calls {
    fn wanted(instructions: &[Instruction], initialises: bool, callees: [u16; 4]) -> Option<Calls> {
        let [tick, mut allocates, initialising, initialised] =
            callees.map(u16::to_be_bytes).map(|[high, low]| [NOP, INVOKESTATIC, high, low]);
        // It is told the array's length.
        allocates[0] = DUP;
        let mut calls = Vec::from_iter(initialises.then_some((0, initialising)));
        for Instruction { opcode, range, jumps } in instructions {
            let heads = jumps.iter().map(|jump| jump.target).filter(|to| *to <= range.start);
            calls.extend(heads.map(|head| (head, tick)));
            match *opcode {
                NEWARRAY | ANEWARRAY => calls.push((range.start, allocates)),
                RETURN if initialises => calls.push((range.start, initialised)),
                _ => {}
            }
        }
        calls.sort_unstable();
        calls.dedup();
        (!calls.is_empty()).then_some(Calls(calls))
    }

    /// Where control now arrives in place of an old offset: at the call, if there is one.
    fn moved(&self, offset: usize) -> usize {
        offset + CALL * self.0.partition_point(|(before, _)| *before < offset)
    }

    /// Where the instruction at an old offset now stands.
    fn instruction(&self, offset: usize) -> usize {
        self.moved(offset + 1) - 1
    }

    fn move_offset(&self, old: &mut Cursor, out: &mut Vec<u8>) -> Option<()> {
        put(out, 2, self.moved(old.unsigned(2)?))
    }

    fn code(&self, old: &[u8], instructions: &[Instruction]) -> Option<Vec<u8>> {
        let (mut calls, mut code) = (self.0.iter().peekable(), Vec::new());
        for Instruction { range, jumps, .. } in instructions {
            while let Some((_, call)) = calls.next_if(|(before, _)| *before == range.start) {
                code.extend(call);
            }
            let start = code.len();
            code.extend(&old[range.clone()]);
            for jump in jumps {
                let distance = self.moved(jump.target) as i64 - start as i64;
                let (at, width) = (start + jump.operand.start - range.start, jump.operand.len());
                if width == 2 {
                    i16::try_from(distance).ok()?;
                }
                code[at..at + width].copy_from_slice(&distance.to_be_bytes()[8 - width..]);
            }
        }
        u16::try_from(code.len()).ok().map(|_| code)
    }

    /// Each frame is written in the long form of its kind, which has room for any distance.
    fn move_frames(&self, old: &mut Cursor, out: &mut Vec<u8>) -> Option<()> {
        const ONE_ON_STACK: u8 = 247;
        const SAME: u8 = 251;
        const FULL: u8 = 255;
        let (mut old_next, mut new_next) = (0, 0);
        table(old, out, |frame, out| {
            let (kind, distance) = match frame.take(1)?[0] {
                short @ 0..64 => (SAME, usize::from(short)),
                short @ 64..128 => (ONE_ON_STACK, usize::from(short - 64)),
                long => (long, frame.unsigned(2)?),
            };
            let offset = old_next + distance;
            out.push(kind);
            put(out, 2, self.moved(offset) - new_next)?;
            (old_next, new_next) = (offset + 1, self.moved(offset) + 1);
            match kind {
                ONE_ON_STACK => self.move_type(frame, out),
                FULL => (0..2).try_for_each(|_| table(frame, out, |a, b| self.move_type(a, b))),
                _ => (SAME..kind).try_for_each(|_appended| self.move_type(frame, out)),
            }
        })
    }

    fn move_type(&self, old: &mut Cursor, out: &mut Vec<u8>) -> Option<()> {
        const OBJECT: u8 = 7;
        const UNINITIALISED: u8 = 8;
        let tag = old.take(1)?[0];
        out.push(tag);
        match tag {
            OBJECT => put(out, 2, old.unsigned(2)?),
            UNINITIALISED => put(out, 2, self.instruction(old.unsigned(2)?)),
            _ => Some(()),
        }
    }
}
