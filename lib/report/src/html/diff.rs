//! A unified diff, in runs of lines that are marked alike.

use bt_stream::stage::printable;

pub(super) struct DiffLines {
    /// The HTML element that holds them.
    pub tag: &'static str,
    pub text: String,
}

pub(super) fn runs(diff: &str) -> Vec<DiffLines> {
    let tag = |line: &str| match line.as_bytes().first() {
        Some(b'+') => "ins",
        Some(b'-') => "del",
        _ => "span",
    };
    let diff = printable(diff);
    let is_header = |line: &&str| ["--- ", "+++ ", "@@ "].iter().any(|it| line.starts_with(it));
    let lines: Vec<&str> = diff.lines().skip_while(is_header).collect();
    let runs = lines.chunk_by(|a, b| tag(a) == tag(b));
    runs.map(|run| DiffLines { tag: tag(run[0]), text: run.join("\n") }).collect()
}
