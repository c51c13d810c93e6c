//! Chains under Jupiter, where a class gets an extension.

use crate::{
    cutting::Cutting,
    imports::Names,
    layout::put_before,
    libraries::{has_setting, version},
    runtime::Part,
    style::{Chaining, Situation},
};
use bt_java::{
    Edit, chain,
    syntax::{self, annotation},
};
use bt_stream::records::Extensions;

/// Jupiter's own annotations that make a method a test.
const TESTS: [&str; 4] = ["Test", "ParameterizedTest", "RepeatedTest", "TestTemplate"];

const AUTODETECTION_SETTING: &str = "junit.jupiter.extensions.autodetection.enabled";
const PARALLEL_SETTING: &str = "junit.jupiter.execution.parallel.enabled";
const TIMEOUT_SETTINGS: &str = "junit.jupiter.execution.timeout.";

/// Annotations that say how a Jupiter test runs or is shown, which concerns the origin alone. Any
/// other may carry a tag, or be what makes the method a test.
const OF_THE_ORIGIN: [&str; 9] = [
    "Override",
    "Deprecated",
    "SuppressWarnings",
    "SafeVarargs",
    "SneakyThrows",
    "DisplayName",
    "Timeout",
    "ExtendWith",
    "Extensions",
];

pub struct Jupiter;

impl Chaining for Jupiter {
    fn barrier(&self, cutting: &Cutting) -> Option<&'static str> {
        let declaration = cutting.module.test.module_declaration();
        declaration.map(|_| "the tests are a named module, to which the Jupiter engine is closed")
    }

    fn objection(&self, situation: &Situation, in_place: bool) -> Option<&'static str> {
        let Situation { cutting, method, source, .. } = *situation;
        let marks = TESTS.map(|name| annotation(method.node, name, source));
        Some(match marks.iter().flatten().count() {
            _ if cutting.indices > usize::from(marks[0].is_none()) => {
                "its class is parameterised, and Jupiter calls no extension in time to join fragments there"
            }
            0 if in_place || !cutting.plan.nested.is_empty() => {
                "it needs cuts inside a method, which its composed annotation has no room for"
            }
            0 | 1 => return None,
            _ => "it is marked as two kinds of test",
        })
    }

    fn may_overlap(&self, situation: &Situation, names: &Names) -> bool {
        let Situation { project, cutting, method, source, .. } = *situation;
        annotation(method.node, "Test", source).is_none()
            && (names.is_taken("CONCURRENT")
                || has_setting(project, cutting.module, &[PARALLEL_SETTING]))
    }

    fn keeps_lifecycle(&self, situation: &Situation) -> Option<&'static str> {
        let Cutting { scope, module, .. } = situation.cutting;
        let is_set = |setting| has_setting(situation.project, module, &[setting]);
        if scope.extensions != Extensions::None || is_set(AUTODETECTION_SETTING) {
            Some("Jupiter runs it, in turn with the test's extensions")
        } else if scope.timed || is_set(TIMEOUT_SETTINGS) {
            Some("Jupiter runs it, outside the timeout")
        } else {
            (version(module, "junit-jupiter-api-") < Some((5, 6)))
                .then_some("Jupiter runs it, and may be too old to leave it out")
        }
    }

    fn test_mark(
        &self,
        situation: &Situation,
        has_parts: bool,
        names: &mut Names,
    ) -> Option<String> {
        let own = |name: &str| annotation(situation.method.node, name, situation.source);
        match own("Test") {
            Some(test) if !has_parts => Some(syntax::name(test, situation.source).to_owned()),
            // Only a template can hold several tests: the fragment's parts, or its runs.
            _ => TESTS
                .iter()
                .any(|name| own(name).is_some())
                .then(|| names.of_type("org.junit.jupiter.api.TestTemplate")),
        }
    }

    fn repeats(&self, name: &str) -> bool {
        let is_condition = name.starts_with("Enabled") || name.starts_with("Disabled");
        let is_arguments = name.ends_with("Source") || name.ends_with("Sources");
        !(TESTS.contains(&name) || OF_THE_ORIGIN.contains(&name) || is_condition || is_arguments)
    }

    fn class_edits(&self, situation: &Situation, names: &mut Names) -> Vec<Edit> {
        let (class, source) = (situation.method.class_node, situation.source);
        let mark = extend_with(Part::Jupiter, chain::EXTENSION, names);
        let is_marked =
            source.text_of(class).split('{').next().is_some_and(|head| head.contains(&mark));
        Vec::from_iter((!is_marked).then(|| put_before(source, class.start_byte(), &mark)))
    }

    fn lifecycle_mark(&self, names: &mut Names) -> Option<String> {
        Some(extend_with(Part::JupiterLifecycle, "JupiterLifecycle", names))
    }
}

fn extend_with(part: Part, class: &str, names: &mut Names) -> String {
    let extension = names.of_runtime(part, class);
    format!("@{}({extension}.class)", names.of_type("org.junit.jupiter.api.extension.ExtendWith"))
}
