//! The change of a file, as `patch` reads it.

use crate::matching::common_lines;
use similar::{DiffOp, group_diff_ops, udiff::UnifiedHunkHeader};

/// A unified diff in the file's own bytes, so that it applies whatever the encoding. A file that is
/// empty `before` is a new one.
pub fn unified_diff(path: &str, before: &[u8], after: &[u8]) -> Vec<u8> {
    // `patch` ends a name at a tab, which lets it hold spaces.
    let name = if path.contains(' ') { format!("{path}\t") } else { path.to_owned() };
    let old_name = if before.is_empty() { "/dev/null".to_owned() } else { format!("a/{name}") };
    [format!("--- {old_name}\n+++ b/{name}\n").into_bytes(), hunks(before, after, 3)].concat()
}

/// One hunk that holds all lines of both texts, or nothing if they are the same.
#[doc(hidden)]
pub fn whole_diff(before: &str, after: &str) -> String {
    String::from_utf8_lossy(&hunks(before.as_bytes(), after.as_bytes(), before.len())).into_owned()
}

fn hunks(before: &[u8], after: &[u8], context: usize) -> Vec<u8> {
    // To `patch`, a carriage return by itself does not end a line, although it does to javac.
    let [old, new] =
        [before, after].map(|file| Vec::from_iter(file.split_inclusive(|byte| *byte == b'\n')));
    let mut diff = Vec::new();
    for hunk in group_diff_ops(operations(&old, &new), context) {
        diff.extend(format!("{}\n", UnifiedHunkHeader::new(&hunk)).bytes());
        for change in hunk.iter().flat_map(|operation| operation.iter_changes(&old, &new)) {
            diff.extend(change.tag().to_string().bytes());
            diff.extend(change.value());
            if !change.value().ends_with(b"\n") {
                diff.extend(b"\n\\ No newline at end of file\n");
            }
        }
    }
    diff
}

fn operations(old: &[&[u8]], new: &[&[u8]]) -> Vec<DiffOp> {
    let common = common_lines(old, new);
    let stretches = common.chunk_by(|one, next| (one.0 + 1, one.1 + 1) == *next);
    let stretches = stretches.map(|stretch| (stretch[0], stretch.len()));
    let (mut operations, mut done) = (Vec::new(), (0, 0));
    for ((old_index, new_index), len) in stretches.chain([((old.len(), new.len()), 0)]) {
        if done != (old_index, new_index) {
            let (old_len, new_len) = (old_index - done.0, new_index - done.1);
            operations.push(DiffOp::Replace {
                old_index: done.0,
                old_len,
                new_index: done.1,
                new_len,
            });
        }
        operations.extend((len > 0).then_some(DiffOp::Equal { old_index, new_index, len }));
        done = (old_index + len, new_index + len);
    }
    operations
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
