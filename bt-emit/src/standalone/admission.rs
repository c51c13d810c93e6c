//! Whether a test can be tried as standalone fragments at all.

use super::{
    attempt::Attempt,
    baseline::{Baseline, Run},
    effects::{Body, Effects},
    promise::Promise,
    sources::Sources,
    suite_files::SuiteFiles,
};
use crate::cutting::Cutting;
use bt_java::syntax::{self, annotation, find};
use bt_stream::{
    Result,
    records::{Method, Plan, Project},
};
use std::collections::HashMap;

pub struct Admission<'a, 'p> {
    pub project: &'p Project,
    pub promise: Promise,
    pub baseline: &'a Baseline,
    pub effects: &'a Effects,
    /// All that the stream knows, by their names.
    pub methods: HashMap<String, Vec<Method>>,
    pub suite_files: SuiteFiles,
}

impl<'p> Admission<'_, 'p> {
    /// Gives the reason against it, if there is one, and finds the methods that override the test.
    pub fn objection(
        &self,
        attempt: &mut Attempt<'p>,
        sources: &mut Sources,
    ) -> Result<Option<String>> {
        if let Some(tie) = self.tie(attempt) {
            return Ok(Some(tie));
        }
        let reason = match self.against_its_runs(attempt) {
            Some(reason) => Some(reason),
            None => self.against_new_names(attempt, sources)?,
        };
        Ok(reason.or_else(|| self.against_its_statements(&attempt.cutting)).map(String::from))
    }

    /// What the framework does with the test as a whole, or by its name.
    fn tie(&self, Attempt { cutting, fragments, .. }: &Attempt) -> Option<String> {
        let name = |order| cutting.naming.fragment(&cutting.method.name, order);
        let names = Vec::from_iter((1..=fragments.len()).map(name));
        let declared = self.effects.of(&cutting.method).and_then(|it| it.tie.clone());
        declared.or_else(|| self.suite_files.objection(cutting, &names))
    }

    fn against_its_runs(&self, attempt: &Attempt) -> Option<&'static str> {
        let plan = &attempt.cutting.plan;
        let runs = self.baseline.runs(&plan.method);
        let is_slice = self.promise == Promise::Slice;
        if runs.is_empty() {
            Some("the stream has no run of it")
        } else if is_slice && runs.iter().any(Run::is_cut_off) {
            Some("it does not end, or it ends its JVM")
        } else if is_slice {
            None
        } else if plan.cuts.is_empty() || self.promise.may_chain() && !plan.nested.is_empty() {
            Some("it has cuts inside a statement, which take a chain")
        } else if runs.iter().any(|run| run.fails_before(plan.cuts[plan.cuts.len() - 1])) {
            Some("it fails before its last fragment, and only a chain ends there")
        } else {
            None
        }
    }

    fn against_its_statements(&self, cutting: &Cutting) -> Option<&str> {
        let count = cutting.method.constituents.len();
        match self.effects.of(&cutting.method).filter(|it| it.statements.len() == count) {
            Some(effects) if effects.depends_on_name => {
                Some("it asks for its own name, which its fragments would not have")
            }
            _ if self.promise == Promise::Slice => None,
            Some(effects) => effects.obstacle.as_deref(),
            None => Some("javac did not tell what its statements use"),
        }
    }

    fn against_new_names(
        &self,
        attempt: &mut Attempt<'p>,
        sources: &mut Sources,
    ) -> Result<Option<&'static str>> {
        let cutting = &attempt.cutting;
        if cutting.scope.shared {
            let Some(effects) = self.effects.of(&cutting.method).filter(|it| !it.called) else {
                return Ok(Some("other code calls it"));
            };
            if effects.overrides {
                return Ok(Some("it overrides a method, which would be inherited in its place"));
            }
            for body in &effects.overriders {
                match self.switching_off(body, cutting, sources)? {
                    Some(method) => attempt.overrides.push(method),
                    None => return Ok(Some("a subclass overrides it with a test of its own")),
                }
            }
        }
        let mut names = (1..=attempt.fragments.len())
            .map(|order| cutting.naming.fragment(&cutting.method.name, order));
        let file = sources.of(cutting)?;
        let is_taken =
            names.any(|name| file.words.contains(&name) || self.methods.contains_key(&name));
        Ok(is_taken.then_some("its fragments' names are taken"))
    }

    /// The overriding method, if it is disabled or empty.
    fn switching_off(
        &self,
        body: &Body,
        inherited: &Cutting<'p>,
        sources: &mut Sources,
    ) -> Result<Option<Cutting<'p>>> {
        let Some(method) = body.among(&self.methods) else { return Ok(None) };
        let Some((_, module)) = self.project.test_sources().find(|it| it.0 == method.file) else {
            return Ok(None);
        };
        let plan = Plan { method: method.id.clone(), ..inherited.plan.clone() };
        let cutting = Cutting { module, method: method.clone(), plan, ..inherited.clone() };
        let file = sources.of(&cutting)?;
        let node = file.method(&cutting)?.node;
        let is_disabled = bt_frameworks::simple_names(|it| it.disabled)
            .any(|it| annotation(node, it, &file.source).is_some());
        let is_called = self.effects.of(method).is_none_or(|effects| effects.called);
        Ok(((is_disabled || method.constituents.is_empty()) && !is_called).then_some(cutting))
    }
}

/// Whether a repeated statement would change a name such as `ParserTest$2` that the file spells out.
pub fn renumbers_classes(attempt: &Attempt, sources: &mut Sources) -> Result<bool> {
    let file = sources.of(&attempt.cutting)?;
    let class = attempt.cutting.method.class.rsplit(['.', '$']).next().unwrap_or_default();
    if file.numbers_classes_of(class) {
        let statements = syntax::statements(file.method(&attempt.cutting)?.body);
        for index in attempt.fragments.iter().flat_map(|fragment| &fragment.repeated) {
            if !find(statements[*index], |_| true, |node| node.kind() == "class_body")?.is_empty() {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
