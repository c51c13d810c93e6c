//! `try`: a second `try` around it sees how it ends, its resources and `finally` included.

use super::domain::{Domain, Place};
use crate::probing::file::ProbedFile;
use bt_java::syntax::children;

pub const DOMAIN: Domain = Domain {
    name: "try",
    is_on_request: false,
    kinds: &["try_statement", "try_with_resources_statement"],
    probe,
};

fn probe(&Place { node, source, .. }: &Place, file: &mut ProbedFile) {
    let values = ["no_exception", "caught", "not_caught"];
    let first = file.element(DOMAIN.name, source.position(node.start_byte()), &values);
    let [no_exception, caught, not_caught] = [0, 1, 2].map(|value| first.plus(value).hit());
    let (open, thrown) = (format!("bt$open{first}"), format!("bt$thrown{first}"));
    // Rethrowing a final parameter throws only what the inner statement can, so no `throws` changes.
    file.code.wrap(
        node.byte_range(),
        format!("{{boolean {open}=true;try{{"),
        format!(
            "}}catch(final java.lang.Throwable {thrown}){{if({open}){{{open}=false;{not_caught}}}throw {thrown};}}\
             finally{{if({open}){no_exception}}}}}"
        ),
    );
    let clauses = children(node).into_iter().filter(|child| child.kind() == "catch_clause");
    for body in clauses.filter_map(|clause| clause.child_by_field_name("body")) {
        file.code.insert(body.start_byte() + 1, format!("{open}=false;{caught}"));
    }
}
