//! The code that a failing test rests on without running it: set-up, class initialisers and declared values.

use crate::Inquiry;
use bt_lab::{Fragment, Lab, Program, QuickTrials, Subject};
use bt_stream::{Result, records::NoticeKind};
use std::collections::{BTreeSet, HashSet};

fn names(code: &str) -> impl Iterator<Item = &str> {
    code.split(|it: char| !it.is_alphanumeric() && it != '_' && it != '$')
}

impl Inquiry<'_> {
    /// Runs the watched tests on newly loaded classes, and makes suspects of what only then runs.
    pub(crate) fn add_initialisers(
        &mut self,
        lab: &mut Lab,
        trials: &mut QuickTrials,
    ) -> Result<()> {
        let mut found = BTreeSet::new();
        for watched in &self.watched {
            // These include class-level set-up.
            found.extend(watched.details.iter().flat_map(|it| it.statements.keys()));
            if !trials.budget().allows("looking at class initialisers") {
                break;
            }
            let run = trials.on_new_classes(watched)?;
            if run.passes() {
                let message = "it passes by itself, and fails only after other tests have run, so the fault may be in code that those run";
                lab.notice(NoticeKind::Other, run.test.id.as_str(), message.to_owned());
            }
            found.extend(run.fragments.iter().flat_map(Fragment::statements));
        }
        self.coverage.add_prerequisites(found);
        Ok(())
    }

    /// Makes suspects of the fields and constants that the suspects or the failing tests name.
    pub(crate) fn add_declarations(&mut self, program: &Program) {
        let code = self.coverage.suspects().map(|it| &program.contexts[it].text);
        let mut named: HashSet<&str> = code
            .chain(self.tests.iter().map(|(_, it)| &it.method))
            .flat_map(|it| names(it))
            .collect();
        let mut found = BTreeSet::new();
        // One constant may be made of others.
        loop {
            let is_new = |at: &usize| {
                !found.contains(at) && program.declared_by(*at).is_some_and(|it| named.contains(it))
            };
            let new = Vec::from_iter((0..program.statements.len()).filter(is_new));
            if new.is_empty() {
                break self.coverage.add_prerequisites(found);
            }
            named.extend(new.iter().flat_map(|at| names(&program.contexts[*at].text)));
            found.extend(new);
        }
    }

    /// Names the generated classes that the suspects use, since their code is not ranked.
    pub(crate) fn name_generated(&self, subject: &Subject, program: &Program, lab: &mut Lab) {
        let code = self.coverage.suspects().map(|it| &program.contexts[it].text);
        let named: HashSet<&str> = code
            .chain(self.tests.iter().map(|(_, it)| &it.method))
            .flat_map(|it| names(it))
            .collect();
        let sources = subject.project.modules.iter().flat_map(|module| &module.main.sources);
        for source in sources.filter(|source| source.generated) {
            let class = source.path.rsplit('/').next().and_then(|it| it.strip_suffix(".java"));
            if class.is_some_and(|class| named.contains(class)) {
                let message = "a failing test uses this generated code, which is not ranked";
                lab.notice(NoticeKind::Other, &source.path, message.to_owned());
            }
        }
    }
}
