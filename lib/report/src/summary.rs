//! The figures and findings that fit on one screen.

use crate::{
    Report, describe,
    findings::{Findings, Patch, Suspect},
    words::{self, count, number, one_line},
};
use bt_stream::records::{Declined, DomainPurity, MethodId, NoticeKind, Plan};
use std::collections::BTreeMap;

/// Each string is one printable line.
pub(crate) struct Summary {
    pub title: String,
    /// The names of the suites that were measured.
    pub suites: Vec<&'static str>,
    pub rows: Vec<Row>,
    pub lists: Vec<List>,
    pub facts: Vec<(&'static str, String)>,
}

pub(crate) struct Row {
    pub label: &'static str,
    /// It counts a part of the row above that is not a part itself.
    pub is_part: bool,
    pub values: Vec<String>,
}

pub(crate) struct List {
    pub title: &'static str,
    pub items: Vec<String>,
}

type Measure = (&'static str, bool, fn(&DomainPurity) -> usize);

pub(crate) const MEASURES: [Measure; 11] = [
    ("Tests", false, |it| it.tests),
    ("untouched", true, |it| it.untouched),
    ("pure", true, |it| it.pure),
    ("splittable", true, |it| it.splittable),
    ("absolutely impure", true, |it| it.absolutely_impure),
    ("Constituents", false, |it| it.constituents),
    ("impure", true, |it| it.impure_constituents),
    ("Elements", false, |it| it.elements),
    ("executed", true, |it| it.executed),
    ("purely covered", true, |it| it.purely_covered),
    ("with a pure test", true, |it| it.one_pure_test),
];

impl Report {
    pub(crate) fn measured(&self) -> Vec<(&'static str, &DomainPurity)> {
        let suites = [("before", &self.before), ("after", &self.after)];
        suites.into_iter().filter_map(|(name, purity)| Some((name, purity.as_ref()?))).collect()
    }

    pub(crate) fn summary(&self) -> Summary {
        let measured = self.measured();
        let project = self.project.as_ref().and_then(|project| project.root.file_name());
        let project = project.map_or("Test suite".into(), |name| one_line(name.display()));
        let row = |(label, is_part, measure): Measure| {
            let values = measured.iter().map(|(_, purity)| number(measure(purity))).collect();
            Row { label, is_part, values }
        };
        Summary {
            title: match measured.first() {
                Some((_, purity)) => format!("{project}: purity on {} elements", purity.domain),
                None => project,
            },
            suites: measured.iter().map(|(name, _)| *name).collect(),
            rows: if measured.is_empty() { Vec::new() } else { MEASURES.map(row).into() },
            lists: self.lists(),
            facts: self.facts().into_iter().map(|(name, fact)| (name, one_line(fact))).collect(),
        }
    }

    pub(crate) fn declined(&self) -> impl Iterator<Item = (&MethodId, &Declined)> {
        self.plans
            .iter()
            .flat_map(|(method, plan)| plan.declined.iter().map(move |it| (method, it)))
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let mut facts = Vec::new();
        let noticed = |wanted: fn(NoticeKind) -> bool| {
            number(self.notices.iter().filter(|notice| wanted(notice.kind)).count())
        };
        if self.before.is_none() && self.project.is_some() {
            facts.push(("Elements", number(self.elements.len())));
            facts.push(("Test methods", number(self.methods.len())));
        }
        if !self.tests.is_empty() {
            facts.push(("Original suite", self.outcomes()));
        }
        if self.is_planned {
            let chained = self.plans.values().map(|plan| self.cuts_in_chain(plan));
            let alone = self.emitted.values().filter(|emitted| emitted.standalone);
            let cuts = chained.chain(alone.map(|it| it.fragments.len().saturating_sub(1)));
            let state = if self.emission.is_some() { "made" } else { "planned" };
            let (cuts, declined) = (number(cuts.sum()), number(self.declined().count()));
            facts.push(("Cuts", format!("{cuts} {state}, {declined} declined")));
        }
        if let Some(offer) = &self.lean_offer {
            let (cuts, methods) = (count(offer.cuts, "cut"), count(offer.methods, "test method"));
            let hint = format!("--strategy lean purely covers as much with {cuts} in {methods}");
            facts.push(("Hint", hint));
        }
        if let Some(emission) = &self.emission {
            facts.push(("Split", self.split()));
            facts.push(("Written to", emission.dir.display().to_string()));
        }
        if !self.tests.is_empty() || !self.notices.is_empty() {
            facts.push(("Fall-backs", noticed(NoticeKind::is_fallback)));
        }
        facts.extend(self.verdict_facts());
        facts
    }

    /// bt-emit may leave a test whole, and it chooses the cuts of ordinary tests anew.
    fn cuts_in_chain(&self, plan: &Plan) -> usize {
        match self.emitted.get(&plan.method) {
            Some(emitted) if emitted.standalone => 0,
            None if self.emission.is_some() => 0,
            _ => plan.cut_count(),
        }
    }

    fn outcomes(&self) -> String {
        let mut outcomes = BTreeMap::new();
        self.tests.iter().for_each(|test| *outcomes.entry(test.outcome).or_default() += 1);
        let part = |(outcome, tests)| format!("{} {}", number(tests), words::outcome(outcome));
        outcomes.into_iter().map(part).collect::<Vec<_>>().join(", ")
    }

    fn split(&self) -> String {
        let reported = || self.emitted.values().filter(|emitted| emitted.reported_whole.is_none());
        let fragments = reported().map(|emitted| emitted.fragments.len()).sum();
        let methods = count(reported().count(), "test method");
        let mut split = format!("{methods} into {}", count(fragments, "fragment"));
        let alone = self.emitted.values().filter(|emitted| emitted.standalone).count();
        if self.is_sliced {
            split += ", as slices";
        } else if alone > 0 || self.emission.as_ref().is_some_and(|it| it.standalone) {
            split += &format!(", {} standalone", count(alone, "method"));
        }
        split
    }

    fn lists(&self) -> Vec<List> {
        let mut reasons = BTreeMap::new();
        self.declined().for_each(|(_, cut)| *reasons.entry(cut.reason).or_default() += 1);
        let reasons = reasons.iter().map(|(why, cuts)| format!("{} because {why}", number(*cuts)));
        let mut lists = vec![list("Declined cuts", reasons)];
        let whole = self.left_whole.iter().map(|it| format!("{}: {}", it.method, it.reason));
        lists.push(list("Tests left whole", whole));
        for notices in self.notices.chunk_by(|a, b| a.kind == b.kind) {
            let items = notices.iter().map(|it| format!("{}: {}", it.subject, it.message));
            lists.push(list(words::notice(notices[0].kind), items));
        }
        lists.push(list("Not compared", self.uncompared_in_words()));
        lists.push(list("Failed build steps", self.build_failures_in_words()));
        lists.push(list("Changed outcomes", self.differences.iter().map(describe)));
        let mutants = self.differing().filter_map(|mutant| {
            let result = mutant.result.as_ref()?;
            let lost =
                result.only_original.iter().map(|test| format!("no longer killed by {test}"));
            let won = result.only_refactored.iter().map(|test| format!("newly killed by {test}"));
            Some(format!("{}: {}", mutant.id, lost.chain(won).collect::<Vec<_>>().join("; ")))
        });
        lists.push(list("Mutants caught by other tests", mutants));
        lists.retain(|list| !list.items.is_empty());
        lists
    }
}

impl Report {
    /// The findings, for the forms that have no room for the source.
    pub(crate) fn finding_lists(&self) -> Vec<List> {
        let Findings { suspects, repair } = &self.findings;
        let suspect = |Suspect { rank, file, line, code, reasons, .. }: &Suspect| {
            let reason = reasons.first().map_or(String::new(), |reason| format!(" ({reason})"));
            one_line(format!("{rank}. {file}:{line}: {code}{reason}"))
        };
        let patch = |(Patch { file, line, diff }, words): (&Patch, String)| {
            let added = diff.lines().skip(2).filter_map(|line| line.strip_prefix('+'));
            let added: Vec<&str> = added.map(str::trim).collect();
            one_line(format!("{file}:{line}: {} ({words})", added.join(" ")))
        };
        let refusal = repair.iter().flat_map(|repair| &repair.reason);
        let refusal = refusal.map(|reason| one_line(format!("There is no patch: {reason}")));
        let patches = refusal.chain(self.findings.patches().into_iter().map(patch));
        let mut lists = vec![
            List { title: "Suspicious statements", items: suspects.iter().map(suspect).collect() },
            List { title: "Repair", items: patches.collect() },
        ];
        lists.retain(|list| !list.items.is_empty());
        lists
    }
}

fn list(title: &'static str, items: impl Iterator<Item = String>) -> List {
    List { title, items: items.map(one_line).collect() }
}
