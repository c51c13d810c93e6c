//! Putting a call of `Mutants.tick` at the head of each loop.

use super::{
    RUNTIME,
    class_file::{Callee, ClassFile, Cursor, put, put_block},
    instruction::{INVOKESTATIC, Instruction, NOP, instructions},
};

/// With a `nop` the call takes four bytes, so the tables of switches stay aligned.
const CALL: usize = 4;

/// Nothing if the class has no loop. A method that would outgrow the JVM's limits is not counted.
pub(crate) fn count_loops(bytes: &[u8]) -> Option<Vec<u8>> {
    let class = ClassFile::read(bytes)?;
    let tick = Callee { class: RUNTIME.as_bytes(), name: b"tick", descriptor: b"()V" };
    class.calling(&tick, |body, tick| counted(&class, body, tick))
}

fn counted(class: &ClassFile, body: &[u8], tick: u16) -> Option<Vec<u8>> {
    let mut cursor = Cursor::new(body, 0);
    let mut out = cursor.take(4)?.to_vec();
    let code = cursor.block(4)?;
    let instructions = instructions(code)?;
    let heads = Heads::of(&instructions)?;
    put_block(&mut out, 4, &heads.code(code, &instructions, tick)?)?;
    table(&mut cursor, &mut out, |handler, out| {
        (0..3).try_for_each(|_| heads.move_offset(handler, out))?;
        handler.take(2).map(|caught| out.extend(caught))
    })?;

    let mut attributes = Vec::new();
    for _ in 0..cursor.unsigned(2)? {
        let name = cursor.unsigned(2)?;
        let (old, mut new) = (&mut Cursor::new(cursor.block(4)?, 0), Vec::new());
        match class.text(name)? {
            b"StackMapTable" => heads.move_frames(old, &mut new)?,
            b"LineNumberTable" => table(old, &mut new, |line, out| {
                heads.move_offset(line, out)?;
                line.take(2).map(|number| out.extend(number))
            })?,
            // The message of a NullPointerException names variables.
            b"LocalVariableTable" => table(old, &mut new, |variable, out| {
                let (start, length) = (variable.unsigned(2)?, variable.unsigned(2)?);
                put(out, 2, heads.moved(start))?;
                put(out, 2, heads.moved(start + length) - heads.moved(start))?;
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

/// The offsets that a jump leads back to, in order.
struct Heads(Vec<usize>);

impl Heads {
    fn of(instructions: &[Instruction]) -> Option<Heads> {
        let mut heads = Vec::new();
        for Instruction { range, jumps, .. } in instructions {
            heads.extend(jumps.iter().map(|jump| jump.target).filter(|to| *to <= range.start));
        }
        heads.sort_unstable();
        heads.dedup();
        (!heads.is_empty()).then_some(Heads(heads))
    }

    /// Where control now arrives in place of an old offset: at the call, if there is one.
    fn moved(&self, offset: usize) -> usize {
        offset + CALL * self.0.partition_point(|head| *head < offset)
    }

    /// Where the instruction at an old offset now stands.
    fn instruction(&self, offset: usize) -> usize {
        self.moved(offset + 1) - 1
    }

    fn move_offset(&self, old: &mut Cursor, out: &mut Vec<u8>) -> Option<()> {
        put(out, 2, self.moved(old.unsigned(2)?))
    }

    fn code(&self, old: &[u8], instructions: &[Instruction], tick: u16) -> Option<Vec<u8>> {
        let ([high, low], mut code) = (tick.to_be_bytes(), Vec::new());
        for Instruction { range, jumps, .. } in instructions {
            if self.0.binary_search(&range.start).is_ok() {
                code.extend([INVOKESTATIC, high, low, NOP]);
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
