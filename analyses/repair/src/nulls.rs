//! Whether a new condition uses a value before the code has made sure that it is not null.

use crate::{condition::Excerpt, syntax::ancestors};

/// Whether `condition`, put at the excerpt, reaches into a variable that only later code of the method
/// checks for null. The method then expects a null there, whether or not a test passes one.
pub fn comes_too_early(excerpt: &Excerpt, condition: &str) -> bool {
    let around = ancestors(excerpt.root(), excerpt.node(&excerpt.statement));
    let Some(method) = around.iter().find(|node| node.child_by_field_name("parameters").is_some())
    else {
        return false;
    };
    let text = excerpt.source.text();
    let earlier = tokens(&text[method.start_byte()..excerpt.range.start]);
    let later = tokens(&text[excerpt.range.start..method.end_byte()]);
    let new = tokens(condition);
    let mut used = new.windows(2).filter(|pair| matches!(pair[1], "." | "[")).map(|pair| pair[0]);
    used.any(|name| checks(&later, name) && !checks(&earlier, name) && !checks(&new, name))
}

/// Names, and single other characters.
fn tokens(code: &str) -> Vec<&str> {
    let is_apart = |character: char| !character.is_alphanumeric() && !"_$".contains(character);
    let pieces = code.split_inclusive(is_apart).flat_map(|piece| {
        let name = piece.strip_suffix(is_apart).unwrap_or(piece);
        [name, &piece[name.len()..]]
    });
    pieces.filter(|token| !token.trim().is_empty()).collect()
}

/// Whether some code compares a name with null, or passes it to a method such as `requireNonNull`.
fn checks(code: &[&str], name: &str) -> bool {
    let compares = |four: &[&str]| match four {
        [one, "=" | "!", "=", "null"] | ["null", "=" | "!", "=", one] => *one == name,
        [method, "(", one, ")" | ","] => method.ends_with("Null") && *one == name,
        _ => false,
    };
    code.windows(4).any(compares)
}

#[cfg(test)]
mod tests {
    use crate::condition::Excerpt;
    use bt_java::Source;

    /// For a guard before the call `here();`.
    fn is_early(body: &str, condition: &str) -> bool {
        let java = format!("class A {{ void f(String s) {{ {body} }} }}");
        let at = java.find("here();").unwrap();
        let source = Source::decode(java.into(), "UTF-8").unwrap();
        super::comes_too_early(&Excerpt::new(source, at..at + 7, at..at + 7).unwrap(), condition)
    }

    #[test]
    fn a_guard_must_not_reach_into_a_value_that_is_checked_only_later() {
        assert!(is_early("here(); if (s == null) return;", "s.isEmpty()"));
        assert!(is_early("here(); Objects.requireNonNull(s, \"s\");", "s.trim().length() == 0"));
        assert!(!is_early("here(); if (s == null) return;", "s != null && s.isEmpty()"));
        assert!(!is_early("if (null == s) return; here(); g(s != null);", "s.isEmpty()"));
        assert!(!is_early("here(); if (ss == null) return;", "s.isEmpty()"));
    }
}
