//! Replacing the calls that switch mutants by the instructions that they stand for.
//!
//! Such a call ends in constants: an operator for some, and then the mutant's number. These and
//! the call are overwritten in place, so no offset moves.

use super::RUNTIME;
use bt_bytecode::{Body, ClassFile, Cursor, Instruction, Member, instructions, opcodes::*};
use std::ops::Range;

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

/// The instructions for an operator of `Mutants.java`, by the type of its first operand.
fn operation(callee: &Member, operator: u8) -> Option<Vec<u8>> {
    let for_int_long_float_double: &[u8] = match (callee.name, operator) {
        (b"math", b'+') => &[IADD, LADD, FADD, DADD],
        (b"math", b'-') => &[ISUB, LSUB, FSUB, DSUB],
        (b"math", b'*') => &[IMUL, LMUL, FMUL, DMUL],
        (b"math", b'/') => &[IDIV, LDIV, FDIV, DDIV],
        (b"math", b'%') => &[IREM, LREM, FREM, DREM],
        (b"math", b'&') => &[IAND, LAND],
        (b"math", b'|') => &[IOR, LOR],
        (b"math", b'^') => &[IXOR, LXOR],
        (b"shift", b'<') => &[ISHL, LSHL],
        (b"shift", b'>') => &[ISHR, LSHR],
        (b"shift", b'u') => &[IUSHR, LUSHR],
        // These take NaN for the greater, so that it is less than nothing.
        (b"compare", b'<' | b'l') => &[LCMP, LCMP, FCMPG, DCMPG],
        (b"compare", _) => &[LCMP, LCMP, FCMPL, DCMPL],
        _ => return None,
    };
    let operand = b"IJFD".iter().position(|kind| Some(kind) == callee.descriptor.get(1))?;
    let opcode = *for_int_long_float_double.get(operand)?;
    // The distance of a shift was passed as a long.
    Some(if callee.name == b"shift" { vec![L2I, opcode] } else { vec![opcode] })
}
