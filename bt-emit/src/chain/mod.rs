//! Turning one method into an origin and a chain of fragments.
//!
//! No statement is moved: the end of one method and the start of the next are put between them.

mod heading;

use crate::{
    carry::Carrier,
    cutting::{Cutting, fragment_of},
    imports::Names,
    layout::{Layout, put_before},
    style::{Lifecycle, Situation, Style},
};
use bt_java::{
    Edit, MemberMethod, Node, Source,
    chain::{OriginMark, carried_mark},
    syntax::{self, find, is_same_method, parameter_names, string_literal},
};
use bt_probes::{SET_UP, TEAR_DOWN};
use bt_stream::{Result, records::NestedCut};

pub struct Chain<'a> {
    pub situation: &'a Situation<'a>,
    pub cutting: &'a Cutting<'a>,
    pub method: &'a MemberMethod<'a>,
    pub source: &'a Source,
    pub style: &'a Style,
    /// The cuts between fragment methods, and those inside them, in the order of the fragments.
    pub cuts: Vec<usize>,
    pub nested: Vec<NestedCut>,
}

impl Chain<'_> {
    /// The edits of its file, and the names under which the fragments are reported.
    pub fn write(&self, names: &mut Names) -> Result<(Vec<Edit>, Vec<String>)> {
        let prefix = self.prefix(names);
        let of_fragment = |fragment: usize| {
            let name = self.fragment_name(&prefix, fragment);
            let parts = self.nested_in(fragment).count();
            (0..=parts).map(move |part| {
                if part == 0 { name.clone() } else { format!("{name}[part {}]", part + 1) }
            })
        };
        Ok((self.edits(&prefix, names)?, (0..=self.cuts.len()).flat_map(of_fragment).collect()))
    }

    fn edits(&self, prefix: &str, names: &mut Names) -> Result<Vec<Edit>> {
        let layout = Layout::of(self.method, self.source);
        let statements = syntax::statements(self.method.body);
        let mut carrier = Carrier::new(self.source, &statements, &self.cuts);
        for local in &self.cutting.scope.locals {
            carrier.carry(local, prefix, self.style, names)?;
        }
        let suppressed = self.suppressed_warnings()?;
        let mut edits = self.origin_edits(prefix, names);
        let mut closing = vec![self.origin_statement(prefix, names)];
        let starts = || std::iter::once(0).chain(self.cuts.iter().copied());
        for (fragment, (start, glue)) in starts().zip(&carrier.glue).enumerate() {
            let is_last = fragment == self.cuts.len();
            let own =
                &statements[start..self.cuts.get(fragment).copied().unwrap_or(statements.len())];
            let may_return = !is_last && has_return(own)?;
            let mut lines: Vec<String> =
                closing.iter().map(|statement| layout.statement(statement)).collect();
            lines.extend([layout.member("}"), String::new()]);
            if fragment == 0 && !carrier.fields.is_empty() {
                let marks = carried_mark(&names.label(), prefix);
                for (java_type, field) in &carrier.fields {
                    lines.extend(
                        suppressed
                            .iter()
                            .chain([&marks, &format!("private transient {java_type} {field};")])
                            .map(|line| layout.member(line)),
                    );
                }
                lines.push(String::new());
            }
            if fragment == 0 {
                let mark = format!("@{}.Chain(length = {})", names.label(), self.cuts.len() + 1);
                lines.push(layout.member(&mark));
            }
            lines.extend(self.test_marks(fragment, names).iter().map(|mark| layout.member(mark)));
            lines.push(layout.member(&self.label(fragment, may_return, &glue.needs, names)));
            lines.extend(
                suppressed
                    .iter()
                    .chain([&self.signature(fragment, prefix)])
                    .map(|line| layout.member(line)),
            );
            let opening = if fragment == 0 { self.set_up(names) } else { glue.prologue.clone() };
            lines.extend(opening.iter().map(|statement| layout.statement(statement)));
            let previous = start
                .checked_sub(1)
                .map(|previous| statements[previous])
                .or(self.method.body.child(0));
            edits.extend(previous.map(|previous| layout.lines_after(previous, &lines)));
            closing.clone_from(&glue.epilogue);
            closing.extend(may_return.then(|| format!("{}.proceed();", names.fragments())));
        }
        let tear_down: Vec<String> =
            self.tear_down(names).iter().map(|statement| layout.statement(statement)).collect();
        if !tear_down.is_empty() {
            edits.push(layout.lines_before(self.method.body.end_byte() - 1, &tear_down));
        }
        edits.extend(carrier.edits);
        Ok(edits)
    }

    /// The name of a fragment's method. Fragments count from 0 here.
    fn fragment_name(&self, prefix: &str, fragment: usize) -> String {
        self.cutting.naming.fragment(prefix, fragment + 1)
    }

    fn nested_in(&self, fragment: usize) -> impl Iterator<Item = &NestedCut> {
        let count_before = |fragment: usize| {
            self.nested.partition_point(|cut| fragment_of(&self.cuts, cut.within) < fragment)
        };
        self.nested[count_before(fragment)..count_before(fragment + 1)].iter()
    }

    /// What the fragments' names start with: the origin's name, unless that would clash.
    fn prefix(&self, names: &mut Names) -> String {
        let method = &self.cutting.method;
        let class = syntax::name(self.method.class_node, self.source);
        let wanted = if self.cutting.has_namesake && self.cutting.scope.shared {
            names.naming.join(&method.name, class)
        } else {
            method.name.clone()
        };
        names.fresh(&wanted, &names.naming.fragment("", 1))
    }

    fn origin_edits(&self, prefix: &str, names: &mut Names) -> Vec<Edit> {
        let calls_lifecycle = self.style.lifecycle == Lifecycle::Visible;
        let calls = self.cutting.scope.set_up.len();
        let origin = OriginMark {
            prefix: (prefix != self.cutting.method.name).then_some(prefix),
            calls_lifecycle,
            set_up_calls: (calls_lifecycle && calls > 0).then_some(calls),
            keep_going: self.style.keep_going,
        };
        let mut marks = vec![origin.write(&names.label())];
        if calls_lifecycle {
            marks.extend(self.situation.chaining.lifecycle_mark(names));
        }
        marks
            .iter()
            .map(|mark| put_before(self.source, self.method.node.start_byte(), mark))
            .collect()
    }

    fn origin_statement(&self, prefix: &str, names: &mut Names) -> String {
        let class = syntax::name(self.method.class_node, self.source);
        let parameters = parameter_names(self.method.node, self.source);
        let arguments = if parameters.is_empty() {
            String::new()
        } else {
            format!(", new Object[] {{{}}}", parameters.join(", "))
        };
        format!(
            "{}.run(this, {class}.class, {}{arguments});",
            names.fragments(),
            string_literal(prefix)
        )
    }

    fn set_up(&self, names: &mut Names) -> Vec<String> {
        let visible =
            self.cutting.scope.set_up.iter().filter(|_| self.style.lifecycle == Lifecycle::Visible);
        let mut calls: Vec<String> =
            visible.map(|method| format!("{}(); {SET_UP}", method.name)).collect();
        if !calls.is_empty() {
            calls.push(format!("{}.setUpEnds();", names.fragments()));
        }
        calls
    }

    fn tear_down(&self, names: &mut Names) -> Vec<String> {
        let visible = self
            .cutting
            .scope
            .tear_down
            .iter()
            .filter(|_| self.style.lifecycle == Lifecycle::Visible);
        visible
            .flat_map(|method| {
                [
                    format!("{}.tearDownBegins();", names.fragments()),
                    format!("{}(); {TEAR_DOWN}", method.name),
                ]
            })
            .collect()
    }
}

pub fn has_return(statements: &[Node]) -> Result<bool> {
    for statement in statements {
        if !find(*statement, is_same_method, |node| node.kind() == "return_statement")?.is_empty() {
            return Ok(true);
        }
    }
    Ok(false)
}
