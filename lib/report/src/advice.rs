//! The first and the last words of the summary: what was gained, and what to do next.

use crate::{
    Report,
    words::{count, number, one_line},
};
use bt_stream::records::{DomainPurity, Notice};
use std::cmp::Ordering;

impl Report {
    /// One plain sentence. There is none until the suite has been measured.
    pub(crate) fn gain(&self) -> Option<String> {
        let before = self.before.as_ref()?;
        let DomainPurity { executed, purely_covered, domain, .. } =
            self.after.as_ref().unwrap_or(before);
        let (kind, are_pure) = match domain.as_str() {
            "call" => ("executed method".to_owned(), "pass one set of arguments"),
            "if" | "try" | "switch" => (format!("executed `{domain}` statement"), "take one path"),
            "loop" | "condition" => (format!("executed {domain}"), "take one path"),
            _ => (format!("executed `{domain}` element"), "see one value"),
        };
        let (purely, executed) = (number(*purely_covered), count(*executed, &kind));
        let state = format!("{purely} of {executed} have only tests that {are_pure}");
        let split = count(self.emitted.len(), "test method");
        let earlier = match purely_covered.cmp(&before.purely_covered) {
            Ordering::Greater => format!("up from {}", number(before.purely_covered)),
            Ordering::Equal => "as before".to_owned(),
            Ordering::Less => format!("down from {}", number(before.purely_covered)),
        };
        Some(match &self.after {
            None if self.verdict.is_some() && !self.emitted.is_empty() => {
                format!(
                    "With {split} split, the gain is not measured. In the original suite, {state}."
                )
            }
            None => format!("In the original suite, {state}."),
            Some(_) if self.emitted.is_empty() => format!("No test was split, and {state}."),
            Some(_) => format!("With {split} split, {state}, {earlier}."),
        })
    }

    pub(crate) fn next_step(&self) -> String {
        let fails = self.tests.iter().any(|test| test.outcome.is_failure());
        let dir = self.emission.as_ref().map(|it| one_line(it.dir.display())).unwrap_or_default();
        match &self.verdict {
            Some(_) if !self.is_positive => {
                format!("Do not use {dir} yet. Look into the differences above.")
            }
            None if self.comparison.is_some() => {
                "Do not rely on the result. See above why no test could be compared.".to_owned()
            }
            None => format!("Pass the stream through {}.", self.next_stage()),
            Some(_) if self.notices.iter().any(Notice::is_of_edit) => {
                format!("Files were edited during the run, so run bt again before you use {dir}.")
            }
            Some(_) if self.emitted.is_empty() => {
                "There is nothing to take over. Another --domain or --depth nested may find cuts."
                    .to_owned()
            }
            Some(_) if self.comparison.as_ref().is_some_and(|it| it.split_not_built > 0) => {
                format!("Make your build run the split tests in {dir} before you rely on them.")
            }
            Some(_) if self.is_sliced => {
                format!(
                    "Give {dir} to your tools. Keep your own tests, since slices may miss a later fault."
                )
            }
            Some(_) if fails => {
                format!("Give {dir} to your tools, or try `bt locate` on the tests that fail.")
            }
            Some(_) => format!("Give {dir} to your tools, or review it and copy its tests back."),
        }
    }

    fn next_stage(&self) -> &'static str {
        if self.emission.is_some() {
            "bt-verify"
        } else if self.is_planned {
            "bt-emit"
        } else if self.before.is_some() {
            "bt-split"
        } else if self.tests.is_empty() {
            "bt-trace"
        } else {
            "bt-signature"
        }
    }
}
