//! The flags of bt-repair.

use bt_lab::{Effort, Failing, Program, Reach, Statement, Subject, Suites, Switching};
use bt_model::Model;
use bt_stream::{Error, Result, Selector};

/// Look for a small change that makes the failing tests pass
#[derive(clap::Parser, Clone, Debug)]
#[group(id = "bt-repair")]
#[command(
    name = "bt-repair",
    after_help = "Example:\n  bt-instrument my-project | bt-trace --keep-going | bt-repair | jq -r '.patch.diff // empty'"
)]
#[non_exhaustive]
pub struct Options {
    /// The suite in which to force conditions
    #[arg(long, default_value = "refactored")]
    pub suite: Suites,
    /// Try only these statements: FILE, FILE:LINE or FILE:FIRST-LAST
    #[arg(long = "element", value_name = "FILE:LINE")]
    pub elements: Vec<Selector>,
    /// Try no more statements than this
    #[arg(long, value_name = "N", default_value_t = 60,
        value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    pub suspects: usize,
    /// Also give up to N other patches that pass the tests, doubtful ones included
    #[arg(long, value_name = "N", default_value_t = 0,
        value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(0..=100))]
    pub runners_up: usize,
    #[command(flatten)]
    pub failing: Failing,
    #[command(flatten)]
    pub effort: Effort,
}

impl Options {
    /// Refuses an `--element` that names no statement.
    pub(crate) fn check(&self, subject: &Subject) -> Result<()> {
        if self.elements.is_empty() {
            return Ok(());
        }
        let (program, _) =
            Program::read(subject, &Model::default(), Switching::Off, &Reach::default())?;
        let is_idle =
            |given: &&Selector| !program.statements.iter().any(|one| matches(given, subject, one));
        if let Some(idle) = self.elements.iter().find(is_idle) {
            return Err(Error::input(format!(
                "--element {idle} matches no statement of the main code; give the line on which one starts"
            )));
        }
        Ok(())
    }

    pub(crate) fn selects(&self, subject: &Subject, statement: &Statement) -> bool {
        self.elements.is_empty()
            || self.elements.iter().any(|given| matches(given, subject, statement))
    }
}

fn matches(selector: &Selector, subject: &Subject, statement: &Statement) -> bool {
    let Statement { file, position, .. } = statement;
    selector.matches(&subject.project.root, file, position.line, position.column)
}
