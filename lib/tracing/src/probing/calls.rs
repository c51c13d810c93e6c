//! Which methods the `call` domain is about.

use bt_java::Position;
use bt_stream::{Error, Result, Selector};
use globset::{Glob, GlobMatcher};
use std::{
    path::{Path, PathBuf},
    sync::atomic::{AtomicBool, Ordering},
};

pub struct ChosenCalls {
    root: PathBuf,
    choices: Vec<Choice>,
}

struct Choice {
    text: String,
    pattern: Pattern,
    matched: AtomicBool,
}

enum Pattern {
    Name(GlobMatcher),
    Place(Selector),
}

impl ChosenCalls {
    pub fn new(root: &Path, patterns: &[String]) -> Result<ChosenCalls> {
        let choice = |text: &String| {
            let pattern = if text.contains(".java") || text.contains('/') {
                text.parse().map(Pattern::Place)
            } else {
                Glob::new(text)
                    .map(|glob| Pattern::Name(glob.compile_matcher()))
                    .map_err(|error| error.to_string())
            };
            let pattern =
                pattern.map_err(|cause| Error::input(format!("--call {text}: {cause}")))?;
            Ok(Choice { text: text.clone(), pattern, matched: AtomicBool::new(false) })
        };
        Ok(ChosenCalls {
            root: root.to_owned(),
            choices: patterns.iter().map(choice).collect::<Result<_>>()?,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.choices.is_empty()
    }

    /// `class` is a binary name, and `at` the position of the method's name.
    pub fn includes(&self, file: &str, class: &str, method: &str, at: Position) -> bool {
        let full = format!("{class}#{method}");
        let tails = || {
            full.match_indices(['.', '$', '#'])
                .map(|(at, _)| &full[at + 1..])
                .chain([full.as_str()])
        };
        let matching = self.choices.iter().filter(|choice| match &choice.pattern {
            Pattern::Name(glob) => {
                tails().any(|tail| glob.is_match(tail) || glob.is_match(tail.replace('#', ".")))
            }
            Pattern::Place(selector) => selector.matches(&self.root, file, at.line, at.column),
        });
        matching.inspect(|choice| choice.matched.store(true, Ordering::Relaxed)).count() > 0
    }

    /// Fails if a pattern matched none of the methods offered to [`ChosenCalls::includes`].
    pub fn check_all_matched(&self) -> Result<()> {
        match self.choices.iter().find(|choice| !choice.matched.load(Ordering::Relaxed)) {
            Some(choice) => Err(Error::input(format!(
                "--call {} matches no method of the main code; write CLASS#METHOD, or FILE:LINE with the line of the method's name",
                choice.text
            ))),
            None => Ok(()),
        }
    }
}
