//! Recognising the fragments of a chain, and telling the origin's statements from those that
//! bt-emit added. Formatters and people edit these files, so the code decides, not its layout.

use bt_java::{
    Edit, MemberMethod, Node, Source,
    syntax::{self, annotation, annotation_value, annotations, children, statements},
};
use bt_probes::SET_UP;
use bt_stream::{Result, records::FragmentName};
use std::collections::HashSet;

pub struct Fragment<'a> {
    /// The origin's name, as a literal.
    pub origin: &'a str,
    method: &'a MemberMethod<'a>,
    /// The `@TestFragment.Origin` of its host.
    host_mark: Node<'a>,
    /// The fragments of the same chain that come before it in the file.
    earlier: Vec<&'a MemberMethod<'a>>,
    source: &'a Source,
}

impl<'a> Fragment<'a> {
    /// A standalone fragment has no host, and is a test like any other.
    pub fn of(
        method: &'a MemberMethod<'a>,
        methods: &'a [MemberMethod<'a>],
        source: &'a Source,
    ) -> Option<Fragment<'a>> {
        let origin = label(method, "origin", source)?;
        let name = source.text_of(method.name);
        let siblings = || methods.iter().filter(|other| other.class_node == method.class_node);
        let hosts = siblings()
            .filter(|host| syntax::string_literal(source.text_of(host.name)) == origin)
            .filter_map(|host| origin_mark(host.node, source));
        // Overloaded origins are told apart by their prefixes.
        let prefix = |mark: Node| {
            annotation_value(mark, "prefix", source).map_or(origin, |prefix| source.text_of(prefix))
        };
        let fits = |name: &str, mark: Node| name.starts_with(prefix(mark).trim_matches('"'));
        let host_mark = hosts.max_by_key(|mark| (fits(name, *mark), prefix(*mark).len()))?;
        let stem = |name: &'a str| FragmentName::parse(name).map_or(name, |name| name.prefix);
        let order = |fragment: &MemberMethod| label(fragment, "order", source)?.parse::<u32>().ok();
        let earlier = siblings()
            .filter(|other| stem(source.text_of(other.name)) == stem(name))
            .filter(|other| order(other).is_some() && order(other) < order(method))
            .collect();
        Some(Fragment { origin, method, host_mark, earlier, source })
    }

    /// The statements that were the origin's.
    pub fn constituents(&self) -> Vec<Node<'a>> {
        let source = self.source;
        let carried = self.carried_fields();
        let inherited: HashSet<&str> = self
            .earlier
            .iter()
            .flat_map(|fragment| statements(fragment.body))
            .flat_map(|statement| declared(statement, source))
            .collect();
        let calls = annotation_value(self.host_mark, "setUpCalls", source);
        let mut set_up_calls: usize = calls
            .filter(|_| self.earlier.is_empty())
            .and_then(|calls| source.text_of(calls).parse().ok())
            .unwrap_or(0);
        let mut own = Vec::new();
        for statement in statements(self.method.body) {
            match runtime_call(statement, source) {
                Some("tearDownBegins") => break,
                Some(_) => continue,
                None if set_up_calls > 0 => set_up_calls -= 1,
                None if self.is_uncounted_set_up(statement) => {}
                // Java lets no block declare a name twice, so the origin did not.
                None if declared(statement, source).any(|name| inherited.contains(name)) => {}
                None if moves(statement, &carried, source) => {}
                None => own.push(statement),
            }
        }
        own
    }

    /// Origins that call set-up and do not say how often have only the comment to show it.
    fn is_uncounted_set_up(&self, statement: Node) -> bool {
        let says = |element| annotation_value(self.host_mark, element, self.source).is_some();
        let rest_of_line = self.source.text()[statement.end_byte()..].lines().next();
        says("callsLifecycle") && !says("setUpCalls") && rest_of_line.map(str::trim) == Some(SET_UP)
    }

    fn carried_fields(&self) -> HashSet<&'a str> {
        let members = self.method.node.parent().map(children).unwrap_or_default();
        let fields = members.into_iter().filter(|member| {
            member.kind() == "field_declaration"
                && annotation(*member, "Carried", self.source).is_some()
        });
        fields.flat_map(|field| declarators(field, self.source)).collect()
    }
}

/// For the class `Fragments` of the emitted runtime, the edit that makes it call
/// `observer.fragment(origin, name)` when a fragment begins. Any other file gets no answer.
pub fn fragment_hook(source: &Source, observer: &str) -> Result<Option<Edit>> {
    const HOOK: &str = "fragmentBegins";
    if !source.text().contains(HOOK) {
        return Ok(None);
    }
    let tree = bt_java::parse(source)?;
    let hook = bt_java::member_methods(&tree, source)?.into_iter().find(|method| {
        source.text_of(method.name) == HOOK
            && syntax::name(method.class_node, source) == "Fragments"
            && syntax::parameter_names(method.node, source) == ["origin", "name"]
    });
    let call = format!("{observer}.fragment(origin,name);");
    Ok(hook.map(|hook| Edit::insert(hook.body.start_byte() + 1, call)))
}

/// The `@TestFragment.Origin` on a method.
pub fn origin_mark<'t>(method: Node<'t>, source: &Source) -> Option<Node<'t>> {
    annotations(method)
        .into_iter()
        .find(|mark| syntax::name(*mark, source).ends_with("TestFragment.Origin"))
}

fn label<'s>(method: &MemberMethod, element: &str, source: &'s Source) -> Option<&'s str> {
    let label = annotation(method.node, "TestFragment", source)?;
    Some(source.spelling(annotation_value(label, element, source)?.byte_range()))
}

fn declarators<'s>(declaration: Node, source: &'s Source) -> Vec<&'s str> {
    let all = children(declaration).into_iter().filter(|node| node.kind() == "variable_declarator");
    all.map(|declarator| syntax::name(declarator, source)).collect()
}

fn declared<'s>(statement: Node, source: &'s Source) -> impl Iterator<Item = &'s str> + use<'s> {
    let is_local = statement.kind() == "local_variable_declaration";
    if is_local { declarators(statement, source) } else { Vec::new() }.into_iter()
}

fn expression<'t>(statement: Node<'t>, kind: &str) -> Option<Node<'t>> {
    syntax::child_of_kind(statement, kind).filter(|_| statement.kind() == "expression_statement")
}

/// The name of the runtime's method that a statement calls.
fn runtime_call<'s>(statement: Node, source: &'s Source) -> Option<&'s str> {
    let call = expression(statement, "method_invocation")?;
    let receiver = source.text_of(call.child_by_field_name("object")?);
    (receiver.rsplit('.').next()?.trim() == "Fragments").then(|| syntax::name(call, source))
}

/// Whether a statement only moves a variable into one of the fields or out of it.
fn moves(statement: Node, fields: &HashSet<&str>, source: &Source) -> bool {
    let sides = expression(statement, "assignment_expression")
        .map(|assignment| ["left", "right"].map(|side| assignment.child_by_field_name(side)));
    let Some([Some(left), Some(right)]) = sides else { return false };
    let is_field = |side: Node| fields.contains(source.text_of(side).trim_start_matches("this."));
    // A final variable is stored where the origin assigns it: `field = variable = value`.
    is_field(right) || (is_field(left) && right.kind() != "assignment_expression")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn added_statements_are_known_without_their_comments_and_comments_hide_none() {
        let dir = tempfile::tempdir().unwrap();
        let text = r#"class T {
            @TestFragment.Origin(callsLifecycle = true, setUpCalls = 1) @Test void t(int p) {}
            @TestFragment.Carried("t") int t_a;
            @Test @TestFragment(origin = "t", order = 1) void t_fragment_1(int p) {
                setUp(); int a = 1; final int k = 2; one(); // carried
                this.t_a = a; }
            @Test @TestFragment(origin = "t", order = 2) void t_fragment_2(int p) {
                int a = t_a; final int k = 2; p = t_a; int b = a; two(); // set-up
                Fragments.tearDownBegins(); tearDown(); }
            @Test @TestFragment(origin = "alone", order = 1) void alone_fragment_1() {} }"#;
        std::fs::write(dir.path().join("T.java"), text).unwrap();
        let source = Source::read(&dir.path().join("T.java"), "UTF-8").unwrap();
        let tree = bt_java::parse(&source).unwrap();
        let methods = bt_java::member_methods(&tree, &source).unwrap();
        let fragments = methods.iter().filter_map(|method| Fragment::of(method, &methods, &source));
        let own: Vec<Vec<&str>> = fragments
            .map(|fragment| {
                fragment.constituents().iter().map(|node| source.text_of(*node)).collect()
            })
            .collect();
        assert_eq!(
            own,
            [vec!["int a = 1;", "final int k = 2;", "one();"], vec!["int b = a;", "two();"]]
        );
    }
}
