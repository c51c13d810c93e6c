//! `--for TOOL`: the flags that suit another tool, and the command that runs it on the result.

mod place;
mod recipes;
mod shell;

use bt_stream::{Result, Stream};
use place::Place;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Tool {
    /// Slices, with nested cuts
    Nopol,
    /// Slices, with nested cuts
    Gzoltar,
    /// Chains that carry on after a failure, with top-level cuts
    Flacoco,
    /// Standalone tests
    Pit,
}

/// The long name of a flag, and its value if it takes one.
pub type Choice = (&'static str, Option<&'static str>);

/// The flags that ask for a form other than chains.
const FORMS: [&str; 3] = ["standalone", "mixed", "slice"];

impl Tool {
    /// The flags to add to those that the user has given.
    pub fn choices(self, is_given: impl Fn(&str) -> bool) -> Vec<Choice> {
        let suitable: &[Choice] = match self {
            Tool::Nopol | Tool::Gzoltar => {
                &[("slice", None), ("strategy", Some("minimal")), ("depth", Some("nested"))]
            }
            Tool::Flacoco => &[("keep-going", None), ("depth", Some("top"))],
            Tool::Pit => &[("standalone", None)],
        };
        let has_form = FORMS.iter().any(|form| is_given(form));
        let is_overridden = |flag| is_given(flag) || (has_form && FORMS.contains(&flag));
        suitable.iter().copied().filter(|(flag, _)| !is_overridden(flag)).collect()
    }

    /// The last paragraph of the summary. It is empty if the project has no tests to run.
    pub fn next_command(self, stream: &Stream, build_args: &[String]) -> Result<String> {
        let Some(place) = Place::of(stream, build_args)? else { return Ok(String::new()) };
        let recipe = match self {
            Tool::Nopol | Tool::Gzoltar | Tool::Flacoco if place.other_framework.is_some() => {
                recipes::only_junit(&place)
            }
            Tool::Nopol => recipes::nopol(&place),
            Tool::Gzoltar => recipes::gzoltar(&place),
            Tool::Flacoco => recipes::flacoco(&place),
            Tool::Pit => recipes::pit(&place),
        };
        Ok(format!("\n{recipe}"))
    }
}
