//! How a user points at places in the sources.

use globset::{GlobBuilder, GlobMatcher};
use std::{fmt, ops::RangeInclusive, path::Path, str::FromStr};

/// `FILE`, `FILE:LINE`, `FILE:FIRST-LAST` or `FILE:LINE:COLUMN`.
///
/// `FILE` is a glob that matches a file's path or any tail of it, so an element's id selects it.
#[derive(Clone, Debug)]
pub struct Selector {
    text: String,
    file: GlobMatcher,
    lines: RangeInclusive<usize>,
    column: Option<usize>,
}

impl Selector {
    /// `file` is relative to `root`.
    pub fn matches(&self, root: &Path, file: &str, line: usize, column: usize) -> bool {
        let mut tails = file.match_indices('/').map(|(at, _)| &file[at + 1..]).chain([file]);
        self.lines.contains(&line)
            && self.column.is_none_or(|wanted| wanted == column)
            && (tails.any(|tail| self.file.is_match(tail)) || self.file.is_match(root.join(file)))
    }
}

impl FromStr for Selector {
    type Err = String;

    fn from_str(text: &str) -> Result<Selector, String> {
        let mut parts = text.split(':');
        let file = parts.next().unwrap_or_default().trim_start_matches("./");
        let number = |part: &str| {
            part.parse().map_err(|_| format!("`{part}` is not a number; write FILE:LINE"))
        };
        let lines = match parts.next().map(|lines| lines.split_once('-').unwrap_or((lines, lines)))
        {
            Some((first, last)) => number(first)?..=number(last)?,
            None => 0..=usize::MAX,
        };
        let column = parts.next().map(number).transpose()?;
        let glob = GlobBuilder::new(file)
            .literal_separator(true)
            .build()
            .map_err(|error| error.to_string())?;
        Ok(Selector { text: text.to_owned(), file: glob.compile_matcher(), lines, column })
    }
}

impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn selects(text: &str) -> bool {
        text.parse::<Selector>().unwrap().matches(Path::new("/p"), "src/acme/Parser.java", 41, 9)
    }

    #[test]
    fn a_place_is_selected_by_any_tail_of_its_path_its_line_or_a_glob() {
        for text in [
            "Parser.java",
            "acme/Parser.java:41",
            "Parser.java:41:9",
            "Parser.java:40-50",
            "P*.java",
            "src/**",
            "/p/src/acme/Parser.java:41",
            "./src/acme/Parser.java",
        ] {
            assert!(selects(text), "{text}");
        }
        for text in ["arser.java", "Parser.java:42", "Parser.java:41:8", "src/*.java", "other/**"] {
            assert!(!selects(text), "{text}");
        }
    }

    #[test]
    fn a_line_that_is_no_number_is_named() {
        assert!("A.java:x".parse::<Selector>().unwrap_err().contains("`x` is not a number"));
    }
}
