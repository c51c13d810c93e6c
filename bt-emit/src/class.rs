//! What a class needs so that its framework reports fragments.

use crate::{
    imports::Names,
    layout::{Layout, put_before},
    runtime::Part,
    style::Reporting,
};
use bt_java::{
    Edit, MemberMethod, Source,
    syntax::{annotation, annotation_value},
};

/// `method` is any split method of the class.
pub fn edits(
    reporting: Reporting,
    method: &MemberMethod,
    source: &Source,
    names: &mut Names,
) -> Vec<Edit> {
    match reporting {
        Reporting::Runner => wrap_runner(method, source, names),
        Reporting::Result => vec![override_run(method, source, names)],
        Reporting::Factory | Reporting::Whole(_) => Vec::new(),
    }
}

fn wrap_runner(method: &MemberMethod, source: &Source, names: &mut Names) -> Vec<Edit> {
    let class = method.class_node;
    let runner = names.of_runtime(Part::Junit4, "FragmentRunner");
    let named = annotation(class, "RunWith", source)
        .and_then(|run_with| Some((run_with, annotation_value(run_with, "value", source)?)));
    match named {
        None => vec![put_before(
            source,
            class.start_byte(),
            &format!("@{}({runner}.class)", names.of_type("org.junit.runner.RunWith")),
        )],
        Some((_, own)) if source.text_of(own) == format!("{runner}.class") => Vec::new(),
        Some((run_with, own)) => vec![
            put_before(
                source,
                run_with.start_byte(),
                &format!("@{runner}.Around({})", source.spelling(own.byte_range())),
            ),
            Edit::replace(own.byte_range(), format!("{runner}.class")),
        ],
    }
}

fn override_run(method: &MemberMethod, source: &Source, names: &mut Names) -> Edit {
    let layout = Layout::of(method, source);
    let lines = [
        String::new(),
        layout.member("@Override"),
        layout.member(&format!(
            "public void run({} result) {{",
            names.of_type("junit.framework.TestResult")
        )),
        layout.statement(&format!(
            "super.run({}.around(this, result));",
            names.of_runtime(Part::Junit3, "FragmentResult")
        )),
        layout.member("}"),
    ];
    layout.lines_before(method.class_node.end_byte() - 1, &lines)
}
