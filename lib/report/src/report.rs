//! What a stream says, once superseded records are set aside.

use crate::findings::Findings;
use bt_stream::{
    Record, Result, Stream,
    records::{
        BuildFailure, Comparison, Difference, DomainCriterion, DomainElement, DomainPurity,
        Emission, Emitted, LeanOffer, LeftWhole, Method, MethodId, Mutant, Notice, NoticeKind,
        Plan, Project, Sampling, Slicing, SplitRun, Suite, Tally, Test, TestSignature, Tracing,
        Uncompared, Verdict, Verification,
    },
};
use std::collections::BTreeMap;

/// The results in a stream. A stage that has not run leaves its part empty.
pub struct Report {
    pub(crate) project: Option<Project>,
    /// Those of the criterion, or all if there is none yet.
    pub(crate) elements: Vec<DomainElement>,
    pub(crate) methods: BTreeMap<MethodId, Method>,
    pub(crate) tests: Vec<Test>,
    pub(crate) signatures: Vec<TestSignature>,
    pub(crate) before: Option<DomainPurity>,
    pub(crate) is_planned: bool,
    pub(crate) plans: BTreeMap<MethodId, Plan>,
    pub(crate) lean_offer: Option<LeanOffer>,
    pub(crate) emission: Option<Emission>,
    pub(crate) is_sliced: bool,
    pub(crate) emitted: BTreeMap<MethodId, Emitted>,
    pub(crate) left_whole: Vec<LeftWhole>,
    pub(crate) after: Option<DomainPurity>,
    pub(crate) differences: Vec<Difference>,
    /// Those that have been run.
    pub(crate) mutants: Vec<Mutant>,
    pub(crate) sampling: Option<Sampling>,
    pub(crate) uncompared: Vec<Uncompared>,
    pub(crate) build_failures: Vec<BuildFailure>,
    pub(crate) comparison: Option<Comparison>,
    pub(crate) verdict: Option<Verdict>,
    /// There is a verdict, and by it the suite keeps the promise of its form.
    pub(crate) is_positive: bool,
    pub(crate) notices: Vec<Notice>,
    pub(crate) findings: Findings,
}

impl Report {
    pub fn of(mut stream: Stream) -> Result<Report> {
        let project = stream.last()?;
        let elements = match stream.last::<DomainCriterion>()? {
            Some(criterion) if stream.each_since::<Tracing, DomainCriterion>().next().is_some() => {
                criterion.elements_in(&stream)?
            }
            _ => stream.all()?,
        };
        let methods = by_method(&stream, |method: &Method| &method.id)?;
        let mut notices: Vec<Notice> = stream.all()?;
        notices.retain(|notice| notice.kind != NoticeKind::Restored);

        skip_to::<Tracing>(&mut stream);
        let tests = stream.all()?;
        let findings = Findings::of(&stream)?;

        skip_to::<DomainCriterion>(&mut stream);
        let signatures: Vec<TestSignature> = stream.all()?;
        let before = purity(&stream, Suite::Original)?.map(|stated| recounted(stated, &signatures));

        skip_to::<SplitRun>(&mut stream);
        let is_planned = stream.has::<SplitRun>() || stream.has::<Plan>();
        let plans = by_method(&stream, |plan: &Plan| &plan.method)?;
        let lean_offer = stream.last()?;
        let later = stream.all::<Notice>()?.into_iter();
        notices.extend(later.filter(|notice| notice.kind == NoticeKind::Restored));
        notices.sort_by_cached_key(|it| (it.kind, it.subject.clone(), it.message.clone()));
        notices.dedup();

        skip_to::<Emission>(&mut stream);
        let emission = stream.last()?;
        let emitted = by_method(&stream, |emitted: &Emitted| &emitted.method)?;
        let left_whole = stream.all()?;
        let is_sliced = Slicing::is_in(&stream);

        skip_to::<Verification>(&mut stream);
        let mut mutants: Vec<Mutant> = stream.all()?;
        mutants.retain(|mutant| mutant.result.is_some());
        let verdict: Option<Verdict> = stream.last()?;
        let is_positive = verdict.as_ref().map_or(Ok(false), |it| it.is_positive(&stream))?;
        Ok(Report {
            project,
            elements,
            methods,
            tests,
            signatures,
            before,
            is_planned,
            plans,
            lean_offer,
            emission,
            is_sliced,
            emitted,
            left_whole,
            after: purity(&stream, Suite::Refactored)?,
            differences: stream.all()?,
            mutants,
            sampling: stream.last()?,
            uncompared: stream.all()?,
            build_failures: stream.all()?,
            comparison: stream.last()?,
            verdict,
            is_positive,
            notices,
            findings,
        })
    }

    /// The mutants whose kill sets differ.
    pub(crate) fn differing(&self) -> impl Iterator<Item = &Mutant> {
        self.mutants.iter().filter(|it| it.result.as_ref().is_some_and(|result| result.differs()))
    }

    /// The line of a method's constituent.
    pub(crate) fn line(&self, method: &MethodId, constituent: usize) -> Option<usize> {
        Some(self.methods.get(method)?.constituents.get(constituent)?.line)
    }
}

/// A stage that runs again outdates its earlier answer, and all that was built on that.
fn skip_to<Start: Record>(stream: &mut Stream) {
    if stream.has::<Start>() {
        *stream = stream.split_off_since::<Start>();
    }
}

fn by_method<R: Record>(stream: &Stream, id: fn(&R) -> &MethodId) -> Result<BTreeMap<MethodId, R>> {
    stream.each().map(|record| record.map(|record| (id(&record).clone(), record))).collect()
}

fn purity(stream: &Stream, suite: Suite) -> Result<Option<DomainPurity>> {
    Ok(stream.all::<DomainPurity>()?.into_iter().rfind(|purity| purity.suite == suite))
}

/// A script may have changed the signatures since they were counted. One that took some out has not.
fn recounted(stated: DomainPurity, signatures: &[TestSignature]) -> DomainPurity {
    if signatures.len() != stated.tests {
        return stated;
    }
    let mut tally = Tally::new(stated.domain, stated.suite, stated.elements);
    signatures.iter().for_each(|signature| tally.count(signature));
    tally.finish()
}
