//! Recognising the fragments of a chain, and telling the origin's statements from those that
//! bt-emit added. Formatters and people edit these files, so the code decides, not its layout.

use bt_java::{
    Edit, MemberMethod, Node, Source,
    chain::{self, Label, OriginMark},
    syntax::{self, children, statements},
};
use bt_probes::SET_UP;
use bt_stream::{Result, records::FragmentName};
use std::collections::{BTreeMap, HashMap, HashSet};

pub struct Fragment<'a> {
    /// The origin's name.
    pub origin: &'a str,
    /// The statements that were the origin's.
    pub constituents: Vec<Node<'a>>,
}

/// The fragments of a file's chains, by the ids of their methods' nodes. A standalone fragment has no
/// origin in its class, and is a test like any other.
pub fn fragments<'a>(
    methods: &[MemberMethod<'a>],
    source: &'a Source,
) -> HashMap<usize, Fragment<'a>> {
    // Both are by the class and a name: that of the origin, and the stem of the fragments' names.
    let mut marks: HashMap<_, Vec<OriginMark>> = HashMap::new();
    let mut chains: HashMap<_, BTreeMap<Option<usize>, Vec<_>>> = HashMap::new();
    for method in methods {
        let (class, name) = (method.class_node.id(), source.text_of(method.name));
        if let Some(mark) = OriginMark::of(method.node, source) {
            marks.entry((class, name)).or_default().push(mark);
        }
        if let Some(Label { origin, order }) = Label::of(method.node, source) {
            let stem = FragmentName::parse(name).map_or(name, |name| name.prefix);
            let chain = chains.entry((class, stem)).or_default();
            chain.entry(order).or_default().push((method, origin));
        }
    }
    let (mut fragments, mut fields) = (HashMap::new(), HashMap::new());
    for ((class, _), chain) in chains {
        let mut past = Past { is_empty: true, variables: HashSet::new() };
        for (order, peers) in chain {
            for &(method, origin) in &peers {
                // Overloaded origins are told apart by their prefixes.
                let mark = marks.get(&(class, origin)).into_iter().flatten().max_by_key(|mark| {
                    let prefix = mark.prefix.unwrap_or(origin);
                    (source.text_of(method.name).starts_with(prefix), prefix.len())
                });
                let Some(mark) = mark else { continue };
                let carried = fields.entry(class).or_insert_with(|| carried_fields(method, source));
                let constituents = constituents(method, mark, &past, carried, source);
                fragments.insert(method.node.id(), Fragment { origin, constituents });
            }
            if order.is_some() {
                let all = peers.iter().flat_map(|(method, _)| statements(method.body));
                past.variables.extend(all.flat_map(|statement| declared(statement, source)));
                past.is_empty = false;
            }
        }
    }
    fragments
}

/// The fragments that come before one in its chain.
struct Past<'a> {
    is_empty: bool,
    variables: HashSet<&'a str>,
}

fn constituents<'a>(
    fragment: &MemberMethod<'a>,
    mark: &OriginMark,
    past: &Past,
    carried: &HashSet<&str>,
    source: &Source,
) -> Vec<Node<'a>> {
    // Origins that call set-up and do not say how often have only the comment to show it.
    let is_uncounted_set_up = |statement: Node| {
        let rest_of_line = || source.text()[statement.end_byte()..].lines().next().map(str::trim);
        mark.calls_lifecycle && mark.set_up_calls.is_none() && rest_of_line() == Some(SET_UP)
    };
    let mut set_up_calls = mark.set_up_calls.filter(|_| past.is_empty).unwrap_or(0);
    let mut own = Vec::new();
    for statement in statements(fragment.body) {
        match runtime_call(statement, source) {
            Some("tearDownBegins") => break,
            Some(_) => continue,
            None if set_up_calls > 0 => set_up_calls -= 1,
            None if is_uncounted_set_up(statement) => {}
            // Java lets no block declare a name twice, so the origin did not.
            None if declared(statement, source).any(|name| past.variables.contains(name)) => {}
            None if moves(statement, carried, source) => {}
            None => own.push(statement),
        }
    }
    own
}

/// Those of a method's class.
fn carried_fields<'s>(method: &MemberMethod, source: &'s Source) -> HashSet<&'s str> {
    let members = method.node.parent().map(children).unwrap_or_default();
    let fields = members.into_iter().filter(|member| chain::is_carried(*member, source));
    fields.flat_map(|field| variables(field, source)).collect()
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
            && syntax::name(method.class_node, source) == chain::RUNTIME
            && syntax::parameter_names(method.node, source) == ["origin", "name"]
    });
    let call = format!("{observer}.fragment(origin,name);");
    Ok(hook.map(|hook| Edit::insert(hook.body.start_byte() + 1, call)))
}

fn variables<'s>(declaration: Node, source: &'s Source) -> Vec<&'s str> {
    let all = syntax::declarators(declaration).into_iter();
    all.map(|declarator| syntax::name(declarator, source)).collect()
}

fn declared<'s>(statement: Node, source: &'s Source) -> impl Iterator<Item = &'s str> + use<'s> {
    let is_local = statement.kind() == "local_variable_declaration";
    if is_local { variables(statement, source) } else { Vec::new() }.into_iter()
}

fn expression<'t>(statement: Node<'t>, kind: &str) -> Option<Node<'t>> {
    syntax::child_of_kind(statement, kind).filter(|_| statement.kind() == "expression_statement")
}

/// The name of the runtime's method that a statement calls.
fn runtime_call<'s>(statement: Node, source: &'s Source) -> Option<&'s str> {
    let call = expression(statement, "method_invocation")?;
    let receiver = source.text_of(call.child_by_field_name("object")?);
    (receiver.rsplit('.').next()?.trim() == chain::RUNTIME).then(|| syntax::name(call, source))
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
        let found = fragments(&methods, &source);
        let fragments = methods.iter().filter_map(|method| found.get(&method.node.id()));
        let own: Vec<Vec<&str>> = fragments
            .map(|fragment| {
                fragment.constituents.iter().map(|node| source.text_of(*node)).collect()
            })
            .collect();
        assert_eq!(
            own,
            [vec!["int a = 1;", "final int k = 2;", "one();"], vec!["int b = a;", "two();"]]
        );
    }
}
