//! The change of a file, as `patch` reads it.

use similar::TextDiff;

/// A unified diff in the file's own bytes, so that it applies whatever the encoding. A file that is
/// empty `before` is a new one.
pub fn unified_diff(path: &str, before: &[u8], after: &[u8]) -> Vec<u8> {
    // `patch` ends a name at a tab, which lets it hold spaces.
    let name = if path.contains(' ') { format!("{path}\t") } else { path.to_owned() };
    let old_name = if before.is_empty() { "/dev/null".to_owned() } else { format!("a/{name}") };
    let mut diff = format!("--- {old_name}\n+++ b/{name}\n").into_bytes();
    // To `patch`, a carriage return by itself does not end a line, although it does to javac.
    let [old, new] =
        [before, after].map(|file| Vec::from_iter(file.split_inclusive(|byte| *byte == b'\n')));
    let changes = TextDiff::from_slices(&old, &new);
    for hunk in changes.unified_diff().iter_hunks() {
        diff.extend(format!("{}\n", hunk.header()).bytes());
        for change in hunk.iter_changes() {
            diff.extend(change.tag().to_string().bytes());
            diff.extend(change.value());
            if !change.value().ends_with(b"\n") {
                diff.extend(b"\n\\ No newline at end of file\n");
            }
        }
    }
    diff
}

#[cfg(test)]
mod tests {
    use super::unified_diff;

    #[test]
    fn bytes_that_are_not_utf_8_stay_as_they_are() {
        let diff = unified_diff("A B.java", b"// \xe9\r\nf(\xe8);\r\n", b"// \xe9\r\ng(\xe8);\r\n");
        let expected = b"--- a/A B.java\t\n+++ b/A B.java\t\n@@ -1,2 +1,2 @@\n // \xe9\r\n-f(\xe8);\r\n+g(\xe8);\r\n";
        assert_eq!(diff, expected);
    }

    #[test]
    fn only_a_line_feed_ends_a_line() {
        let diff = String::from_utf8(unified_diff("A.java", b"a\rb\r", b"a\rc\r")).unwrap();
        let end = "\n\\ No newline at end of file\n";
        assert_eq!(
            diff,
            format!("--- a/A.java\n+++ b/A.java\n@@ -1 +1 @@\n-a\rb\r{end}+a\rc\r{end}")
        );
    }
}
