//! The summary for a pull request or a CI job's page.

use crate::Report;

impl Report {
    /// GitHub-flavoured Markdown.
    pub fn markdown(&self) -> String {
        let summary = self.summary();
        let mut lines = vec![format!("# {}", escape(&summary.title)), String::new()];
        lines
            .extend(summary.facts.iter().map(|(name, it)| format!("- **{name}:** {}", escape(it))));
        if !summary.rows.is_empty() {
            lines.push(format!("\n| Measure | {} |", summary.suites.join(" | ")));
            lines.push(format!("|---|{}", "--:|".repeat(summary.suites.len())));
            for row in &summary.rows {
                let mark = if row.is_part { "" } else { "**" };
                lines.push(format!("| {mark}{}{mark} | {} |", row.label, row.values.join(" | ")));
            }
        }
        for list in summary.lists.iter().chain(&self.finding_lists()) {
            lines.push(format!("\n## {}\n", list.title));
            lines.extend(list.items.iter().map(|item| format!("- {}", code(item))));
        }
        lines.join("\n") + "\n"
    }
}

fn escape(text: &str) -> String {
    let is_markup = |character: char| "\\`*_[]<>&|~#$!@".contains(character);
    text.chars().flat_map(|it| is_markup(it).then_some('\\').into_iter().chain([it])).collect()
}

/// A code span, in which not even an address or an @name becomes a link.
fn code(text: &str) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest + 1);
    let padding = if longest > 0 { " " } else { "" };
    format!("{fence}{padding}{text}{padding}{fence}")
}
