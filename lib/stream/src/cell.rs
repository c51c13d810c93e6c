//! Text from the user's project, made fit for a line or a table of ours.

use crate::stage::printable;
use std::fmt::Display;

/// The text on one line, with nothing in it that could steer a terminal.
pub fn one_line(text: impl Display) -> String {
    printable(&text.to_string()).replace('\n', "\\n").replace('\t', " ")
}

/// The same for a cell of a CSV file, before it is quoted. Spreadsheets run a cell that starts like
/// a formula, quoted or not. Those that split at semicolons start a cell after each.
pub fn inert(text: impl Display) -> String {
    let defuse = |part: &str| {
        let start = part.trim_start_matches([' ', '"']);
        format!("{}{part}", if start.starts_with(['=', '+', '-', '@']) { "'" } else { "" })
    };
    one_line(text).split(';').map(defuse).collect::<Vec<_>>().join(";")
}
