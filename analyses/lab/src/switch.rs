//! The one way in which an analysis changes what the main code does while it runs.
//!
//! A switch is a numbered call to `LabSwitches.java`, and an [`Action`] tells one switch what to do.
//! It may force a condition, alter a value, skip a statement, jump, or turn a candidate patch on.

use bt_java::{Edit, Node, syntax};
use std::{fmt, ops::Range};

/// A place where a trial can make the code do something else.
pub struct Switch {
    pub statement: usize,
    pub kind: SwitchKind,
    /// The expression or the statements concerned.
    pub range: Range<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SwitchKind {
    /// A whole boolean expression.
    Condition,
    /// An operand of `&&` or `||`.
    Clause,
    Number,
    Text,
    /// The statement can be left out, with those after it that lie in the switch's range.
    Skip,
    /// The loop can go on to its next pass before the statement.
    Continue,
    /// An exception can be thrown before the statement.
    Throw,
    /// The method can return before the statement, with a constant or one of these variables.
    Return {
        java_type: String,
        variables: Vec<String>,
    },
}

/// What a trial does at a switch. It is displayed in the words that `Action.java` reads.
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

    /// An action at a switch that no code has. It changes nothing, but limits the steps of a trial.
    pub fn idle() -> Action {
        Action::always(i32::MAX as usize, Verb::Leave)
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

/// Lets a file call the switches. javac takes much longer over calls by the qualified name.
pub fn import_switches(root: Node) -> Edit {
    let package = syntax::child_of_kind(root, "package_declaration");
    let first = syntax::children(root).first().map_or(0, Node::start_byte);
    Edit::insert(package.map_or(first, |package| package.end_byte()), "import btlab.LabSwitches;")
}

/// The code before a condition with a switch. Two closing parentheses go after it.
pub fn condition_opener(switch: impl std::fmt::Display) -> String {
    format!("(LabSwitches.bypasses({switch})?LabSwitches.forced():LabSwitches.test({switch},")
}

/// The code that is true while a trial has an action for the switch of a candidate patch.
pub fn candidate_test(switch: usize) -> String {
    format!("LabSwitches.tries({switch})")
}
