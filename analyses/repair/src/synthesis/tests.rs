use super::{Fit, edits};
use crate::{condition::Excerpt, samples::Samples, tests::file_with};

/// The candidates for a condition that `crate::tests` lists. A row is the
/// branch wanted and `term=value` for each term that has one; number literals fill themselves in.
fn fits(condition: &str, needed: &[&str], taken: &[&str]) -> Vec<Fit> {
    let (model, source, statement) = file_with(&format!("if ({condition}) g();"));
    let start = statement.start + "if (".len();
    let excerpt = Excerpt::new(source, statement, start..start + condition.len()).unwrap();
    let (root, terms) = excerpt.analyse(model, &Default::default()).unwrap().unwrap();
    let row = |row: &&str| {
        let (branch, given) = row.split_once(": ").unwrap();
        let value = |code: &str| {
            let given =
                given.split(", ").find_map(|pair| pair.strip_prefix(code)?.strip_prefix('='));
            match given.unwrap_or(code) {
                "true" => "z1".to_owned(),
                "false" => "z0".to_owned(),
                "throws" => "!".to_owned(),
                other if other.starts_with('\'') => format!("c{}", other.as_bytes()[1]),
                other => other.parse::<i32>().map_or("?".to_owned(), |number| format!("n{number}")),
            }
        };
        terms.all.iter().fold(branch.to_owned(), |row, term| format!("{row} {}", value(&term.code)))
    };
    let [needed, taken] = [needed, taken].map(|rows| rows.iter().map(row).collect::<Vec<_>>());
    let samples =
        Samples::parse(needed.iter().map(String::as_str), &[], taken.iter().map(String::as_str));
    edits(&excerpt, &root, &terms, &samples)
}

fn all(condition: &str, needed: &[&str], taken: &[&str]) -> Vec<String> {
    fits(condition, needed, taken).into_iter().map(|fit| fit.code).collect()
}

fn best(condition: &str, needed: &[&str], taken: &[&str]) -> Option<String> {
    all(condition, needed, taken).into_iter().next()
}

#[test]
fn the_nearest_operator_is_preferred() {
    assert_eq!(best("a == 0", &["true: a=-1"], &["true: a=0", "false: a=3"]).unwrap(), "a <= 0");
    assert_eq!(best("a <= b", &["false: a=2, b=2"], &["true: a=1, b=2"]).unwrap(), "a < b");
}

#[test]
fn an_operator_is_changed_even_if_a_passing_test_took_the_other_branch_by_luck() {
    let taken = ["true: a=5, b=5", "true: a=1, b=2", "false: a=3, b=2"];
    assert_eq!(best("a <= b", &["false: a=2, b=2"], &taken).unwrap(), "a < b");
}

#[test]
fn a_null_check_goes_before_what_it_guards() {
    let needed = ["true: s == null=true, s.length()=throws"];
    let taken = ["true: s == null=false, s.length()=0", "false: s == null=false, s.length()=2"];
    assert_eq!(best("s.length() == 0", &needed, &taken).unwrap(), "s == null || s.length() == 0");
}

#[test]
fn a_clause_is_kept_although_no_sample_needs_it() {
    let (needed, taken) =
        (["true: s == null=false, s.length()=0"], ["false: s == null=false, s.length()=2"]);
    assert_eq!(best("s == null", &needed, &taken).unwrap(), "s == null || s.length() == 0");
}

#[test]
fn a_clause_gets_the_parentheses_that_its_place_needs() {
    let needed = ["false: a=1, b=0, on=false", "false: a=0, b=1, on=false"];
    let taken = ["true: a=1, b=0, on=true", "true: a=0, b=1, on=true", "false: a=0, b=0, on=true"];
    let found = all("a > 0 || b > 0", &needed, &taken);
    assert_eq!(found.iter().find(|code| code.contains("on")).unwrap(), "(a > 0 || b > 0) && on");
}

#[test]
fn a_wrong_connective_and_a_stray_negation_are_undone() {
    let taken = ["true: a=1, b=1", "false: a=0, b=0"];
    assert_eq!(
        best("a > 0 && b > 0", &["true: a=1, b=0", "true: a=0, b=1"], &taken).unwrap(),
        "a > 0 || b > 0"
    );
    assert_eq!(best("!(a < b)", &["true: a=0, b=1", "false: a=1, b=0"], &[]).unwrap(), "a < b");
}

#[test]
fn two_clauses_are_added_when_one_will_not_do() {
    let needed = ["true: on=false, a=0, b=0", "false: on=false, a=0, b=1"];
    let taken =
        ["false: on=false, a=1, b=0", "false: on=false, a=1, b=1", "true: on=true, a=1, b=1"];
    let exact = fits("on", &needed, &taken).into_iter().find(|fit| fit.departures == 0);
    assert_eq!(exact.unwrap().code, "on || a == 0 && b == 0");
}

#[test]
fn nothing_fits_when_equal_values_need_different_branches() {
    assert_eq!(best("a > 0", &["true: a=0", "false: a=0"], &[]), None);
}

#[test]
fn an_edit_that_leaves_another_clause_without_a_say_is_not_made() {
    let taken = ["true: a=3", "true: a=15", "false: a=0", "false: a=-4"];
    let found = all("a >= 1 && a <= 5 || a >= 10 && a <= 20", &["true: a=30"], &taken);
    let is_open = |code: &String| code.contains("a != 5") || code.starts_with("a >= 1 ||");
    assert!(!found.is_empty() && !found.iter().any(is_open), "{found:?}");
}

#[test]
fn no_clause_is_added_that_compares_what_the_condition_compares_already() {
    let found = all("a == 0", &["true: a=-1"], &["true: a=0", "false: a=3"]);
    assert!(found.contains(&"a <= 0".to_owned()), "{found:?}");
    assert!(!found.contains(&"a == 0 || a < 0".to_owned()), "{found:?}");
}

#[test]
fn a_variable_gives_way_to_one_with_a_like_name() {
    let needed = ["true: hasLeft=false, hasRight=true"];
    let taken = ["true: hasLeft=true, hasRight=true", "false: hasLeft=false, hasRight=false"];
    assert!(all("hasLeft", &needed, &taken).contains(&"hasRight".to_owned()));
}

#[test]
fn a_literal_argument_may_be_one_off() {
    let row = |branch, at_one, at_two| {
        format!(
            "{branch}: s.substring(0).isEmpty()=false, s.substring(1).isEmpty()={at_one}, s.substring(2).isEmpty()={at_two}"
        )
    };
    let rows = [row(true, false, true), row(true, true, true), row(false, false, false)];
    assert_eq!(
        best("s.substring(1).isEmpty()", &[&rows[0]], &[&rows[1], &rows[2]]).unwrap(),
        "s.substring(2).isEmpty()"
    );
}

#[test]
fn a_test_for_one_character_does_not_become_a_range() {
    let found = all("c == 'm'", &["true: c='z'"], &["true: c='m'", "false: c='a'"]);
    assert!(!found.iter().any(|code| code.starts_with("c >")), "{found:?}");
    let found = all("a == 5", &["true: a=9"], &["true: a=5", "false: a=1"]);
    assert_eq!(found[0], "a >= 5");
}

#[test]
fn a_clause_is_found_although_one_that_is_ruled_out_does_the_same() {
    let needed = ["true: c='~', Character.isLetter(c)=true"];
    let taken =
        ["true: c='a', Character.isLetter(c)=true", "false: c='0', Character.isLetter(c)=false"];
    let found = all("c >= 'a' && c <= 'z'", &needed, &taken);
    assert!(
        found.contains(&"c >= 'a' && c <= 'z' || Character.isLetter(c)".to_owned()),
        "{found:?}"
    );
}

#[test]
fn another_operand_gives_up_a_case_only_if_the_old_equality_never_held() {
    let gives_up = |needed: &[&str]| {
        let found = fits("a == 0", needed, &["false: a=3"]);
        found.iter().find(|fit| fit.code == "a == 1").unwrap().novelty.gives_up_case
    };
    assert!(gives_up(&["true: a=1"]));
    assert!(!gives_up(&["true: a=1", "false: a=0"]));
}

#[test]
fn a_dropped_clause_is_marked_as_such() {
    let found = fits(
        "a > 0 && on",
        &["true: a=1, on=false"],
        &["true: a=1, on=true", "false: a=0, on=true"],
    );
    let removing = found.iter().filter(|fit| fit.novelty.only_removes);
    assert_eq!(Vec::from_iter(removing.map(|fit| &fit.code)), ["a > 0"]);
}

#[test]
fn a_connective_is_not_changed_so_that_its_group_never_holds() {
    let taken = ["true: a=5, on=true", "false: a=5, on=false"];
    let found =
        all("(a < 0 || a > 9) || on", &["false: a=-1, on=false", "false: a=12, on=false"], &taken);
    assert!(
        !found.is_empty() && !found.iter().any(|code| code.contains("a < 0 && a > 9")),
        "{found:?}"
    );
}

#[test]
fn parentheses_are_moved() {
    let taken = ["true: on=true, a=1, b=0", "true: on=true, a=0, b=1", "false: on=true, a=0, b=0"];
    assert_eq!(
        best("on && a > 0 || b > 0", &["false: on=false, a=0, b=1"], &taken).unwrap(),
        "on && (a > 0 || b > 0)"
    );
}

#[test]
fn a_change_of_connective_is_half_shown_unless_both_of_its_cases_fail() {
    let is_half_shown = |needed: &[&str]| {
        let found = fits("a > 0 && b > 0", needed, &["true: a=1, b=1", "false: a=0, b=0"]);
        found.iter().find(|fit| fit.code == "a > 0 || b > 0").unwrap().novelty.is_half_shown
    };
    assert!(is_half_shown(&["true: a=1, b=0"]));
    assert!(!is_half_shown(&["true: a=1, b=0", "true: a=0, b=1"]));
}

#[test]
fn a_clause_that_was_copied_may_be_meant_for_the_other_case_of_its_letter() {
    let needed = ["true: c='X', c == 'X'=true"];
    let taken = ["true: c='x', c == 'X'=false", "false: c='0', c == 'X'=false"];
    assert_eq!(best("c == 'x' || c == 'x'", &needed, &taken).unwrap(), "c == 'X' || c == 'x'");
}

#[test]
fn no_clause_is_added_that_takes_the_place_of_a_comparison_with_another_constant() {
    let found = all("a < 2", &["false: a=1"], &["true: a=0", "false: a=3"]);
    assert!(found.contains(&"a < 1".to_owned()), "{found:?}");
    let is_superseded = |code: &String| code.ends_with("&& a == 0") || code.ends_with("&& a < 1");
    assert!(!found.iter().any(is_superseded), "{found:?}");
}

#[test]
fn an_operand_is_not_changed_so_that_a_clause_stands_twice() {
    let found = all("a == 4 || a == 5", &["false: a=5"], &["true: a=4", "false: a=3"]);
    assert!(!found.is_empty() && !found.contains(&"a == 4 || a == 4".to_owned()), "{found:?}");
}

#[test]
fn an_object_that_holds_a_number_is_not_compared_as_one() {
    let needed = ["true: o == null=false, o=0, a=0"];
    let found = all("o == null", &needed, &["false: o == null=false, o=2, a=2"]);
    assert!(found.contains(&"o == null || a == 0".to_owned()), "{found:?}");
    assert!(!found.iter().any(|code| code.contains("o == 0")), "{found:?}");
}
