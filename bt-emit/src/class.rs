//! What a class needs so that its framework reports fragments.

use crate::{
    family::is_parameterized,
    imports::Names,
    layout::{Layout, put_before},
    runtime::Part,
    style::Reporting,
};
use bt_java::{
    Edit, MemberMethod, Node, Source,
    syntax::{annotation, annotation_value},
};
use bt_stream::records::Scope;

/// `method` is any split method of the class.
pub fn edits(
    reporting: Reporting,
    scope: &Scope,
    method: &MemberMethod,
    source: &Source,
    names: &mut Names,
) -> Vec<Edit> {
    let class = method.class_node;
    let runner = scope.runner.as_deref();
    match reporting {
        Reporting::Junit4 => wrap_runner(class, runner, source, names),
        Reporting::Junit3 { with_runner } => {
            let mut edits = vec![override_run(method, source, names)];
            if with_runner {
                edits.extend(wrap_runner(class, runner, source, names));
            }
            edits
        }
        Reporting::Jupiter => {
            let extension = names.of_runtime(Part::Jupiter, "FragmentExtension");
            let extend_with = names.of_type("org.junit.jupiter.api.extension.ExtendWith");
            let mark = format!("@{extend_with}({extension}.class)");
            let is_marked =
                source.text_of(class).split('{').next().is_some_and(|head| head.contains(&mark));
            Vec::from_iter((!is_marked).then(|| put_before(source, class.start_byte(), &mark)))
        }
    }
}

/// `own_runner` is the one that the class names or inherits.
pub fn wrap_runner(
    class: Node,
    own_runner: Option<&str>,
    source: &Source,
    names: &mut Names,
) -> Vec<Edit> {
    let runner = names.of_runtime(Part::Junit4, "FragmentRunner");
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
    let runtime = names.of_runtime(Part::Junit3, "FragmentResult");
    let field = names.fresh("fragmentListing", "");
    let call = format!("super.run({runtime}.around(this, result, {field}));");
    let declaration =
        format!("private final transient {runtime}.Listing {field} = {runtime}.listing(this);");
    add_override(method, source, Some(&declaration), &signature, &[call])
}

/// Lets the fragments of a JUnit 3 class call set-up and tear-down in JUnit's place.
pub fn override_run_bare(method: &MemberMethod, source: &Source, names: &mut Names) -> Edit {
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
