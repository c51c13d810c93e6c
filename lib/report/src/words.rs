//! The words and numbers that all forms of the report share.

pub(crate) use bt_stream::cell::one_line;
use bt_stream::records::{Difference, MutantStatus, NoticeKind, Outcome, TestClass};

/// One sentence on a test whose outcome differs.
pub fn describe(difference: &Difference) -> String {
    let state = |of: Option<Outcome>| of.map_or("missing", outcome);
    let (before, after) = (state(difference.original), state(difference.refactored));
    let failure = difference.failure.as_ref().map(|failure| format!(" ({failure})"));
    format!("{} went from {before} to {after}{}", difference.test, failure.unwrap_or_default())
}

pub(crate) fn outcome(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Passed => "passed",
        Outcome::Failed => "failed",
        Outcome::Aborted => "aborted",
        Outcome::Skipped => "skipped",
        Outcome::TimedOut => "timed out",
        Outcome::Crashed => "crashed",
    }
}

pub(crate) fn class(class: TestClass) -> &'static str {
    match class {
        TestClass::Untouched => "untouched",
        TestClass::Pure => "pure",
        TestClass::Splittable => "splittable",
        TestClass::AbsolutelyImpure => "absolutely impure",
    }
}

pub(crate) fn status(status: MutantStatus) -> &'static str {
    match status {
        MutantStatus::Killed => "killed",
        MutantStatus::Survived => "survived",
        MutantStatus::TimedOut => "timed out",
    }
}

pub(crate) fn notice(kind: NoticeKind) -> &'static str {
    match kind {
        NoticeKind::Unprobed => "Files without probes",
        NoticeKind::Restored => "Restored methods",
        NoticeKind::Flaky => "Flaky tests",
        NoticeKind::OtherFramework => "Tests of other frameworks",
        NoticeKind::Other => "Other notices",
    }
}

/// `12,345`.
pub(crate) fn number(value: usize) -> String {
    match value {
        0..1000 => value.to_string(),
        _ => format!("{},{:03}", number(value / 1000), value % 1000),
    }
}

/// `1 test`, `2 tests`.
pub(crate) fn count(value: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(value), if value == 1 { "" } else { "s" })
}
