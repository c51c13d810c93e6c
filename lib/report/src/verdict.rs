//! The verdict in words, with what it rests on.

use crate::{
    Report,
    words::{self, count, number},
};
use bt_stream::records::{BuildCheck, BuildFailure, NoticeKind, Sampling, Verdict};

impl Report {
    /// The last facts of the summary.
    pub(crate) fn verdict_facts(&self) -> Vec<(&'static str, String)> {
        let mut facts = Vec::new();
        if self.verdict.is_some() || self.comparison.is_some() {
            let flaky = self.notices.iter().filter(|notice| notice.kind == NoticeKind::Flaky);
            facts.push(("Flaky tests", number(flaky.count())));
        }
        // Only the build can show that a test fails by bt's fault.
        if let Some(BuildCheck::Agrees | BuildCheck::Differs | BuildCheck::Incomplete) =
            self.build_check()
        {
            facts.push(("Not compared", number(self.uncompared.len())));
        }
        if let Some(comparison) = self.comparison.as_ref().filter(|it| it.only_by_build > 0) {
            let tests = count(comparison.only_by_build, "test");
            facts.push(("Build only", format!("{tests} compared by the project's build alone")));
        }
        if let Some(verdict) = &self.verdict {
            facts.push(("Mutants", mutants(verdict)));
            facts.extend(self.sampling.iter().map(|it| ("Drawn from", sample(it, verdict))));
        }
        facts.push(("Verdict", self.verdict_in_words()));
        facts
    }

    fn build_check(&self) -> Option<BuildCheck> {
        self.comparison.as_ref().map(|comparison| comparison.build)
    }

    fn verdict_in_words(&self) -> String {
        let Some(verdict) = &self.verdict else {
            return match self.comparison {
                Some(_) => "none: no test could be compared".into(),
                None => "none yet: the stream has not been through bt-verify".into(),
            };
        };
        let failed_steps = self.build_failures.iter().filter(|it| it.differs()).count();
        let mut text = if self.is_sliced && self.is_positive {
            "slices for tools, not a replacement for your tests: passing tests give only passing \
            fragments, and a failing test gives at least one that fails"
                .to_owned()
        } else if self.is_sliced {
            format!(
                "the slices are NOT usable: {}",
                count(self.differences.len(), "changed outcome")
            )
        } else if verdict.equivalent {
            let tests = if self.uncompared.is_empty() { "test" } else { "compared test" };
            let kills = if verdict.mutants == 0 { "" } else { ", and caught the same mutants" };
            format!("equivalent: every {tests} kept its outcome{kills}")
        } else {
            format!(
                "NOT equivalent: {}, {}",
                count(self.differences.len(), "changed outcome"),
                count(verdict.differing, "mutant") + " caught by other tests"
            )
        };
        if failed_steps > 0 {
            text += &format!(", {}", count(failed_steps, "failed build step"));
        }
        if let Some(it) = self.comparison.as_ref().filter(|it| it.build == BuildCheck::Incomplete) {
            let (tests, split) = (count(it.not_built, "test"), number(it.split_not_built));
            return format!("{text}; the project's own build never ran {tests} ({split} split)");
        }
        text + match self.build_check() {
            None => "",
            Some(BuildCheck::Agrees) if !self.is_positive => {
                "; the project's own build saw no change"
            }
            Some(BuildCheck::Agrees) if self.build_failures.is_empty() => {
                "; the project's own build agrees"
            }
            Some(BuildCheck::Agrees) => "; the project's own build agrees as far as it runs",
            Some(BuildCheck::Differs) => "; the project's own build disagrees",
            Some(BuildCheck::RanNoTests) => "; the project's own build ran no test",
            Some(BuildCheck::NoBuildTool) => "; there is no build to run",
            Some(_) => "; the project's own build was not run",
        }
    }

    pub(crate) fn uncompared_in_words(&self) -> impl Iterator<Item = String> {
        self.uncompared.iter().map(|it| {
            let failure = it.failure.as_ref().map(|failure| format!(" ({failure})"));
            let (outcome, failure) = (words::outcome(it.outcome), failure.unwrap_or_default());
            format!("{} passes in the project's build, but {outcome} under bt{failure}", it.test)
        })
    }

    pub(crate) fn build_failures_in_words(&self) -> impl Iterator<Item = String> {
        let mut lines = Vec::new();
        let is_alike = |one: &BuildFailure, other: &BuildFailure| {
            *one == BuildFailure { module: one.module.clone(), ..other.clone() }
        };
        for alike in self.build_failures.chunk_by(is_alike) {
            let BuildFailure { module, step, original, refactored, message, .. } = &alike[0];
            let place = match alike.len() - 1 {
                _ if module.is_empty() => String::new(),
                0 => format!(" in {module}"),
                others => format!(" in {module} and {}", count(others, "other module")),
            };
            let projects = match (original, refactored) {
                (true, true) => "on both projects",
                (true, false) => "only on the original project",
                (false, _) => "only on the emitted project",
            };
            let words: Vec<_> = message.lines().take(3).map(str::trim).collect();
            lines.push(format!("{step}{place} fails {projects}: {}", words.join(" ")));
        }
        if self.build_failures.iter().any(|it| it.refactored && !it.original) {
            lines.push(WAY_OUT.to_owned());
        }
        lines.into_iter()
    }
}

const WAY_OUT: &str = "To go on, exempt the split tests and the package bt.fragments from that \
    step in your build, or switch the step off with --build-arg, or pass --no-build-check.";

fn mutants(verdict: &Verdict) -> String {
    let [run, killed, survived, timed_out] =
        [verdict.mutants, verdict.killed, verdict.survived, verdict.timed_out].map(number);
    match verdict.mutants {
        0 => "none run".into(),
        _ => format!("{run} run: {killed} killed, {survived} survived, {timed_out} timed out"),
    }
}

fn sample(sampling: &Sampling, verdict: &Verdict) -> String {
    let available = count(sampling.available, "mutant");
    let source = match sampling.reached {
        None => format!("all {available}"),
        Some(_) if sampling.changed_tests == 0 => "nothing, since no test has changed".to_owned(),
        Some(reached) => format!(
            "the {} of {available} that split tests reach ({} changed)",
            number(reached),
            count(sampling.changed_tests, "test")
        ),
    };
    match sampling.budget_seconds.filter(|_| verdict.mutants < sampling.chosen) {
        Some(seconds) => format!("{source}, until {} s were up", number(seconds as usize)),
        None => source,
    }
}
