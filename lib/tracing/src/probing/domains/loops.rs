//! `loop`: a counter beside the loop sees how often its body is entered.

use super::{
    domain::{Domain, Place},
    expression::binds_when,
};
use crate::probing::file::{PROBE, ProbedFile};
use bt_java::syntax::{Site, site};

pub const DOMAIN: Domain = Domain {
    name: "loop",
    is_on_request: true,
    kinds: &["for_statement", "enhanced_for_statement", "while_statement", "do_statement"],
    probe,
};

fn probe(&Place { node, ancestors, source, variables }: &Place, file: &mut ProbedFile) {
    // A label must stay on its loop, or `continue` could not name it.
    let labels = ancestors.iter().rev().take_while(|it| it.kind() == "labeled_statement").count();
    let (outer, labels) = ancestors.split_at(ancestors.len() - labels);
    let whole = *labels.first().unwrap_or(&node);
    let Some((body, parent)) = node.child_by_field_name("body").zip(outer.last()) else { return };
    let position = source.position(node.start_byte());
    let first = file.element(DOMAIN.name, position, &["never", "once", "many"]);
    let passes = format!("bt$passes{first}");
    let (start, once, many) = (format!("int {passes}=0;"), first.plus(1), first.plus(2));
    let mut end = format!("if({passes}<2){PROBE}.hit({first}+{passes});");
    let mut entry = format!("if({passes}<2&&++{passes}==2){}", many.hit());
    let condition = node.child_by_field_name("condition");
    let binds = condition.is_some_and(|it| binds_when(it, source) == Some(false))
        && site(whole, *parent) == Some(Site::Listed);
    // After a `finally`, javac takes a variable for assigned even if a `return` followed its assignment.
    if binds || variables.assigns_blank(body) {
        entry = format!(
            "if({passes}<2){{if(++{passes}==1){PROBE}.presume({once});else {PROBE}.refute({once},{many});}}"
        );
        let may_skip = node.kind() == "enhanced_for_statement"
            || node.kind() != "do_statement"
                && condition.is_some_and(|it| !variables.may_be_constant(it));
        end = if may_skip { format!("if({passes}==0){}", first.hit()) } else { String::new() };
        // A block would hide its pattern variables from the statements after it.
        let (open, close) = if binds { ("", "") } else { ("{", "}") };
        file.code.wrap(whole.byte_range(), format!("{open}{start}"), end + close);
    } else {
        file.code.wrap(
            whole.byte_range(),
            format!("{{{start}try{{"),
            format!("}}finally{{{end}}}}}"),
        );
    }
    file.code.wrap(body.byte_range(), format!("{{{entry}"), "}");
}
