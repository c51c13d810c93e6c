//! The summary for a terminal.

use crate::{Report, words::number};

const MOST_ITEMS: usize = 10;

impl Report {
    /// Plain text without colour. It opens with what was gained, and ends with what to do next.
    pub fn text(&self) -> String {
        let summary = self.summary();
        let mut lines =
            Vec::from_iter(self.gain().into_iter().flat_map(|gain| [gain, String::new()]));
        lines.extend([summary.title, String::new()]);
        if !summary.rows.is_empty() {
            lines.push(row("", &summary.suites));
            for it in &summary.rows {
                let indent = if it.is_part { "  " } else { "" };
                lines.push(row(&format!("{indent}{}", it.label), &it.values));
            }
            lines.push(String::new());
        }
        for list in summary.lists.iter().chain(&self.finding_lists()) {
            lines.push(list.title.to_owned());
            lines.extend(list.items.iter().take(MOST_ITEMS).map(|item| format!("  {item}")));
            if list.items.len() > MOST_ITEMS {
                let more = number(list.items.len() - MOST_ITEMS);
                lines.push(format!("  and {more} more, which `bt report --format markdown` lists"));
            }
            lines.push(String::new());
        }
        lines.extend(summary.facts.iter().map(|(name, fact)| format!("{name:<16}{fact}")));
        lines.push(format!("{:<16}{}", "Next", self.next_step()));
        lines.join("\n") + "\n"
    }
}

fn row(label: &str, cells: &[impl AsRef<str>]) -> String {
    cells.iter().fold(format!("{label:<20}"), |row, cell| format!("{row} {:>9}", cell.as_ref()))
}
