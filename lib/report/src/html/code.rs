//! The main sources, with each element marked below its line.

use super::Link;
use crate::{
    Report, Sources,
    coverage::{Coverage, State},
    words::{count, number, one_line},
};
use bt_stream::records::DomainElement;
use std::collections::BTreeMap;

pub(super) struct File {
    pub folder: String,
    pub name: String,
    pub tally: Vec<Tally>,
    pub marks: Vec<Mark>,
    /// The numbered lines after the last element.
    pub rest: String,
}

pub(super) struct Tally {
    pub style: &'static str,
    pub text: String,
}

pub(super) struct Mark {
    /// The numbered lines since the element before.
    pub above: String,
    /// The element's own line, unless another element has shown it.
    pub line: String,
    pub number: usize,
    pub id: String,
    pub style: &'static str,
    pub label: &'static str,
    pub tests: String,
    /// Each with whether a fragment of it stays impure.
    pub spoilers: Vec<(Link, bool)>,
}

type Numbered<'a> = (usize, &'a DomainElement, Coverage);

pub(super) fn files(report: &Report, sources: &Sources) -> Vec<File> {
    let mut files: BTreeMap<&str, Vec<Numbered>> = BTreeMap::new();
    for (number, (element, coverage)) in report.elements.iter().zip(report.coverage()).enumerate() {
        files.entry(&element.file).or_default().push((number, element, coverage));
    }
    files.into_iter().map(|(path, it)| file(report, path, sources.lines(path), it)).collect()
}

fn file(report: &Report, path: &str, lines: &[String], mut elements: Vec<Numbered>) -> File {
    elements.sort_by_key(|(_, element, _)| (element.line, element.column));
    let mut shown = 0;
    let mut show_through = |last: usize| {
        let fresh = lines.iter().enumerate().take(last).skip(shown);
        shown = shown.max(last);
        fresh.map(|(at, line)| format!("{:>5}  {line}\n", at + 1)).collect::<String>()
    };
    let mut states = BTreeMap::new();
    let mut marks = Vec::new();
    for (number, element, coverage) in elements {
        *states.entry(coverage.state).or_default() += 1;
        let spoilers = coverage.spoilers.iter().map(|spoiler| {
            let text = one_line(&report.signatures[spoiler.test].test);
            (Link { text, target: Some(spoiler.test) }, spoiler.remains)
        });
        marks.push(Mark {
            above: show_through(element.line.saturating_sub(1)),
            line: show_through(element.line),
            number,
            id: format!("{} ({})", one_line(&element.id), element.domain),
            style: style(coverage.state),
            label: coverage.state.label(),
            tests: tests(&coverage),
            spoilers: spoilers.collect(),
        });
    }
    let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
    let tally = states.into_iter().map(|(state, elements): (State, usize)| Tally {
        style: style(state),
        text: format!("{} {}", number(elements), state.label()),
    });
    File {
        folder: one_line(folder),
        name: one_line(name),
        tally: tally.collect(),
        marks,
        rest: show_through(lines.len()),
    }
}

fn tests(coverage: &Coverage) -> String {
    match (coverage.pure_tests, coverage.spoilers.len()) {
        (0, 0) => String::new(),
        (pure, 0) => count(pure, "pure test"),
        (pure, impure) => {
            format!("{}, spoiled by {}", count(pure, "pure test"), count(impure, "test"))
        }
    }
}

fn style(state: State) -> &'static str {
    match state {
        State::Impure => "bad",
        State::Purified => "mended",
        State::Pure => "good",
        State::NotExecuted | State::NotMeasured => "idle",
    }
}
