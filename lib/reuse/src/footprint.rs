//! What one test class depended on, and what it left behind.

use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// Something that one test class can leave for another, such as the static fields of a class.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct State(String);

pub(crate) type States = BTreeSet<State>;

impl State {
    /// The files of the project, which all modules share.
    pub fn files() -> State {
        State("(files)".to_owned())
    }

    /// The JDK's settings, and the threads that run in it.
    pub fn jdk(module: &str) -> State {
        State::in_jvm(module, "(jdk)")
    }

    /// All that lies behind libraries, sockets and other processes.
    pub fn libraries(module: &str) -> State {
        State::in_jvm(module, "(libraries)")
    }

    /// Each module has a JVM of its own.
    pub fn in_jvm(module: &str, name: &str) -> State {
        State(format!("{module}:{name}"))
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Footprint {
    /// The classes whose code ran in it, or in the initialiser of a class that it used.
    pub ran: BTreeSet<String>,
    /// The classes that this code names.
    pub named: BTreeSet<String>,
    /// The files that it opened and the folders that it listed, by their paths in the project.
    pub opened: BTreeSet<String>,
    pub reads: States,
    /// Running a class's initialiser is no write, if that would do the same at any other time.
    pub writes: States,
    /// The classes whose initialisers it set off, in order, each with what that read.
    pub initialised: Vec<(String, States)>,
    /// It finds classes by their names, so it may see the declarations of any.
    pub looks_up_classes: bool,
    pub measures_files: bool,
    /// It may read any state.
    pub reads_all: bool,
}

impl Footprint {
    /// What every test class depends on.
    pub fn least(module: &str) -> Footprint {
        Footprint { reads: [State::files(), State::jdk(module)].into(), ..Footprint::default() }
    }

    pub fn reads_any(&self, states: &States) -> bool {
        !self.reads.is_disjoint(states) || self.reads_all && !states.is_empty()
    }

    /// For a class whose JVM ends with it.
    pub fn forget_memory(&mut self) {
        self.writes.retain(|state| *state == State::files());
        self.initialised.clear();
    }
}
