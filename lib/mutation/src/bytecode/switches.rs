//! Replacing the calls that switch mutants by the instructions that they stand for.
//!
//! Such a call ends in constants: an operator for some, and then the mutant's number. These and
//! the call are overwritten in place, so no offset moves.

use super::{
    RUNTIME,
    class_file::{Body, Callee, ClassFile, Cursor},
    instruction::{INVOKESTATIC, Instruction, NOP, instructions},
};
use std::ops::Range;

const ICONST_0: u8 = 0x03;
const ICONST_5: u8 = 0x08;
const BIPUSH: u8 = 0x10;
const SIPUSH: u8 = 0x11;
const LDC: u8 = 0x12;
const LDC_W: u8 = 0x13;
const POP: u8 = 0x57;
const IADD: u8 = 0x60;
const ISHL: u8 = 0x78;
const IAND: u8 = 0x7e;
const L2I: u8 = 0x88;
const LCMP: u8 = 0x94;

/// A class of the schemata.
pub(crate) struct Switches {
    bytes: Vec<u8>,
    switches: Vec<Switch>,
}

struct Switch {
    number: usize,
    /// Its place in the class file.
    range: Range<usize>,
    /// What the call does while its mutant is off.
    original: Vec<u8>,
}

impl Switches {
    pub fn of(bytes: Vec<u8>) -> Switches {
        let switches = ClassFile::read(&bytes).map_or(Vec::new(), |class| {
            class.bodies.iter().filter_map(|body| in_body(&class, body)).flatten().collect()
        });
        Switches { bytes, switches }
    }

    /// A number comes twice where javac has copied code, as it does for `finally`.
    pub fn numbers(&self) -> impl Iterator<Item = usize> {
        self.switches.iter().map(|switch| switch.number)
    }

    /// The class with no switch but that of one mutant, or with none.
    pub fn keeping(&self, number: Option<usize>) -> Vec<u8> {
        let mut bytes = self.bytes.clone();
        for switch in self.switches.iter().filter(|switch| Some(switch.number) != number) {
            let call = &mut bytes[switch.range.clone()];
            call.fill(NOP);
            call[..switch.original.len()].copy_from_slice(&switch.original);
        }
        bytes
    }
}

fn in_body(class: &ClassFile, body: &Body) -> Option<Vec<Switch>> {
    let (code, start) = (&class.bytes[body.code.clone()], body.code.start);
    let operand = |instruction: &Instruction| {
        Cursor::new(code, instruction.range.start + 1).unsigned(instruction.range.len() - 1)
    };
    let constant = |push: &Instruction| match push.opcode {
        ICONST_0..=ICONST_5 => Some(usize::from(push.opcode - ICONST_0)),
        BIPUSH | SIPUSH => operand(push),
        LDC | LDC_W => class.integer(operand(push)?),
        _ => None,
    };
    let switch = |three: &[Instruction]| {
        let [operator, number, call @ Instruction { opcode: INVOKESTATIC, .. }] = three else {
            return None;
        };
        let callee = class.callee(operand(call)?)?;
        let (first, original) = match callee.name {
            _ if callee.class != RUNTIME.as_bytes() => return None,
            b"not" | b"sign" => (number, Vec::new()),
            b"on" => (number, vec![POP, ICONST_0]),
            _ => (operator, operation(&callee, u8::try_from(constant(operator)?).ok()?)?),
        };
        let range = start + first.range.start..start + call.range.end;
        Some(Switch { number: constant(number)?, range, original })
    };
    Some(instructions(code)?.windows(3).filter_map(switch).collect())
}

/// The opcodes of related operators follow each other, each for `int`, `long`, `float` and `double`
/// or for the first two.
fn operation(callee: &Callee, operator: u8) -> Option<Vec<u8>> {
    let place = |among: &[u8], one: u8| Some(among.iter().position(|each| *each == one)? as u8);
    let kind = place(b"IJFD", *callee.descriptor.get(1)?)?;
    Some(match (callee.name, operator) {
        (b"math", b'&' | b'|' | b'^') => vec![IAND + 2 * place(b"&|^", operator)? + kind],
        (b"math", _) => vec![IADD + 4 * place(b"+-*/%", operator)? + kind],
        (b"shift", _) => vec![L2I, ISHL + 2 * place(b"<>u", operator)? + kind],
        (b"compare", _) if kind < 2 => vec![LCMP],
        // Of each pair, the second takes NaN for the greater, so that it is less than nothing.
        (b"compare", _) => vec![LCMP + 1 + 2 * (kind - 2) + u8::from(b"<l".contains(&operator))],
        _ => return None,
    })
}
