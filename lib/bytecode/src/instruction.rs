//! Stepping through the instructions of a method.

use crate::{class_file::Cursor, opcodes::*};
use std::ops::Range;

pub struct Instruction {
    pub opcode: u8,
    /// Its place in the method's code.
    pub range: Range<usize>,
    pub jumps: Vec<Jump>,
}

pub struct Jump {
    /// The bytes that hold the distance from the instruction.
    pub operand: Range<usize>,
    pub target: usize,
}

pub fn instructions(code: &[u8]) -> Option<Vec<Instruction>> {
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
        IFEQ..=JSR | IFNULL | IFNONNULL => jump(cursor, 2)?,
        GOTO_W | JSR_W => jump(cursor, 4)?,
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

fn operand_bytes(opcode: u8) -> Option<usize> {
    Some(match opcode {
        BIPUSH | LDC | ILOAD..=ALOAD | ISTORE..=ASTORE | RET | NEWARRAY => 1,
        SIPUSH | LDC_W | LDC2_W | IINC | GETSTATIC..=INVOKESTATIC => 2,
        NEW | ANEWARRAY | CHECKCAST | INSTANCEOF => 2,
        MULTIANEWARRAY => 3,
        INVOKEINTERFACE | INVOKEDYNAMIC => 4,
        BREAKPOINT.. => return None,
        _ => 0,
    })
}
