//! Whether the tests leave the choice between unlike patches to chance.
//!
//! Weak tests accept many changes. If the best one is hardly better than another that rests on other
//! values, it is seldom the right one.

use crate::candidate::{Candidate, MARGIN};

/// A change that costs less is so small that it is likely to be right in spite of a rival.
const SMALL: u32 = 30;

/// Withholds all the candidates if the first has a rival. No test has refused any of them.
pub fn contest(candidates: &mut [Candidate]) {
    let [best, others @ ..] = &*candidates else { return };
    let is_rival = |other: &Candidate| {
        other.cost <= best.cost + MARGIN && !are_alike(&change(best), &change(other))
    };
    if best.cost >= SMALL && !best.is_explained && others.iter().any(is_rival) {
        for candidate in candidates {
            candidate.withhold("the tests accept unlike changes that are as small");
        }
    }
}

/// The code before and after. A guard has none before.
fn change<'c>(candidate: &'c Candidate) -> [&'c str; 2] {
    let excerpt = &candidate.site.excerpt;
    let before = if candidate.site.guard.is_some() { "" } else { excerpt.text(&excerpt.range) };
    [before, &candidate.condition]
}

/// Two changes are alike if one brings in no name or literal that the other lacks. The same test can
/// often stand in several places, and then each is as good as the other.
fn are_alike(one: &[&str; 2], other: &[&str; 2]) -> bool {
    let [first, second] = [one, other].map(|[before, after]| without(words(after), &words(before)));
    let is_within = |inner: &[&str], outer| without(inner.to_vec(), outer).is_empty();
    match first.is_empty() || second.is_empty() {
        true => one == other,
        false => is_within(&first, &second) || is_within(&second, &first),
    }
}

fn words(code: &str) -> Vec<&str> {
    let is_apart = |character: char| !character.is_alphanumeric() && !"_$".contains(character);
    code.split(is_apart).filter(|word| !word.is_empty()).collect()
}

/// Each of the `others` cancels one of the words.
fn without<'w>(mut words: Vec<&'w str>, others: &[&str]) -> Vec<&'w str> {
    for other in others {
        if let Some(place) = words.iter().position(|word| word == other) {
            words.swap_remove(place);
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::are_alike;

    #[test]
    fn one_test_is_alike_as_a_clause_and_as_a_guard() {
        assert!(are_alike(&["n < max", "n < max && n != 0"], &["", "n == 0"]));
        assert!(are_alike(&["", "s.length() > 0"], &["", "s.trim().length() == 0"]));
    }

    #[test]
    fn tests_of_other_values_are_unlike_and_so_are_edits_that_bring_in_nothing() {
        assert!(!are_alike(&["n < max", "n < max && n != 0"], &["", "max == 0"]));
        assert!(!are_alike(&["a && b", "a || b"], &["a && b", "a"]));
        assert!(!are_alike(&["a && b", "a || b"], &["a && b", "a && b || c"]));
    }
}
