//! Stepping through the instructions of a method.

use super::class_file::Cursor;
use std::ops::Range;

pub(super) const NOP: u8 = 0x00;
pub(super) const INVOKESTATIC: u8 = 0xb8;
const IINC: u8 = 0x84;
const TABLESWITCH: u8 = 0xaa;
const LOOKUPSWITCH: u8 = 0xab;
const WIDE: u8 = 0xc4;

pub(super) struct Instruction {
    pub opcode: u8,
    /// Its place in the method's code.
    pub range: Range<usize>,
    pub jumps: Vec<Jump>,
}

pub(super) struct Jump {
    /// The bytes that hold the distance from the instruction.
    pub operand: Range<usize>,
    pub target: usize,
}

pub(super) fn instructions(code: &[u8]) -> Option<Vec<Instruction>> {
    let (mut cursor, mut all) = (Cursor::new(code, 0), Vec::new());
    while cursor.at < code.len() {
        all.push(next(&mut cursor)?);
    }
    Some(all)
}

fn next(cursor: &mut Cursor) -> Option<Instruction> {
    let (start, opcode) = (cursor.at, cursor.take(1)?[0]);
    let mut jumps = Vec::new();
    let mut jump = |cursor: &mut Cursor, width: usize| {
        let target = start.checked_add_signed(cursor.signed(width)?)?;
        jumps.push(Jump { operand: cursor.at - width..cursor.at, target });
        Some(())
    };
    match opcode {
        0x99..=0xa8 | 0xc6 | 0xc7 => jump(cursor, 2)?,
        0xc8 | 0xc9 => jump(cursor, 4)?,
        TABLESWITCH | LOOKUPSWITCH => {
            cursor.at = cursor.at.next_multiple_of(4);
            jump(cursor, 4)?;
            let (cases, key) = match (opcode, cursor.signed(4)?) {
                (TABLESWITCH, lowest) => (cursor.signed(4)? - lowest + 1, 0),
                (_, pairs) => (pairs, 4),
            };
            for _ in 0..cases {
                cursor.take(key)?;
                jump(cursor, 4)?;
            }
        }
        WIDE => {
            let operands = if cursor.take(1)? == [IINC] { 4 } else { 2 };
            cursor.take(operands)?;
        }
        _ => {
            cursor.take(operand_bytes(opcode)?)?;
        }
    }
    Some(Instruction { opcode, range: start..cursor.at, jumps })
}

/// See chapter 7 of the Java Virtual Machine Specification.
fn operand_bytes(opcode: u8) -> Option<usize> {
    Some(match opcode {
        0x10 | 0x12 | 0x15..=0x19 | 0x36..=0x3a | 0xa9 | 0xbc => 1,
        0x11 | 0x13 | 0x14 | IINC | 0xb2..=INVOKESTATIC | 0xbb | 0xbd | 0xc0 | 0xc1 => 2,
        0xc5 => 3,
        0xb9 | 0xba => 4,
        0xca.. => return None,
        _ => 0,
    })
}
