//! The classes of the main code, as far as their syntax tells: their members and types.

use crate::{
    effects::{Bodies, Effects},
    names::{Names, Place},
};
use bt_java::{
    Node, Source,
    syntax::{child_of_kind, children, field, find, has_modifier, is_class, name},
};
use bt_stream::{Result, records::Project};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Classes {
    /// Types are known by the keys that `names` gives them.
    by_key: BTreeMap<String, Class>,
    pub names: Names,
    pub effects: Effects,
}

pub struct Class {
    /// Its path ends with its own name.
    pub place: Place,
    pub supertypes: Vec<String>,
    pub members: Vec<Member>,
    /// Those of an enum.
    pub constants: Vec<String>,
}

pub struct Member {
    pub name: String,
    pub java_type: String,
    /// The types of a method's parameters. A field has none.
    pub parameters: Option<Vec<String>>,
    pub is_static: bool,
    pub is_final: bool,
    pub is_private: bool,
}

impl Classes {
    pub fn of(project: &Project) -> Result<Classes> {
        let written = project.modules.iter().flat_map(|module| module.main.written());
        Classes::read(written.filter_map(|file| bt_lab::main_source(project, &file.path).ok()))
    }

    pub fn read(sources: impl Iterator<Item = Source>) -> Result<Classes> {
        let (mut classes, mut bodies, mut found) =
            (Classes::default(), Bodies::default(), Vec::new());
        for source in sources {
            let Ok(tree) = bt_java::parse(&source) else { continue };
            let mut waiting = vec![(tree.root_node(), Place::of_file(tree.root_node(), &source))];
            while let Some((holder, outer)) = waiting.pop() {
                for node in members_of(holder).into_iter().filter(|node| is_class(*node)) {
                    let place = outer.inside(name(node, &source));
                    classes.names.declare(&place);
                    found.push(Class::as_written(node, place.clone(), &source)?);
                    waiting.push((node, place));
                }
            }
            bodies.add(tree.root_node(), &source)?;
        }
        for mut class in found {
            class.resolve(&classes.names);
            classes.by_key.entry(classes.names.own_key(&class.place)).or_insert(class);
        }
        Ok(Classes { effects: bodies.judge(), ..classes })
    }

    pub fn get(&self, class: &str) -> Option<&Class> {
        self.by_key.get(class)
    }

    /// A class and its supertypes, the nearest first.
    pub fn lineage<'c>(&'c self, class: &'c str) -> Vec<&'c str> {
        let (mut names, mut next) = (vec![class], 0);
        while let Some(name) = names.get(next) {
            let supertypes = self.get(name).into_iter().flat_map(|class| &class.supertypes);
            let new: Vec<&str> =
                supertypes.map(String::as_str).filter(|one| !names.contains(one)).collect();
            names.extend(new);
            next += 1;
        }
        names
    }

    /// Those that a class declares or inherits.
    pub fn members<'c>(&'c self, class: &'c str) -> impl Iterator<Item = &'c Member> {
        let lineage = self.lineage(class).into_iter().enumerate();
        lineage.flat_map(|(distance, name)| {
            let members = self.get(name).into_iter().flat_map(|class| &class.members);
            members.filter(move |member| distance == 0 || !member.is_private)
        })
    }

    pub fn subclasses<'c>(&'c self, class: &'c str) -> impl Iterator<Item = &'c Class> {
        self.by_key.values().filter(move |one| one.supertypes.iter().any(|name| name == class))
    }
}

impl Class {
    fn as_written(class: Node, place: Place, source: &Source) -> Result<Class> {
        let mut supertypes = Vec::new();
        for kind in ["superclass", "super_interfaces", "extends_interfaces"] {
            let Some(list) = child_of_kind(class, kind) else { continue };
            let is_type = |node: Node| node.kind().ends_with("type_identifier");
            let named =
                find(list, |node| node.kind() != "type_arguments" && !is_type(node), is_type)?;
            supertypes.extend(named.into_iter().map(|node| source.text_of(node).to_owned()));
        }
        let (mut members, mut constants) = (Vec::new(), Vec::new());
        for node in members_of(class) {
            let is_constant = node.kind() == "constant_declaration";
            let member = |named: Node, parameters| Member {
                name: name(named, source).to_owned(),
                java_type: format!(
                    "{}{}",
                    field(node, "type", source),
                    field(named, "dimensions", source)
                ),
                parameters,
                is_static: is_constant || has_modifier(node, "static", source),
                is_final: is_constant || has_modifier(node, "final", source),
                is_private: has_modifier(node, "private", source),
            };
            match node.kind() {
                "enum_constant" => constants.push(name(node, source).to_owned()),
                "method_declaration" => {
                    let listed =
                        node.child_by_field_name("parameters").map(children).unwrap_or_default();
                    let types = listed.into_iter().map(|one| field(one, "type", source).to_owned());
                    members.push(member(node, Some(types.collect())));
                }
                "field_declaration" | "constant_declaration" => {
                    let declarators = children(node)
                        .into_iter()
                        .filter(|child| child.kind() == "variable_declarator");
                    members.extend(declarators.map(|declarator| member(declarator, None)));
                }
                _ => {}
            }
        }
        Ok(Class { place, supertypes, members, constants })
    }

    /// Puts keys in place of the types as they are written.
    fn resolve(&mut self, names: &Names) {
        let of_members = self.members.iter_mut().flat_map(|member| {
            member.parameters.iter_mut().flatten().chain([&mut member.java_type])
        });
        for written in self.supertypes.iter_mut().chain(of_members) {
            *written = names.key(written, &self.place);
        }
    }
}

fn members_of(class: Node) -> Vec<Node> {
    let listed = children(class.child_by_field_name("body").unwrap_or(class));
    let flat = |node| match Node::kind(&node) {
        "enum_body_declarations" => children(node),
        _ => vec![node],
    };
    listed.into_iter().flat_map(flat).collect()
}
