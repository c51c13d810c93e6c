//! What a trial does at a switch, in the words that `Action.java` reads.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Action {
    /// An index into [`Program::switches`](crate::Program::switches).
    pub switch: usize,
    /// Counted from 1 in each fragment. If it is empty, the action applies to all executions.
    pub executions: Vec<u64>,
    pub verb: Verb,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Verb {
    /// The condition is evaluated, for its effects, and then has this value.
    Force(bool),
    /// The condition has this value without being evaluated, since that would throw.
    Bypass(bool),
    Negate,
    /// The statement is left out, or the jump before it is made.
    Leave,
    Return(Returned),
    /// An exception of the class with this binary name is thrown.
    Throw(String),
    Add(i64),
    /// The string is trimmed and put in lower case.
    Tidy,
    /// The string is made empty, or not empty if it was.
    Empty,
}

/// The value of an early return.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Returned {
    Null,
    /// One of the variables that the switch offers.
    Variable(usize),
    /// The name of a primitive type, and a value as its wrapper class parses it.
    Primitive(&'static str, String),
    Text(String),
}

impl Action {
    pub fn always(switch: usize, verb: Verb) -> Action {
        Action { switch, executions: Vec::new(), verb }
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let listed: Vec<String> = self.executions.iter().map(u64::to_string).collect();
        let executions = if listed.is_empty() { "all".to_owned() } else { listed.join(",") };
        write!(f, "{} {executions} ", self.switch)?;
        match &self.verb {
            Verb::Force(value) => write!(f, "FORCE {value}"),
            Verb::Bypass(value) => write!(f, "BYPASS {value}"),
            Verb::Negate => write!(f, "NEGATE"),
            Verb::Leave => write!(f, "LEAVE"),
            Verb::Return(Returned::Null) => write!(f, "RETURN null"),
            Verb::Return(Returned::Variable(index)) => write!(f, "RETURN variable:{index}"),
            Verb::Return(Returned::Primitive(kind, value)) => write!(f, "RETURN {kind}:{value}"),
            Verb::Return(Returned::Text(text)) => {
                write!(f, "RETURN String")?;
                text.chars().try_for_each(|character| write!(f, ":{}", u32::from(character)))
            }
            Verb::Throw(class) => write!(f, "THROW {class}"),
            Verb::Add(amount) => write!(f, "ADD {amount}"),
            Verb::Tidy => write!(f, "TIDY"),
            Verb::Empty => write!(f, "EMPTY"),
        }
    }
}
