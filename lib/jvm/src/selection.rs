//! Which tests a build or a user has chosen.
//!
//! Every choice is written in Surefire's patterns: Ant paths, class names or `%regex[...]`, with
//! methods after a `#`, and a `!` to exclude. Only this file reads them. The launcher and Gradle get
//! regular expressions.

use serde::Serialize;

/// A test runs if no exclude matches it, and some include does or there is none.
#[derive(Default)]
pub struct TestPatterns {
    pub(crate) includes: Vec<Rule>,
    pub(crate) excludes: Vec<Rule>,
}

/// Regular expressions in Java's syntax, for the path of a class file and for the names of methods.
/// The second starts with `#`, or is empty if the rule is about the whole class.
#[derive(Serialize)]
pub(crate) struct Rule(String, String);

const ANY_CLASS: &str = ".*";

impl TestPatterns {
    pub fn new(includes: &[String], excludes: &[String]) -> TestPatterns {
        let mut patterns = TestPatterns::default();
        for (lists, is_excluded) in [(includes, false), (excludes, true)] {
            for item in lists.iter().flat_map(|list| items(list)) {
                let negated = item.strip_prefix('!').map(str::trim);
                let rules = match is_excluded || negated.is_some() {
                    true => &mut patterns.excludes,
                    false => &mut patterns.includes,
                };
                rules.extend(Some(negated.unwrap_or(item)).filter(|it| !it.is_empty()).map(rule));
            }
        }
        patterns
    }

    /// The includes and the excludes for a tool that chooses whole class files. A class stands for
    /// those nested in it, and a method for its class, if the pattern names one.
    pub fn class_files(&self) -> [Vec<String>; 2] {
        let with_nested = |Rule(file, _): &Rule| match file.strip_suffix(r"\.class") {
            Some(class) => format!(r"{class}(\$.*)?\.class"),
            None => file.clone(),
        };
        let excludes = self.excludes.iter().filter(|it| it.0 != ANY_CLASS || it.1.is_empty());
        [self.includes.iter().map(with_nested).collect(), excludes.map(with_nested).collect()]
    }

    /// The regular expression for an Ant path. It can stand inside `%regex[...]`.
    pub fn glob(glob: &str) -> String {
        let glob = if glob.ends_with('/') { format!("{glob}**") } else { glob.to_owned() };
        translate(&glob, &[("**/", "(.*/)?"), ("**", ".*"), ("*", "[^/]*"), ("?", "[^/]")])
    }

    /// The same for text in which only `*` is special, and stands for anything.
    pub fn wildcard(text: &str) -> String {
        translate(text, &[("*", ".*")])
    }
}

/// Splits at the commas outside square brackets.
fn items(list: &str) -> Vec<&str> {
    let is_inside = |at: usize| list[at..].matches(['[', ']']).next() == Some("]");
    let commas = list.match_indices(',').map(|(at, _)| at).filter(|at| !is_inside(*at));
    let mut start = 0;
    let item = |end| list[std::mem::replace(&mut start, end + 1)..end].trim();
    commas.chain([list.len()]).map(item).collect()
}

fn rule(text: &str) -> Rule {
    let regex = text.strip_prefix("%regex[").and_then(|rest| rest.strip_suffix(']'));
    let text = regex.unwrap_or(text);
    let (class, methods) = text.split_once('#').map_or((text, None), |it| (it.0, Some(it.1)));
    let file = match regex {
        _ if class.is_empty() => ANY_CLASS.to_owned(),
        Some(_) => class.to_owned(),
        None => {
            let stem = [".java", ".class", ".*"].iter().find_map(|end| class.strip_suffix(end));
            let path = stem.unwrap_or(class).replace(['\\', '.'], "/");
            format!(r"(.*/)?{}\.class", TestPatterns::glob(&path))
        }
    };
    let methods = methods.map(|methods| match regex {
        Some(_) => format!("#{methods}"),
        None => {
            format!("#{}", Vec::from_iter(methods.split('+').map(TestPatterns::glob)).join("|"))
        }
    });
    Rule(file, methods.unwrap_or_default())
}

/// Replaces each sign by its meaning, the first sign first. Other punctuation is written by its
/// code, since some of it also separates Surefire's patterns.
fn translate(text: &str, signs: &[(&str, &str)]) -> String {
    if let [(sign, meaning), rest @ ..] = signs {
        return Vec::from_iter(text.split(sign).map(|part| translate(part, rest))).join(meaning);
    }
    let is_plain = |c: char| !c.is_ascii() || c.is_alphanumeric() || "/_".contains(c);
    let quoted = |c: char| if is_plain(c) { c.into() } else { format!(r"\x{:02x}", c as u32) };
    text.chars().map(quoted).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(list: &str) -> TestPatterns {
        TestPatterns::new(&[list.to_owned()], &[])
    }

    #[test]
    fn paths_names_methods_and_regular_expressions_become_rules() {
        let patterns = read("**/*$?.java, a.B#x+y*, %regex[A{1,2}#m.*], ! c/, !#slow,");
        let texts = |rules: &[Rule]| Vec::from_iter(rules.iter().map(|it| it.0.clone() + &it.1));
        assert_eq!(
            texts(&patterns.includes),
            [r"(.*/)?(.*/)?[^/]*\x24[^/]\.class", r"(.*/)?a/B\.class#x|y[^/]*", "A{1,2}#m.*"]
        );
        assert_eq!(texts(&patterns.excludes), [r"(.*/)?c/.*\.class", ".*#slow"]);
    }

    #[test]
    fn a_negated_include_only_excludes_and_a_bare_method_excludes_no_class() {
        let excluded = r"(.*/)?Slow(\$.*)?\.class".to_owned();
        assert_eq!(read("!Slow, !#slow").class_files(), [vec![], vec![excluded]]);
    }
}
