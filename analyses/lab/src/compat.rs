//! What only programs written against earlier releases call.
#![allow(deprecated)]

use crate::{
    Files, Lab, Probed, Program, QuickTrials, Reach, Refactoring, Run, Statement, Subject,
    Switching, Traced,
    bench::{IsolationLevel, batch, same_class},
    blanks::within,
    lab::as_traced,
    statement::{describe, site},
    switching::{Types, return_type},
};
use bt_java::{Edit, Node, Source, Visit, syntax::field, walk};
use bt_jvm::{JavaSources, Overlay};
use bt_stream::{
    Result,
    records::{DomainElement, Element, Method, Notice, Plan, Test},
};
use std::collections::BTreeSet;

impl Subject<'_> {
    #[deprecated = "use `Subject::split_tests`"]
    pub fn refactor(
        &self,
        tests: &[&Traced],
        elements: &[&Element],
        split: &bt_split::Args,
        amend: impl Fn(&mut Plan, &Method),
    ) -> Result<Refactoring> {
        let elements = Vec::from_iter(elements.iter().copied().map(DomainElement::from));
        self.split_tests(tests, &Vec::from_iter(&elements), &split.into(), amend)
    }
}

impl Lab<'_> {
    #[deprecated = "use `Lab::with_program`"]
    pub fn with_trials<T>(
        subject: &Subject,
        java: JavaSources,
        probed: Probed,
        work: impl FnOnce(&mut Lab, &mut QuickTrials) -> Result<T>,
    ) -> Result<(T, Vec<Notice>)> {
        Lab::open(
            subject,
            java,
            None,
            |_| Ok(((), probed)),
            |lab, bench, ()| work(lab, &mut QuickTrials::on(bench, subject)),
        )
    }

    #[deprecated = "use `Lab::raise_isolation`"]
    pub fn take_more_care(&mut self, test: &Test) -> bool {
        self.raise_isolation(test)
    }

    #[deprecated = "use `QuickTrials::passing`"]
    pub fn together(&mut self, tests: &[&Test], layers: &[Overlay]) -> Result<Vec<Run>> {
        self.bench.begin(layers)?;
        let mut runs = Vec::new();
        for class in tests.chunk_by(|a, b| same_class(a, b)) {
            runs.extend(self.bench.run(
                IsolationLevel::Reloaded,
                &class[0].module,
                &batch(class, as_traced),
            )?);
        }
        Ok(runs)
    }
}

impl<'s> Program<'s> {
    #[deprecated = "use `Program::read`, which does not guess at constants"]
    pub fn of(
        subject: &'s Subject,
        switching: Switching,
        reach: &Reach<'s>,
    ) -> Result<(Program<'s>, Probed)> {
        Program::of_files(subject, |program, file, source| {
            program.add_file(file, source, source, switching, reach)
        })
    }

    #[deprecated = "use `Program::read`, which does not guess at constants"]
    pub fn add(
        &mut self,
        file: &'s str,
        source: &Source,
        switching: Switching,
        reach: &Reach<'s>,
    ) -> Result<Option<[String; 2]>> {
        self.add_file(file, source, source, switching, reach)
    }
}

/// These callers have no model, so the answers are guessed from the syntax.
impl Types for Source {
    /// Whether an expression is made only of literals and of names written as constants are.
    fn is_constant(&self, node: Node) -> bool {
        let varies = |node: Node| match node.kind() {
            "identifier" => self.text_of(node).starts_with(char::is_lowercase),
            kind => matches!(kind, "method_invocation" | "array_access" | "this" | "null_literal"),
        };
        within(node, varies).is_empty()
    }

    fn target_type(&self, value: Node) -> &str {
        let mut ancestors = Vec::from_iter(std::iter::successors(value.parent(), Node::parent));
        ancestors.reverse();
        match ancestors[..] {
            [.., parent] if parent.kind() == "return_statement" => {
                return_type(&ancestors, self).unwrap_or_default()
            }
            [.., declaration, parent]
                if parent.child_by_field_name("value") == Some(value)
                    && field(parent, "dimensions", self).is_empty() =>
            {
                field(declaration, "type", self)
            }
            _ => "",
        }
    }
}

/// The statements of the main code that are `wanted`, and the files with a mark before each.
#[deprecated = "use `Program::read` with `Switching::Off`"]
pub fn mark_statements<'s>(
    subject: &'s Subject,
    wanted: impl Fn(Node) -> bool,
) -> Result<(Vec<Statement<'s>>, Files)> {
    let written = subject.project.modules.iter().flat_map(|module| module.main.written());
    let (mut statements, mut files) = (Vec::new(), Files::new());
    for file in written.map(|source| source.path.as_str()).collect::<BTreeSet<_>>() {
        // bt-instrument has told the user about files that cannot be read as Java.
        let Ok(source) = crate::main_source(&subject.project, file) else { continue };
        let Ok(tree) = bt_java::parse(&source) else { continue };
        let mut edits = Vec::new();
        walk(tree.root_node(), |visit, node, ancestors| {
            let site =
                ancestors.last().filter(|_| wanted(node)).and_then(|parent| site(node, *parent));
            let Some((open, close)) = site else { return true };
            if visit == Visit::Enter {
                let mark = format!("{open}btlab.Lab.mark({});", statements.len());
                edits.push(Edit::insert(node.start_byte(), mark));
                statements.push(describe(file, node, &source));
            } else {
                edits.push(Edit::insert(node.end_byte(), close));
            }
            true
        })?;
        if !edits.is_empty() {
            files.insert(file.to_owned(), source.encode(&source.apply(&edits)));
        }
    }
    Ok((statements, files))
}
