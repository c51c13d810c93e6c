//! Putting instructions into a method, and moving all that refers to its offsets.

use crate::{
    Body, ClassFile, Cursor, Instruction,
    class_file::{put, put_block},
    instructions,
};

/// Instructions are padded to this length, so the tables of switches stay aligned.
pub type Word = [u8; 4];

/// Each word with the offset of the instruction that it precedes, in order.
pub struct Insertions(Vec<(usize, Word)>);

impl Insertions {
    /// Words for one offset keep their order.
    pub fn new(mut words: Vec<(usize, Word)>) -> Insertions {
        words.sort_by_key(|(before, _)| *before);
        Insertions(words)
    }

    /// The body with the words, which need `more_stack` places on the stack. There is none if the
    /// method would outgrow the JVM's limits.
    pub fn apply(&self, class: &ClassFile, body: &Body, more_stack: usize) -> Option<Vec<u8>> {
        let (mut cursor, mut out) = (Cursor::new(&class.bytes[body.range.clone()], 0), Vec::new());
        let deepest_stack = cursor.unsigned(2)?;
        put(&mut out, 2, deepest_stack + more_stack)?;
        out.extend(cursor.take(2)?);
        let code = &class.bytes[body.code.clone()];
        cursor.at = body.code.end - body.range.start;
        let instructions = instructions(code)?;
        put_block(&mut out, 4, &self.code(code, &instructions)?)?;
        table(&mut cursor, &mut out, |handler, out| {
            (0..3).try_for_each(|_| self.move_offset(handler, out))?;
            handler.take(2).map(|caught| out.extend(caught))
        })?;

        let mut attributes = Vec::new();
        for _ in 0..cursor.unsigned(2)? {
            let name = cursor.unsigned(2)?;
            let (old, mut new) = (&mut Cursor::new(cursor.block(4)?, 0), Vec::new());
            match class.text(name)? {
                b"StackMapTable" => self.move_frames(old, &mut new)?,
                b"LineNumberTable" => table(old, &mut new, |line, out| {
                    self.move_offset(line, out)?;
                    line.take(2).map(|number| out.extend(number))
                })?,
                // The message of a NullPointerException names variables.
                b"LocalVariableTable" => table(old, &mut new, |variable, out| {
                    let (start, length) = (variable.unsigned(2)?, variable.unsigned(2)?);
                    put(out, 2, self.moved(start))?;
                    put(out, 2, self.moved(start + length) - self.moved(start))?;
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

    /// Where control now arrives in place of an old offset: at the first word that was put there, if any.
    fn moved(&self, offset: usize) -> usize {
        offset + size_of::<Word>() * self.0.partition_point(|(before, _)| *before < offset)
    }

    /// Where the instruction at an old offset now stands.
    fn instruction(&self, offset: usize) -> usize {
        self.moved(offset + 1) - 1
    }

    fn move_offset(&self, old: &mut Cursor, out: &mut Vec<u8>) -> Option<()> {
        put(out, 2, self.moved(old.unsigned(2)?))
    }

    fn code(&self, old: &[u8], instructions: &[Instruction]) -> Option<Vec<u8>> {
        let (mut words, mut code) = (self.0.iter().peekable(), Vec::new());
        for Instruction { range, jumps, .. } in instructions {
            while let Some((_, word)) = words.next_if(|(before, _)| *before == range.start) {
                code.extend(word);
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
