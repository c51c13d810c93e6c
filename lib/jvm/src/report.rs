//! What became of the tests of one batch.

use bt_stream::records::{Notice, Test};
use std::collections::BTreeSet;

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// In the order in which they ended.
    pub tests: Vec<Observed>,
    /// What the hook's `close()` returned, unless the JVM ended first.
    pub outside: Option<String>,
    /// The project's classes that were loaded since the last reset, under class-loader isolation.
    pub loaded: BTreeSet<String>,
    pub notices: Vec<Notice>,
}

#[derive(Clone, Debug)]
pub struct Observed {
    /// Its `method` is absent, which only a hook can know.
    pub test: Test,
    /// What the hook's `end()` returned.
    pub observation: Option<String>,
}

/// Takes out identity hashes and the addresses of lambdas, which differ from run to run.
pub(crate) fn without_identities(text: &str) -> String {
    ["@", "/0x"].into_iter().fold(text.to_owned(), |text, mark| {
        let pieces = text.split(mark).enumerate().map(|(index, piece)| {
            let rest = piece.trim_start_matches(|c| matches!(c, '0'..='9' | 'a'..='f'));
            let is_hash = piece.len() - rest.len() >= 5 && !rest.starts_with(char::is_alphanumeric);
            if index > 0 && is_hash { format!("...{rest}") } else { piece.to_owned() }
        });
        pieces.collect::<Vec<_>>().join(mark)
    })
}

#[cfg(test)]
mod tests {
    use super::without_identities;

    #[test]
    fn identities_go_and_addresses_of_mail_stay() {
        assert_eq!(
            without_identities("<A@1b6d3586> <B$$Lambda/0x000078000c03@4e50df2e> me@example.org"),
            "<A@...> <B$$Lambda/0x...@...> me@example.org"
        );
    }
}
