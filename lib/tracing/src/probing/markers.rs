//! The probes of the test sources: they tell the recorder which statement is running.

use crate::probing::{
    file::{FoundMethod, IS_BODY, Insertions, Number, PROBE, ProbedFile},
    fragments::{fragment_hook, fragments},
    keep_going,
};
use bt_frameworks::simple_names;
use bt_java::{
    MemberMethod, Node, Position, Source, Tree, Visit,
    chain::OriginMark,
    member_methods,
    syntax::{self, Site, annotations, has_modifier, simple_name, statements, string_literal},
    walk,
};
use bt_stream::{Result, records::Constituent};
use std::collections::{HashMap, HashSet};

/// Java's annotations that do not suggest a test. `Override` does: JUnit 4 runs what overrides a test.
const NOT_TESTS: [&str; 3] = ["SuppressWarnings", "Deprecated", "SafeVarargs"];

/// The most source text of a method that gets more than its top-level markers. The JVM allows a
/// method 64 KiB of code, and tables of literals take more bytes as code than as text.
const MAX_MARKED_BYTES: usize = 32 << 10;

pub fn mark(source: &Source, tree: &Tree, mut file: ProbedFile) -> Result<ProbedFile> {
    if let Some(hook) = fragment_hook(source, PROBE)? {
        file.code.insert(hook.range.start, hook.text);
        return Ok(file);
    }
    // The rest of the runtime holds no test, so markers there would only cost time.
    if source.text().contains(bt_probes::RUNTIME_MARK) {
        return Ok(file);
    }
    let methods = member_methods(tree, source)?;
    // The top-level statements of possible tests, each with its index.
    let mut constituents = HashMap::new();
    let mut tests = Vec::new();
    let fragments = fragments(&methods, source);
    let is_class_wide = uses_class_wide_marks(source);
    for method in &methods {
        if let Some(fragment) = fragments.get(&method.node.id()) {
            for statement in &fragment.constituents {
                let probe =
                    format!("{PROBE}.fragmentConstituent({});", string_literal(fragment.origin));
                file.code.insert(statement.start_byte(), probe);
            }
        } else if may_be_test(method, source, is_class_wide) {
            enter(method, source, &mut file)?;
            constituents.extend(
                statements(method.body)
                    .iter()
                    .enumerate()
                    .map(|(index, statement)| (statement.id(), index)),
            );
            tests.push(method);
        }
    }
    if !is_class_wide {
        mark_construction(&methods, source, &mut file.code);
    }
    let mut sites = Vec::new();
    walk(tree.root_node(), |visit, node, ancestors| {
        if visit == Visit::Enter
            && let Some(site) = ancestors.last().and_then(|parent| syntax::site(node, *parent))
            && (constituents.contains_key(&node.id()) || is_worth_a_site(node, ancestors))
        {
            sites.push((node, site, file.site(source.position(node.start_byte()))));
        }
        true
    })?;
    let (top, inner): (Vec<_>, Vec<_>) =
        sites.into_iter().partition(|(node, ..)| constituents.contains_key(&node.id()));
    for (node, _, number) in top {
        file.code.insert(
            node.start_byte(),
            format!("{PROBE}.constituent({IS_BODY},{},{number});", constituents[&node.id()]),
        );
    }
    let mut carrying_on = file.code.clone();
    for method in &tests {
        keep_going::guard(method, source, &mut carrying_on)?;
    }
    for code in [&mut file.code, &mut carrying_on] {
        for (node, site, number) in &inner {
            mark_site(*node, *site, *number, code);
        }
    }
    file.keep_going = (!tests.is_empty()).then_some(carrying_on);
    Ok(file)
}

/// Whether the file uses a framework in which one instance serves all tests of a class, and in which
/// an annotation on the class makes tests.
fn uses_class_wide_marks(source: &Source) -> bool {
    let tests = |is_class_wide: bool| {
        let marks = bt_frameworks::supported().map(|it| &it.marks);
        marks.filter(move |it| it.class_wide == is_class_wide).flat_map(|it| it.tests)
    };
    // The packages of the annotations and of the assertions share their first two parts.
    let mut roots = tests(true).filter_map(|name| name.rsplitn(3, '.').last());
    roots.any(|root| source.text().contains(&format!("{root}.")))
        && !tests(false).any(|name| source.text().contains(name))
}

/// Field initialisers and constructors are set-up, if each test has an instance of its own.
fn mark_construction(methods: &[MemberMethod], source: &Source, code: &mut Insertions) {
    let mut marked = HashSet::new();
    for method in methods {
        let marks: Vec<&str> =
            annotations(method.node).into_iter().map(|mark| simple_name(mark, source)).collect();
        if simple_names(|it| it.class_level).any(|mark| marks.contains(&mark)) {
            code.insert(method.body.start_byte() + 1, format!("{PROBE}.classLevel();"));
        } else if marks
            .iter()
            .any(|mark| ["Test", "Before", "Theory"].iter().any(|word| mark.contains(word)))
            && method.class_node.kind() == "class_declaration"
            && let Some(body) = method.class_node.child_by_field_name("body")
            && marked.insert(body.id())
        {
            code.insert(body.start_byte() + 1, format!("{{{PROBE}.constructing();}}"));
        }
    }
}

/// A marker is no use before a statement that calls nothing, unless it opens a method that the main
/// code may be calling back. A huge method has no room for any.
fn is_worth_a_site(statement: Node, ancestors: &[Node]) -> bool {
    let is_simple = matches!(
        statement.kind(),
        "expression_statement"
            | "local_variable_declaration"
            | "return_statement"
            | "break_statement"
            | "continue_statement"
    );
    let is_call =
        |node: Node| matches!(node.kind(), "method_invocation" | "object_creation_expression");
    let opens_body = matches!(ancestors, [.., owner, body]
        if matches!(owner.kind(), "method_declaration" | "constructor_declaration" | "lambda_expression")
            && body.named_children(&mut body.walk()).find(|child| !child.is_extra()) == Some(statement));
    let member = ancestors
        .windows(2)
        .find(|pair| pair[0].kind().ends_with("_body") && !syntax::is_class(pair[1]));
    member.is_none_or(|pair| pair[1].byte_range().len() <= MAX_MARKED_BYTES)
        && (!is_simple
            || opens_body
            || syntax::find(statement, |node| !is_call(node), is_call)
                .is_ok_and(|calls| !calls.is_empty()))
}

fn mark_site(node: Node, site: Site, number: Number, code: &mut Insertions) {
    match site {
        Site::Listed => code.insert(node.start_byte(), format!("{PROBE}.at({number});")),
        Site::Alone => code.wrap(node.byte_range(), format!("{{{PROBE}.at({number});"), "}"),
    }
}

/// Only the framework knows which methods it runs, composed annotations and all, so this errs towards yes.
fn may_be_test(method: &MemberMethod, source: &Source, is_class_wide: bool) -> bool {
    let node = method.node;
    let marks: Vec<&str> =
        annotations(node).into_iter().map(|mark| simple_name(mark, source)).collect();
    let named_like_one = source.text_of(method.name).starts_with("test")
        && syntax::parameter_names(node, source).is_empty();
    let class = method.class_node;
    let made_by_class = is_class_wide
        && has_modifier(node, "public", source)
        && marks.iter().all(|mark| NOT_TESTS.contains(mark))
        && (syntax::annotation(class, "Test", source).is_some()
            || syntax::child_of_kind(class, "superclass").is_some());
    node.child_by_field_name("type").is_some_and(|returned| returned.kind() == "void_type")
        && !has_modifier(node, "static", source)
        && !has_modifier(node, "private", source)
        && OriginMark::of(node, source).is_none()
        && (named_like_one || made_by_class || marks.iter().any(|mark| suggests_test(mark)))
}

fn suggests_test(mark: &str) -> bool {
    let around = simple_names(|it| it.set_up).chain(simple_names(|it| it.tear_down));
    !around.chain(simple_names(|it| it.class_level)).chain(NOT_TESTS).any(|other| other == mark)
}

fn enter(method: &MemberMethod, source: &Source, file: &mut ProbedFile) -> Result<()> {
    let name = source.text_of(method.name);
    let constituents = statements(method.body)
        .into_iter()
        .map(|statement| describe(statement, source))
        .collect::<Result<_>>()?;
    let line = source.line(method.name.start_byte());
    let number = file.method(FoundMethod {
        class: method.class.clone(),
        name: name.into(),
        line,
        constituents,
    });
    file.code.wrap(
        method.body.start_byte() + 1..method.body.end_byte() - 1,
        format!("final boolean {IS_BODY}={PROBE}.enter({number},{});try{{", string_literal(name)),
        format!("}}finally{{{PROBE}.leave({IS_BODY});}}"),
    );
    Ok(())
}

fn describe(statement: Node, source: &Source) -> Result<(Position, Constituent)> {
    let is_assertion = |node: Node| {
        node.kind() == "method_invocation"
            && ["assert", "verify", "fail"]
                .iter()
                .any(|prefix| syntax::name(node, source).starts_with(prefix))
    };
    let assertions = syntax::find(
        statement,
        |_| true,
        |node| is_assertion(node) || node.kind() == "assert_statement",
    )?;
    Ok((
        source.position(statement.start_byte()),
        Constituent {
            line: source.line(statement.start_byte()),
            end_line: source.line(statement.end_byte()),
            asserts: !assertions.is_empty(),
            site: None,
        },
    ))
}
