//! The earlier statements that a fragment depends on.

use crate::chain::has_return;
use bt_java::{
    Node, Source, Visit,
    syntax::{self, children, default_value, find, is_class},
    walk,
};
use bt_stream::{
    Result,
    records::{Local, Method},
};
use std::{
    collections::{BTreeSet, HashMap},
    ops::Range,
};

/// Types whose objects no statement can change.
const IMMUTABLE: [&str; 13] = [
    "String",
    "Boolean",
    "Byte",
    "Character",
    "Short",
    "Integer",
    "Long",
    "Float",
    "Double",
    "BigInteger",
    "BigDecimal",
    "Locale",
    "Class",
];

/// How the names of static methods that change global state start.
const GLOBAL_CHANGES: [&str; 7] =
    ["set", "clear", "reset", "register", "unregister", "install", "uninstall"];

/// Which statements are taken to have effects.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Those that share an object with the fragment, unless they assert or compute a variable.
    Near,
    /// All that share an object with it, and all that neither assert nor compute a variable.
    Far,
}

/// A name, and how often it has been overwritten. Tests reuse one variable for unrelated cases.
type Version<'s> = (&'s str, usize);

/// What a top-level statement does with names.
struct Effects<'s> {
    mentions: BTreeSet<Version<'s>>,
    defines: BTreeSet<Version<'s>>,
    /// The variables through which it could change an object, and those that they were computed from.
    touches: BTreeSet<Version<'s>>,
    /// It is there for its result: it asserts, declares or overwrites.
    is_query: bool,
    /// It decides whether later statements run.
    guards: bool,
    is_global: bool,
}

/// What a fragment needs besides its own statements.
pub struct Slice<'s> {
    /// Variables whose first value it does not need.
    pub declarations: Vec<&'s Local>,
    pub statements: BTreeSet<usize>,
    /// Later statements, to follow its own, that leave global state as the origin left it.
    pub restoring: Vec<usize>,
}

/// The effects of a method's statements, with its locals.
pub struct Dependences<'s> {
    locals: &'s [Local],
    effects: Vec<Effects<'s>>,
}

impl<'s> Dependences<'s> {
    pub fn of(
        statements: &[Node],
        method: &Method,
        locals: &'s [Local],
        source: &'s Source,
    ) -> Result<Self> {
        let local = |name: &str| locals.iter().find(|local| local.name == name);
        let is_changeable = |name: &str| {
            local(name).map_or(!name.starts_with(char::is_uppercase), |local| !is_immutable(local))
        };
        let mut versions: HashMap<&str, usize> = HashMap::new();
        let mut origins: HashMap<Version, BTreeSet<Version>> = HashMap::new();
        let mut effects = Vec::new();
        for (index, statement) in statements.iter().enumerate() {
            let overwritten = overwritten(*statement, source)?
                .and_then(local)
                .filter(|local| local.java_type.is_some());
            if let Some(local) = overwritten {
                *versions.entry(&local.name).or_default() += 1;
            }
            let current = |name: &'s str| (name, versions.get(name).copied().unwrap_or(0));
            let set_here = locals
                .iter()
                .filter(|local| local.declared == Some(index) || local.assigned.contains(&index));
            let mut defines: BTreeSet<Version> =
                set_here.map(|local| current(&local.name)).collect();
            defines.extend(is_class(*statement).then(|| current(syntax::name(*statement, source))));
            let mentions: BTreeSet<Version> =
                variables(*statement, source)?.into_iter().map(current).collect();
            let own = declared_within(*statement, source)?;
            let reachable = mentions.iter().filter(|version| {
                is_changeable(version.0) && (!own.contains(version.0) || defines.contains(version))
            });
            let touches: BTreeSet<Version> = reachable
                .flat_map(|version| origins.get(version).into_iter().flatten().chain([version]))
                .copied()
                .collect();
            for defined in &defines {
                origins.entry(*defined).or_default().extend(&touches);
            }
            let is_assumption = |node: Node| {
                node.kind() == "method_invocation"
                    && syntax::name(node, source).starts_with("assume")
            };
            let declares = statement.kind() == "local_variable_declaration" || is_class(*statement);
            effects.push(Effects {
                guards: has_return(&[*statement])?
                    || !find(*statement, |_| true, is_assumption)?.is_empty(),
                is_query: method.constituents[index].asserts || declares || overwritten.is_some(),
                is_global: changes_global_state(*statement, source),
                mentions,
                defines,
                touches,
            });
        }
        Ok(Dependences { locals, effects })
    }

    pub fn slice(&self, own: Range<usize>, reach: Reach) -> Slice<'s> {
        let mut statements = BTreeSet::new();
        let (mut needed, mut shared) = (BTreeSet::<Version>::new(), BTreeSet::<Version>::new());
        let is_global = |index: &usize| self.effects[*index].is_global;
        let has_changed = (0..own.end).any(|index| is_global(&index));
        let restoring: Vec<usize> =
            (own.end..self.effects.len()).filter(|index| has_changed && is_global(index)).collect();
        let mut added: Vec<usize> = own.clone().chain(restoring.iter().copied()).collect();
        while !added.is_empty() {
            for index in added {
                needed.extend(&self.effects[index].mentions);
                shared.extend(&self.effects[index].touches);
            }
            let is_needed = |earlier: &Effects| {
                let shares = !earlier.touches.is_disjoint(&shared);
                let may_matter = match reach {
                    Reach::Near => shares && !earlier.is_query,
                    Reach::Far => shares || !earlier.is_query,
                };
                earlier.guards
                    || earlier.is_global
                    || may_matter
                    || !earlier.defines.is_disjoint(&needed)
            };
            added = (0..own.start)
                .filter(|index| is_needed(&self.effects[*index]) && statements.insert(*index))
                .collect();
        }
        let is_undeclared = |local: &&Local| {
            local
                .declared
                .is_some_and(|declared| declared < own.start && !statements.contains(&declared))
                && needed.iter().any(|(name, _)| *name == local.name)
        };
        Slice {
            declarations: self.locals.iter().filter(is_undeclared).collect(),
            statements,
            restoring,
        }
    }
}

fn is_immutable(local: &Local) -> bool {
    local.java_type.as_deref().is_some_and(|java_type| {
        let class =
            java_type.trim_start_matches("java.lang.").split('<').next().unwrap_or_default();
        default_value(java_type) != "null" || IMMUTABLE.contains(&class)
    })
}

/// The variable that a statement such as `x = f(y);` gives a value that owes nothing to its last.
fn overwritten<'s>(statement: Node, source: &'s Source) -> Result<Option<&'s str>> {
    let expression =
        children(statement).pop().filter(|_| statement.kind() == "expression_statement");
    let part = |field: &str| {
        expression.filter(|node| node.kind() == "assignment_expression")?.child_by_field_name(field)
    };
    let (Some(left), Some(operator), Some(right)) = (part("left"), part("operator"), part("right"))
    else {
        return Ok(None);
    };
    let name = source.text_of(left);
    Ok((operator.kind() == "=" && !variables(right, source)?.contains(name)).then_some(name))
}

/// As `Locale.setDefault(x)` does.
fn changes_global_state(statement: Node, source: &Source) -> bool {
    let is_type = |node: Node| {
        source
            .text_of(node)
            .rsplit('.')
            .next()
            .is_some_and(|last| last.starts_with(char::is_uppercase))
            && matches!(node.kind(), "identifier" | "field_access")
    };
    let Some(expression) =
        children(statement).pop().filter(|_| statement.kind() == "expression_statement")
    else {
        return false;
    };
    match expression.kind() {
        "method_invocation" => {
            expression.child_by_field_name("object").is_some_and(is_type)
                && GLOBAL_CHANGES
                    .iter()
                    .any(|start| syntax::name(expression, source).starts_with(start))
        }
        "assignment_expression" => expression
            .child_by_field_name("left")
            .and_then(|left| left.child_by_field_name("object"))
            .is_some_and(is_type),
        _ => false,
    }
}

/// The simple names in a statement, without those of methods and of other objects' fields.
fn variables<'s>(statement: Node, source: &'s Source) -> Result<BTreeSet<&'s str>> {
    let mut names = BTreeSet::new();
    walk(statement, |visit, node, ancestors| {
        let is_member = ancestors.last().is_some_and(|parent| match parent.kind() {
            "method_invocation" | "method_declaration" => {
                parent.child_by_field_name("name") == Some(node)
            }
            "field_access" => {
                parent.child_by_field_name("field") == Some(node)
                    && parent.child(0).is_some_and(|object| object.kind() != "this")
            }
            "method_reference" => parent.child(0) != Some(node),
            _ => false,
        });
        if visit == Visit::Enter
            && matches!(node.kind(), "identifier" | "type_identifier")
            && !is_member
        {
            names.insert(source.text_of(node));
        }
        true
    })?;
    Ok(names)
}

fn declared_within<'s>(statement: Node, source: &'s Source) -> Result<BTreeSet<&'s str>> {
    let declares = |node: Node| {
        matches!(
            node.kind(),
            "variable_declarator"
                | "catch_formal_parameter"
                | "formal_parameter"
                | "enhanced_for_statement"
                | "resource"
        )
    };
    Ok(find(statement, |_| true, declares)?
        .into_iter()
        .map(|declaration| syntax::name(declaration, source))
        .collect())
}
