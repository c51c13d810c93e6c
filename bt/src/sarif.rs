//! Findings in the forms that other programs read: SARIF 2.1.0, and the lines that editors jump to.

use bt_stream::cell::one_line;
use serde_json::{Value, json};
use std::path::Path;

/// One place in the sources, with what is said about it. The best comes first in a list.
pub struct Finding {
    /// Relative to the project's root.
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub message: String,
    /// From 0 to 1.
    pub score: f64,
    /// The code that starts at the place, and what is to replace it.
    pub fix: Option<(String, String)>,
}

/// Paths lead from the current folder, as a compiler's do.
pub fn editor_lines(findings: &[Finding], root: &Path) -> String {
    let here = std::env::current_dir().and_then(|dir| dir.canonicalize()).unwrap_or_default();
    let line = |Finding { file, line, column, message, .. }: &Finding| {
        let path = root.join(file);
        let path = path.strip_prefix(&here).unwrap_or(&path).display().to_string();
        one_line(format!("{path}:{line}:{column}: {message}")) + "\n"
    };
    findings.iter().map(line).collect()
}

/// `rule` is the id of the analysis and its description. Paths lead from the top of the Git
/// checkout if there is one, since that is where a pull request looks for them.
pub fn log(findings: &[Finding], root: &Path, rule: (&str, &str), remarks: &[String]) -> String {
    let top = root.ancestors().find(|dir| dir.join(".git").exists()).unwrap_or(root);
    let result = |(index, finding): (usize, &Finding)| {
        let path = root.join(&finding.file);
        let artifact =
            json!({"uri": uri(path.strip_prefix(top).unwrap_or(&path)), "uriBaseId": "%SRCROOT%"});
        let region = json!({"startLine": finding.line, "startColumn": finding.column});
        let mut result = json!({
            "ruleId": rule.0,
            "level": if index == 0 { "warning" } else { "note" },
            "rank": (finding.score * 100.0).clamp(0.0, 100.0),
            "message": {"text": plain(&finding.message)},
            "locations": [{"physicalLocation": {"artifactLocation": artifact, "region": region}}],
        });
        if let Some((before, after)) = &finding.fix {
            let replacement = json!({"deletedRegion": extent(finding, before), "insertedContent": {"text": after}});
            result["fixes"] = json!([{"artifactChanges": [{"artifactLocation": artifact, "replacements": [replacement]}]}]);
        }
        result
    };
    let notification = |remark: &String| json!({"message": {"text": plain(remark)}});
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "bt",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": [{"id": rule.0, "shortDescription": {"text": rule.1}}],
            }},
            "invocations": [{
                "executionSuccessful": true,
                "toolExecutionNotifications": Vec::from_iter(remarks.iter().map(notification)),
            }],
            "columnKind": "unicodeCodePoints",
            "originalUriBaseIds": {"%SRCROOT%": {"uri": format!("file://{}/", uri(top).trim_end_matches('/'))}},
            "results": Vec::from_iter(findings.iter().enumerate().map(result)),
        }],
    });
    format!("{log:#}\n")
}

fn extent(Finding { line, column, .. }: &Finding, code: &str) -> Value {
    let (lines, last) = (code.matches('\n').count(), code.rsplit('\n').next().unwrap_or_default());
    let end = last.chars().count() + if lines == 0 { *column } else { 1 };
    json!({"startLine": line, "startColumn": column, "endLine": line + lines, "endColumn": end})
}

/// In a message, brackets would start a link, and braces a placeholder.
fn plain(text: &str) -> String {
    let escapes = [("\\", "\\\\"), ("[", "\\["), ("]", "\\]"), ("{", "{{"), ("}", "}}")];
    escapes.iter().fold(one_line(text), |text, (mark, escaped)| text.replace(mark, escaped))
}

fn uri(path: &Path) -> String {
    let spelled = |byte: &u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(byte) {
        true => char::from(*byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    path.as_os_str().as_encoded_bytes().iter().map(spelled).collect()
}
