//! Gradle's choice of tests, in Surefire's patterns.

use bt_jvm::TestPatterns;
use bt_stream::records::TestSettings;

/// A test must pass both the task's patterns for class files, which `run` has, and its filters.
pub(super) fn apply(run: &mut TestSettings, includes: &[String], excludes: &[String]) {
    if !includes.is_empty() {
        if !run.includes.is_empty() {
            let files: Vec<_> = run.includes.iter().map(|glob| TestPatterns::glob(glob)).collect();
            run.excludes.push(format!("%regex[(?!({})$).*]", files.join("|")));
        }
        run.includes = includes.iter().flat_map(|filter| patterns(filter)).collect();
    }
    if run.includes.is_empty() {
        run.includes.push("**/*.class".to_owned());
    }
    run.excludes.extend(excludes.iter().flat_map(|filter| patterns(filter)));
}

/// Gradle tries a filter on `Class` and on `Class.method`, so the method's name may start after the
/// last dot, or inside any `*` that follows it.
fn patterns(filter: &str) -> Vec<String> {
    let regex = TestPatterns::wildcard;
    let package = if filter.starts_with(char::is_uppercase) { "(.*/)?" } else { "" };
    let class = |text: &str| format!("{package}{}", regex(&text.replace('.', "/")));
    // What matches a class also matches those nested in it.
    let mut patterns = vec![format!(r"%regex[{}(\$.*)?\.class]", class(filter))];
    let last = filter.rfind('.');
    let stars = filter.match_indices('*').map(|(at, _)| at).filter(|at| Some(*at) > last);
    let splits = last.map(|dot| (dot, dot + 1)).into_iter().chain(stars.map(|at| (at + 1, at)));
    for (end, start) in splits {
        let (class, method) = (class(&filter[..end]), regex(&filter[start..]));
        patterns.push(format!(r"%regex[{class}\.class#{method}]"));
    }
    patterns
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_filter_is_tried_on_classes_and_on_their_methods() {
        assert_eq!(patterns("CartTest"), [r"%regex[(.*/)?CartTest(\$.*)?\.class]"]);
        assert_eq!(
            patterns("shop.Cart.adds"),
            [r"%regex[shop/Cart/adds(\$.*)?\.class]", r"%regex[shop/Cart\.class#adds]"]
        );
        assert_eq!(
            patterns("*add*")[1..],
            [r"%regex[.*\.class#.*add.*]", r"%regex[.*add.*\.class#.*]"]
        );
    }
}
