//! Taking local variables from one fragment to the next.
//!
//! A fragment stores a variable in a field as it ends, and a later one declares it again from that
//! field. The statements in between keep their text, so names, capture and finality keep their meaning.

use crate::{cutting::fragment_of, imports::Names, style::Style};
use bt_java::{
    Edit, Node, Source,
    syntax::{declarators, default_value, find, is_same_method, name},
};
use bt_probes::CARRIED;
use bt_stream::{Error, Result, records::Local};
use std::collections::BTreeSet;

/// What one fragment does about variables.
#[derive(Clone, Default)]
pub struct Glue {
    pub prologue: Vec<String>,
    pub epilogue: Vec<String>,
    /// The fragments whose results it reads, counted from 0.
    pub needs: BTreeSet<usize>,
}

pub struct Carrier<'a> {
    source: &'a Source,
    statements: &'a [Node<'a>],
    cuts: &'a [usize],
    /// The type and name of each field.
    pub fields: Vec<(String, String)>,
    pub glue: Vec<Glue>,
    pub edits: Vec<Edit>,
}

impl<'a> Carrier<'a> {
    pub fn new(source: &'a Source, statements: &'a [Node<'a>], cuts: &'a [usize]) -> Self {
        Carrier {
            source,
            statements,
            cuts,
            fields: Vec::new(),
            glue: vec![Glue::default(); cuts.len() + 1],
            edits: Vec::new(),
        }
    }

    pub fn carry(
        &mut self,
        local: &Local,
        prefix: &str,
        style: &Style,
        names: &mut Names,
    ) -> Result<()> {
        // Every fragment has the origin's parameters, and is called with its arguments.
        let is_parameter = local.declared.is_none();
        if is_parameter && local.assigned.is_empty() {
            return Ok(());
        }
        let home = fragment_of(self.cuts, local.declared.unwrap_or(0));
        let users: BTreeSet<usize> = local
            .used
            .iter()
            .map(|used| fragment_of(self.cuts, *used))
            .filter(|user| *user > home)
            .collect();
        let writers: BTreeSet<usize> =
            local.assigned.iter().map(|assigned| fragment_of(self.cuts, *assigned)).collect();
        let last = users.last().copied().unwrap_or(home);
        let is_reference = local.constant.is_none()
            && local
                .java_type
                .as_deref()
                .is_none_or(|java_type| default_value(java_type) == "null");
        // A single assignment fixes such a variable, so it cannot be given a value to store.
        let is_blank_final = local.blank && local.fixed;
        let is_dropped = users.is_empty() || writers.contains(&last);
        let is_kept = style.watches_lifetimes
            && is_reference
            && is_dropped
            && !is_blank_final
            && last < self.cuts.len();
        if local.blank && !local.fixed && (is_kept || !users.is_empty()) {
            self.initialise(local);
        }
        if is_kept {
            self.glue[last].epilogue.push(format!("{}.keep({});", names.fragments(), local.name));
        }
        if users.is_empty() {
            return Ok(());
        }
        let java_type = local.java_type.as_ref().ok_or_else(|| {
            Error::input(format!("`{}` has no type that a field can have", local.name))
        })?;
        let declaration = match (is_parameter, local.fixed) {
            (true, _) => local.name.clone(),
            (false, true) => format!("final {java_type} {}", local.name),
            (false, false) => format!("{java_type} {}", local.name),
        };
        if let Some(constant) = &local.constant {
            users.iter().for_each(|user| {
                self.glue[*user].prologue.push(format!("{declaration} = {constant}; {CARRIED}"))
            });
            return Ok(());
        }
        let field = names
            .fresh(&format!("{}{}", style.field_mark, names.naming.join(prefix, &local.name)), "");
        for fragment in users.iter().copied().chain([home]) {
            let writes = writers.contains(&fragment);
            let glue = &mut self.glue[fragment];
            if fragment != home && writes && is_blank_final {
                glue.prologue.push(format!("{declaration}; {CARRIED}"));
            } else if fragment != home {
                glue.prologue.push(format!("{declaration} = {field}; {CARRIED}"));
                glue.needs
                    .insert(writers.range(..fragment).next_back().map_or(home, |writer| *writer));
                if writes && is_reference {
                    // Otherwise the field would keep alive a value that the test lets go of.
                    glue.prologue.push(format!("{field} = null; {CARRIED}"));
                }
            }
            if (fragment == home || writes) && fragment < last && !is_blank_final {
                glue.epilogue.push(format!("{field} = {}; {CARRIED}", local.name));
            }
        }
        if is_blank_final {
            self.store_at_assignments(local, &field)?;
        }
        self.fields.push((java_type.clone(), field));
        Ok(())
    }

    /// The value is never read: Java lets no one read a variable that may be unassigned.
    fn initialise(&mut self, local: &Local) {
        let statement = local.declared.and_then(|declared| self.statements.get(declared));
        let mut all = statement.into_iter().flat_map(|statement| declarators(*statement));
        let declarator = all.find(|node| name(*node, self.source) == local.name);
        let value = default_value(local.java_type.as_deref().unwrap_or_default());
        self.edits.extend(
            declarator.map(|declarator| Edit::insert(declarator.end_byte(), format!(" = {value}"))),
        );
    }

    fn store_at_assignments(&mut self, local: &Local, field: &str) -> Result<()> {
        let assigns = |node: Node| {
            let target =
                node.child_by_field_name("left").filter(|_| node.kind() == "assignment_expression");
            target.is_some_and(|target| {
                self.source.text_of(target).trim_matches(['(', ')', ' ']) == local.name
            })
        };
        for statement in local.assigned.iter().filter_map(|assigned| self.statements.get(*assigned))
        {
            let assignments = find(*statement, is_same_method, assigns)?;
            self.edits.extend(
                assignments
                    .iter()
                    .map(|assignment| Edit::insert(assignment.start_byte(), format!("{field} = "))),
            );
        }
        Ok(())
    }
}
