//! Chains under JUnit 3 and 4.
//!
//! A class gets a runner around its own. A `TestCase` gets an override of `run`, which any suite
//! calls. Where there is JUnit 4 it gets the runner too, as only a runner is told what is selected.

use crate::{
    cutting::Cutting,
    family::{is_foreign_runner, is_parameterized},
    imports::Names,
    layout::{Layout, put_before},
    libraries::version,
    runtime::Part,
    style::{Chaining, Situation},
};
use bt_frameworks::JUNIT3;
use bt_java::{
    Edit, MemberMethod, Node, Source, chain,
    syntax::{self, annotation, annotation_value, parameter_names, words},
};
use bt_stream::records::Module;

const DEFAULT_RUNNERS: [&str; 2] =
    ["org.junit.runners.JUnit4", "org.junit.runners.BlockJUnit4ClassRunner"];

pub struct Junit;

impl Chaining for Junit {
    fn objection(&self, situation: &Situation, _: bool) -> Option<&'static str> {
        let Situation { cutting, method, source, family, file, .. } = *situation;
        let class = &method.class;
        Some(if method.class_node.kind() != "class_declaration" {
            "it is not in a class, so it cannot name the runner that fragments need"
        } else if is_test_case(situation) && file.overriding_run.contains(class.as_str()) {
            "its class overrides run, which fragments need to do"
        } else if !is_junit3(cutting) && !can_wrap_runners(cutting.module) {
            "its runner cannot be wrapped before JUnit 4.5"
        } else if family.has_outer_runner(class) {
            "the runner of an enclosing class runs it, and would run each fragment by itself"
        } else if family.has_unfilterable_runner(class) {
            "its runner cannot leave tests out, and would run each fragment by itself"
        } else if !parameter_names(method.node, source).is_empty()
            || annotation(method.node, "Theory", source).is_some()
        {
            "its runner supplies its arguments, and may run it many times as one test"
        } else if cutting.beside_repeated_tests
            && (cutting.scope.runner.as_deref().is_some_and(is_foreign_runner)
                || family.has_subclass_with_foreign_runner(class))
        {
            // PIT, for one, would find no test in such a class.
            "tools find the runs of its class's tests by the type of its runner, which would change"
        } else {
            return None;
        })
    }

    fn keeps_lifecycle(&self, situation: &Situation) -> Option<&'static str> {
        let scope = &situation.cutting.scope;
        if !is_junit3(situation.cutting) {
            let is_own = |runner: &str| !DEFAULT_RUNNERS.contains(&runner);
            return (scope.runner.as_deref().is_some_and(is_own) || is_test_case(situation))
                .then_some("the class's own runner runs it");
        }
        // The runtime would take such a call for a visible one that has lost its hook.
        let is_own_call = |word: &str| {
            word == "setUp" && scope.set_up.is_empty()
                || word == "tearDown" && scope.tear_down.is_empty()
        };
        words(situation.source.text_of(situation.method.body))
            .any(is_own_call)
            .then_some("JUnit runs it, as the test has calls of its own to set-up or tear-down")
    }

    fn test_mark(&self, situation: &Situation, _: bool, names: &mut Names) -> Option<String> {
        let own = annotation(situation.method.node, "Test", situation.source);
        own.map(|test| syntax::name(test, situation.source).to_owned())
            .or_else(|| (!is_test_case(situation)).then(|| names.of_type("org.junit.Test")))
    }

    fn repeats(&self, annotation: &str) -> bool {
        matches!(annotation, "Category" | "Ignore")
    }

    fn class_edits(&self, situation: &Situation, names: &mut Names) -> Vec<Edit> {
        let Situation { cutting, method, source, .. } = *situation;
        let mut edits =
            Vec::from_iter(is_test_case(situation).then(|| override_run(method, source, names)));
        if can_wrap_runners(cutting.module) {
            edits.extend(wrap_runner(
                method.class_node,
                cutting.scope.runner.as_deref(),
                source,
                names,
            ));
        }
        edits
    }

    fn lifecycle_edit(&self, situation: &Situation, names: &mut Names) -> Option<Edit> {
        is_junit3(situation.cutting)
            .then(|| override_run_bare(situation.method, situation.source, names))
    }
}

fn is_junit3(cutting: &Cutting) -> bool {
    cutting.framework.name == JUNIT3.name
}

/// A `TestCase` that names a runner counts as JUnit 4.
fn is_test_case(situation: &Situation) -> bool {
    is_junit3(situation.cutting) || situation.family.is_test_case(&situation.method.class)
}

fn can_wrap_runners(module: &Module) -> bool {
    module.run.launcher != JUNIT3.launcher
        && !matches!(version(module, "junit-"), Some((3, _) | (4, 0..5)))
}

/// `own_runner` is the one that the class names or inherits.
pub fn wrap_runner(
    class: Node,
    own_runner: Option<&str>,
    source: &Source,
    names: &mut Names,
) -> Vec<Edit> {
    let runner = names.of_runtime(Part::Junit4, chain::RUNNER);
    let wrapper = if own_runner.is_some_and(is_parameterized) {
        format!("{runner}.OfParameterized")
    } else {
        runner.clone()
    };
    let named = annotation(class, "RunWith", source)
        .and_then(|run_with| Some((run_with, annotation_value(run_with, "value", source)?)));
    match named {
        None => vec![put_before(
            source,
            class.start_byte(),
            &format!("@{}({wrapper}.class)", names.of_type("org.junit.runner.RunWith")),
        )],
        Some((_, own)) if source.text_of(own) == format!("{wrapper}.class") => Vec::new(),
        Some((run_with, own)) => vec![
            put_before(
                source,
                run_with.start_byte(),
                &format!("@{runner}.Around({})", source.spelling(own.byte_range())),
            ),
            Edit::replace(own.byte_range(), format!("{wrapper}.class")),
        ],
    }
}

fn override_run(method: &MemberMethod, source: &Source, names: &mut Names) -> Edit {
    let signature =
        format!("public void run({} result)", names.of_type("junit.framework.TestResult"));
    let runtime = names.of_runtime(Part::Junit3, chain::RESULT);
    let field = names.fresh("fragmentListing", "");
    let call = format!("super.run({runtime}.around(this, result, {field}));");
    let declaration =
        format!("private final transient {runtime}.Listing {field} = {runtime}.listing(this);");
    add_override(method, source, Some(&declaration), &signature, &[call])
}

/// Lets the fragments of a JUnit 3 class call set-up and tear-down in JUnit's place.
fn override_run_bare(method: &MemberMethod, source: &Source, names: &mut Names) -> Edit {
    let lifecycle = names.of_runtime(Part::Junit3Lifecycle, "TestCaseLifecycle");
    let step = Layout::of(method, source).step().to_owned();
    let body = [
        format!("if (!{lifecycle}.runs(this)) {{"),
        format!("{step}super.runBare();"),
        "}".to_owned(),
    ];
    add_override(method, source, None, "public void runBare() throws Throwable", &body)
}

fn add_override(
    sibling: &MemberMethod,
    source: &Source,
    field: Option<&str>,
    signature: &str,
    body: &[String],
) -> Edit {
    let layout = Layout::of(sibling, source);
    let mut lines =
        Vec::from_iter(field.into_iter().flat_map(|field| [String::new(), layout.member(field)]));
    lines.extend([
        String::new(),
        layout.member("@Override"),
        layout.member(&format!("{signature} {{")),
    ]);
    lines.extend(body.iter().map(|line| layout.statement(line)));
    lines.push(layout.member("}"));
    layout.lines_before(sibling.class_node.end_byte() - 1, &lines)
}
