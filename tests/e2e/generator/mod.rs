//! Random tests, cut at every legal point, must do what they did.
//!
//! `RANDOM_METHODS` and `RANDOM_SEED` choose another run than the quick one.

mod body;
mod classes;

pub use body::Random;
use bt_java::{Source, Visit, member_methods, syntax, walk};
use bt_tests::{Desk, JUNIT4, JUPITER, classpath};
use classes::METHODS_PER_CLASS;
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashMap};

/// So many classes make one project.
const CLASSES_AT_ONCE: usize = 40;

#[test]
fn random_tests_log_the_same_events_and_end_the_same_however_they_are_cut() {
    let setting =
        |name, default: usize| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let mut random = Random(setting("RANDOM_SEED", 1) as u64);
    let classes: Vec<usize> =
        (0..setting("RANDOM_METHODS", 150).div_ceil(METHODS_PER_CLASS)).collect();
    let (mut methods, mut fragments) = (0, 0);
    for numbers in classes.chunks(CLASSES_AT_ONCE) {
        fragments += check(numbers, &mut random);
        methods += numbers.len() * METHODS_PER_CLASS;
    }
    println!("{methods} methods, cut into {fragments} fragments, behave as before");
    assert!(fragments > 8 * methods);
}

/// Returns the number of fragments.
fn check(numbers: &[usize], random: &mut Random) -> usize {
    let libraries =
        classpath(&format!("{JUPITER} {JUNIT4} org.junit.vintage:junit-vintage-engine:5.13.4"));
    let desk = Desk::with_project("tests/fixtures/random_tests").with("CP", libraries);
    for (path, text) in numbers.iter().flat_map(|number| classes::class(*number, random)) {
        desk.write(&format!("project/{path}"), text);
    }
    let original = run_stock(&desk, "project");
    desk.ok(r#"export EVENTS="$PWD/probed.log"; bt-instrument project --domain loop,condition --classpath "$CP" --encoding UTF-8 | bt-trace > traced"#);
    assert_eq!(desk.records("traced", "notice"), [Value::Null; 0]);
    assert_same(&original.events, &events(&desk, "probed.log"), "with probes");

    let plans: String = plans(&desk, random).iter().map(|plan| format!("{plan}\n")).collect();
    desk.write(
        "planned",
        desk.read("traced")
            .replace("{\"type\":\"end\"}\n", &format!("{plans}{{\"type\":\"end\"}}\n")),
    );
    desk.ok("bt-emit --out out < planned > emitted");
    let refactored = run_stock(&desk, "out");
    assert_same(&original.events, &refactored.events, "after cutting");
    assert_same(&original.outcomes, &refactored.outcomes, "in outcome");
    assert!(refactored.reported > 4 * original.reported, "JUnit reports the fragments");

    desk.ok(r#"export EVENTS="$PWD/going.log"; bt-instrument project --classpath "$CP" --encoding UTF-8 | bt-trace --keep-going > going"#);
    assert_eq!(desk.records("going", "notice"), [Value::Null; 0]);
    let outcomes = |stream| {
        desk.records(stream, "test")
            .iter()
            .map(|test| format!("{} {}", test["id"], test["outcome"]))
            .collect::<Vec<_>>()
    };
    assert_same(&outcomes("traced"), &outcomes("going"), "when carrying on");
    desk.records("emitted", "emitted")
        .iter()
        .map(|emitted| emitted["fragments"].as_array().unwrap().len())
        .sum()
}

/// Every top-level cut that no barrier forbids. Half the methods are also cut at all their nested
/// sites and those of the helper, on the first passes.
fn plans(desk: &Desk, random: &mut Random) -> Vec<Value> {
    let scopes: HashMap<String, Value> = desk
        .records("traced", "scope")
        .into_iter()
        .map(|scope| (scope["method"].to_string(), scope))
        .collect();
    let mut sites = HashMap::new();
    let mut plans = Vec::new();
    for method in desk
        .records("traced", "method")
        .iter()
        .filter(|method| method["name"].as_str().unwrap().starts_with("test"))
    {
        let barriers =
            scopes[&method["id"].to_string()]["barriers"].as_array().cloned().unwrap_or_default();
        let is_legal = |before: &u64| {
            !barriers.iter().any(|barrier| {
                (barrier["from"].as_u64()..=barrier["to"].as_u64()).contains(&Some(*before))
            })
        };
        let count = method["constituents"].as_array().unwrap().len() as u64;
        let file = method["file"].as_str().unwrap();
        let sites = sites.entry(file.to_owned()).or_insert_with(|| nested_sites(desk, file));
        let mut nested = Vec::new();
        if random.below(2) == 0 {
            let in_helper = sites["helper"]
                .iter()
                .map(|(_, site)| (random.below(count as usize), site.clone()))
                .collect::<Vec<_>>();
            for (within, site) in sites[method["name"].as_str().unwrap()].iter().chain(&in_helper) {
                nested.extend(
                    (1..=2).map(|pass| json!({"within": within, "site": site, "pass": pass})),
                );
            }
        }
        plans.push(json!({"type": "plan", "method": method["id"], "cuts": (1..count).filter(is_legal).collect::<Vec<_>>(), "nested": nested}));
    }
    plans
}

/// By method: each site's constituent and id.
fn nested_sites(desk: &Desk, file: &str) -> HashMap<String, Vec<(usize, String)>> {
    let source = Source::read(&desk.path(&format!("project/{file}")), "UTF-8").unwrap();
    let tree = bt_java::parse(&source).unwrap();
    let mut sites: HashMap<String, Vec<_>> = HashMap::new();
    for method in member_methods(&tree, &source).unwrap() {
        let found = sites.entry(source.text_of(method.name).to_owned()).or_default();
        for (within, statement) in syntax::statements(method.body).into_iter().enumerate() {
            walk(statement, |visit, node, ancestors| {
                if visit == Visit::Enter
                    && syntax::site(node, *ancestors.last().unwrap_or(&method.body)).is_some()
                {
                    let at = source.position(node.start_byte());
                    found.push((
                        within,
                        format!("{}:{}:{}", file.rsplit('/').next().unwrap(), at.line, at.column),
                    ));
                }
                true
            })
            .unwrap();
        }
    }
    sites
}

struct StockRun {
    events: Vec<String>,
    /// One line for each origin.
    outcomes: Vec<String>,
    reported: usize,
}

fn run_stock(desk: &Desk, dir: &str) -> StockRun {
    let printed = desk.ok(&format!(
        r#"javac -J-XX:TieredStopAtLevel=1 -nowarn -proc:none -encoding UTF-8 -cp "$CP" -d {dir}.classes $(find {dir}/src -name '*.java')
           EVENTS={dir}.log java -XX:TieredStopAtLevel=1 -ea -cp "$CP:{dir}.classes" random.Stock"#
    ));
    let mut outcomes = BTreeMap::new();
    for (name, outcome) in printed
        .lines()
        .map(|line| line.split_once('\t').unwrap())
        .filter(|(_, outcome)| *outcome != "unreached")
    {
        let method = name.split(['_', '(', '[']).next().unwrap();
        let known = outcomes
            .entry(format!(
                "{method}{}",
                name.rfind('[')
                    .map(|at| &name[at..])
                    .filter(|run| !run.starts_with("[part"))
                    .unwrap_or_default()
            ))
            .or_insert(outcome);
        if known.starts_with("SUCCESSFUL") {
            *known = outcome;
        }
    }
    let outcomes = outcomes.iter().map(|(test, outcome)| format!("{test} {outcome}")).collect();
    StockRun {
        events: events(desk, &format!("{dir}.log")),
        outcomes,
        reported: printed.lines().count(),
    }
}

fn events(desk: &Desk, log: &str) -> Vec<String> {
    let mut tests: Vec<String> = desk.read(log).lines().map(String::from).collect();
    tests.sort();
    tests
}

#[track_caller]
fn assert_same(before: &[String], after: &[String], when: &str) {
    assert!(before.len() >= METHODS_PER_CLASS);
    for (before, after) in before.iter().zip(after) {
        assert_eq!(before, after, "a test differs {when}");
    }
    assert_eq!(before.len(), after.len(), "the number of tests differs {when}");
}

/// The paths and sources of a few random classes.
pub fn sample() -> impl Iterator<Item = (String, String)> {
    (0..5).flat_map(|number| classes::class(number, &mut Random(number as u64)))
}
