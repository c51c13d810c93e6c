//! What a class needs so that its framework reports fragments.

use crate::{
    imports::Names,
    layout::{Layout, put_before},
    runtime::Part,
    style::{Reporting, is_parameterized},
};
use bt_java::{
    Edit, MemberMethod, Source,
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
    match reporting {
        Reporting::Runner => wrap_runner(scope, method, source, names),
        Reporting::Result => vec![override_run(method, source, names)],
        Reporting::Factory | Reporting::Whole(_) => Vec::new(),
    }
}

fn wrap_runner(
    scope: &Scope,
    method: &MemberMethod,
    source: &Source,
    names: &mut Names,
) -> Vec<Edit> {
    let class = method.class_node;
    let runner = names.of_runtime(Part::Junit4, "FragmentRunner");
    let wrapper =
        if is_parameterized(scope) { format!("{runner}.OfParameterized") } else { runner.clone() };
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
    let call = format!(
        "super.run({}.around(this, result));",
        names.of_runtime(Part::Junit3, "FragmentResult")
    );
    add_override(method, source, &signature, &[call])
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
    add_override(method, source, "public void runBare() throws Throwable", &body)
}

fn add_override(sibling: &MemberMethod, source: &Source, signature: &str, body: &[String]) -> Edit {
    let layout = Layout::of(sibling, source);
    let mut lines =
        vec![String::new(), layout.member("@Override"), layout.member(&format!("{signature} {{"))];
    lines.extend(body.iter().map(|line| layout.statement(line)));
    lines.push(layout.member("}"));
    layout.lines_before(sibling.class_node.end_byte() - 1, &lines)
}
