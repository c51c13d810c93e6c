//! The words that names and literals are made of, to tell what a piece of code is about.

use std::collections::BTreeSet;

/// They say nothing about a test's subject.
const COMMON: [&str; 22] = [
    "test",
    "get",
    "set",
    "new",
    "the",
    "and",
    "for",
    "with",
    "assert",
    "equal",
    "true",
    "false",
    "string",
    "int",
    "final",
    "return",
    "public",
    "void",
    "thi",
    "throw",
    "exception",
    "not",
];

/// The parts of camel-case names, in lower case and without a plural ending.
pub fn words(text: &str) -> BTreeSet<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for character in text.chars() {
        if character.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase());
        previous = character;
    }
    let parts = spaced.split(|character: char| !character.is_alphabetic());
    let stems = parts.map(|word| word.strip_suffix('s').unwrap_or(word));
    stems.filter(|stem| stem.len() > 2 && !COMMON.contains(stem)).map(String::from).collect()
}

/// The share of `words` that are among `others`.
pub fn share(words: &BTreeSet<String>, others: &BTreeSet<String>) -> f64 {
    words.intersection(others).count() as f64 / words.len().max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::words;

    #[test]
    fn a_name_is_parted_into_its_telling_words() {
        assert_eq!(Vec::from_iter(words("testReadsEmpty_lines2")), ["empty", "line", "read"]);
    }
}
