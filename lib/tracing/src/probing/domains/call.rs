//! `call`: a probe at the start of each chosen method hands over its arguments.

use crate::probing::{
    calls::ChosenCalls,
    file::{PROBE, ProbedFile},
};
use bt_java::{
    Source, Tree, member_methods,
    syntax::{parameter_names, statements},
};
use bt_stream::Result;

pub const NAME: &str = "call";

pub fn probe(
    path: &str,
    source: &Source,
    tree: &Tree,
    chosen: &ChosenCalls,
    file: &mut ProbedFile,
) -> Result<()> {
    if chosen.is_empty() {
        return Ok(());
    }
    for method in member_methods(tree, source)? {
        let position = source.position(method.name.start_byte());
        if !chosen.includes(path, &method.class, source.text_of(method.name), position) {
            continue;
        }
        // The values are the argument vectors, which get their slots when they occur.
        let slot = file.element(NAME, position, &[""]);
        let is_compact = method.node.kind() == "compact_constructor_declaration";
        let arguments =
            parameter_names(if is_compact { method.class_node } else { method.node }, source)
                .join(",");
        let at = match statements(method.body).first() {
            Some(first) if first.kind() == "explicit_constructor_invocation" => first.end_byte(),
            _ => method.body.start_byte() + 1,
        };
        file.code.insert(at, format!("if({PROBE}.wants({slot})){PROBE}.call({slot},new java.lang.Object[]{{{arguments}}});"));
    }
    Ok(())
}
