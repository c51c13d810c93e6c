//! A change that fits the samples, and how far it is to be trusted.

use crate::{
    Confidence, Kind,
    guard::Guard,
    nulls,
    repair_site::RepairSite,
    synthesis::{Fit, GUARD},
    terms::GUARDED,
};
use bt_lab::Program;
use bt_locate::{Inquiry, Suspect};

/// A candidate without a doubt has high confidence up to the first cost, and medium up to the second.
const HIGH: u32 = 40;
const MEDIUM: u32 = 51;
/// A rival costs at most this much more than the best candidate.
pub const MARGIN: u32 = 2;
/// What it adds to have any doubt at all.
const DOUBTED: u32 = 6;

/// What each doubt adds to the cost.
const UNRELATED: u32 = 6;
const FROM_TEST: u32 = 10;
const RIVAL: u32 = 2;
/// A condition with one value in all tests only switches code off, so no other merit makes up for it.
const DEAD_BRANCH: u32 = MEDIUM + EXPLAINS_CRASH + CORROBORATED;
const UNCHECKED: u32 = 25;
/// Tests seldom cover every clause, so one can often be dropped without a test noticing.
const ONLY_REMOVES: u32 = 10;
const LOST_CASE: u32 = 20;
const MEETS_NULL: u32 = 20;
const INCOMPLETE: u32 = 8;
const HALF_SHOWN: u32 = 26;
/// A jump, or a guard around several statements, leaves out more than a guard around one does.
const JUMP: u32 = 2;
/// For each time that the statement is half as suspicious as the first, up to a limit.
const PER_HALVING: f64 = 1.5;
const UNSUSPICIOUS: f64 = 12.0;
/// A clause that ends a loop early leaves out all its later passes, which is seldom what was meant.
const SHORTER_LOOP: u32 = 6;
/// A guard in a getter gives every caller a value that the object does not hold.
const IN_GETTER: u32 = 6;

/// These are taken off the cost: for a check for null, since that is the commonest guard to lack;
/// for one where the failure is a `NullPointerException`; and for a fit to several failures.
const NULL_CHECK: u32 = 5;
const EXPLAINS_CRASH: u32 = 15;
const SAFEGUARD: u32 = 8;
const CORROBORATED: u32 = 2;

/// The suspicion that the start of a method has at least, if the failing test itself calls it.
const CALLED_BY_TEST: f64 = 0.5;

pub struct Candidate<'c> {
    pub site: &'c RepairSite<'c>,
    pub condition: String,
    pub cost: u32,
    pub doubts: Vec<String>,
    /// The crash or the kind of check speaks for its condition, and not only the tests.
    pub is_explained: bool,
}

/// What is known about a site's statement.
#[derive(Clone, Copy)]
pub struct Standing {
    /// Its suspicion, as a share of the highest.
    pub suspicion: f64,
    /// It is on the stack of a `NullPointerException`, or before such a statement in its method.
    pub meets_null: bool,
    pub is_getter: bool,
    /// The guard goes around later statements too.
    pub is_stretch: bool,
}

impl Standing {
    /// A guard stands for all that it leaves out, and an `if` for the statement that it may guard.
    /// Those need not be executed by all failing tests, as the one with the `highest` score is.
    pub fn of(
        program: &Program,
        inquiry: &Inquiry,
        (suspects, highest): (&[Suspect], f64),
        switch: usize,
        guard: Option<&Guard>,
    ) -> Standing {
        let statement = program.switches[switch].statement;
        let later = |other: &usize| {
            *other >= statement
                && program.contexts[*other].method == program.contexts[statement].method
        };
        let jumps = guard.is_some_and(|guard| *guard != Guard::Skip);
        let context = &program.contexts[statement];
        let mut followers = program.method_of(statement).statements.iter().copied();
        let next = followers
            .find(|other| *other > statement && program.contexts[*other].parent == context.parent);
        let next = next.filter(|_| context.kind == "if_statement");
        let range = &program.switches[switch].range;
        let is_stretch = range.end > context.range.end;
        let is_held = |other: usize| is_stretch && program.contexts[other].range.end <= range.end;
        let stands_for = |other: usize| {
            other == statement || Some(other) == next || later(&other) && (jumps || is_held(other))
        };
        let own = suspects.iter().find(|one| stands_for(one.statement));
        let meets_null = inquiry.watched.iter().any(|one| {
            one.run
                .test
                .failure
                .as_deref()
                .is_some_and(|failure| failure.contains("NullPointerException"))
                && one.details[one.first_failure()].stack.first().is_some_and(later)
        });
        let method = program.method_of(statement);
        let call = format!("{}(", method.name);
        let is_called = jumps
            && method.statements[0] == statement
            && inquiry.tests.iter().all(|(_, code)| code.failing.contains(&call));
        let suspicion = own.map_or(0.0, |own| (own.score / highest).min(1.0));
        Standing {
            suspicion: if is_called { suspicion.max(CALLED_BY_TEST) } else { suspicion },
            meets_null,
            is_stretch,
            is_getter: method.statements.len() == 1 && method.parameters.is_empty(),
        }
    }

    /// What the place, and the kind of guard, add to the cost of a condition.
    pub fn cost(self, guard: Option<&Guard>) -> u32 {
        let halvings = -self.suspicion.max(f64::MIN_POSITIVE).log2();
        let jumps = guard.is_some_and(|guard| matches!(guard, Guard::Return(_) | Guard::Continue));
        (PER_HALVING * halvings).min(UNSUSPICIOUS).round() as u32
            + JUMP * u32::from(jumps || self.is_stretch)
            + IN_GETTER * u32::from(guard.is_some() && self.is_getter)
    }

    /// Whether a guard here could be offered, given the plainest of conditions.
    pub fn is_promising(self, guard: &Guard) -> bool {
        let literal = if returns_literal(Some(guard)) { DEAD_BRANCH } else { 0 };
        GUARD + GUARDED + self.cost(Some(guard)) + literal
            <= MEDIUM + self.null_bonus().max(SAFEGUARD)
    }

    fn null_bonus(self) -> u32 {
        if self.meets_null { EXPLAINS_CRASH } else { NULL_CHECK }
    }
}

/// Whether a test must mind if the cure is applied every time. A check for null needs no test to
/// say when it must hold.
pub fn needs_checking(fit: &Fit) -> bool {
    !fit.novelty.is_null_check && !fit.novelty.is_safeguard
}

impl<'c> Candidate<'c> {
    /// `is_unchecked` says that the passing tests do not mind if the site is forced every time.
    pub fn of(
        site: &'c RepairSite<'c>,
        fit: Fit,
        standing: Standing,
        is_unchecked: bool,
    ) -> Candidate<'c> {
        let mut cost = fit.cost + standing.cost(site.guard.as_ref());
        let is_null_check = fit.novelty.is_null_check && fit.departures == 0;
        let mut doubts = Vec::new();
        let mut doubt = |holds: bool, price: u32, words: &str| {
            if holds {
                cost += price;
                doubts.push(words.to_owned());
            }
        };
        doubt(fit.departures > 0, 0, "it changes the branch that passing tests take");
        doubt(fit.is_one_sided, DEAD_BRANCH, "with it, no test takes the other branch");
        doubt(
            fit.novelty.is_unrelated,
            UNRELATED,
            "it tests a value that the code under it does not use",
        );
        doubt(fit.novelty.is_from_test, FROM_TEST, "it holds a literal of the failing test");
        doubt(
            returns_literal(site.guard.as_ref()),
            DEAD_BRANCH,
            "it returns the value that the failing test expects",
        );
        doubt(
            fit.novelty.rivals > 0,
            RIVAL * fit.novelty.rivals.min(3),
            "the tests do not tell it from other conditions that are as simple",
        );
        doubt(fit.novelty.is_odd_pair, 0, "it compares values that the code never brings together");
        doubt(
            fit.novelty.is_half_shown,
            HALF_SHOWN * u32::from(fit.departures == 0),
            "it changes more cases than the failing tests show",
        );
        doubt(fit.novelty.swaps_method, 0, "it calls another method, which may pass by chance");
        doubt(fit.novelty.only_removes, ONLY_REMOVES, "it only removes code");
        doubt(fit.novelty.gives_up_case, LOST_CASE, "it gives up a case that no test covers");
        doubt(
            !site.is_complete,
            INCOMPLETE,
            "forcing the condition cured only some of the failures",
        );
        let excerpt = &site.excerpt;
        let is_loop = site.guard.is_none()
            && excerpt.is_header()
            && excerpt.node(&excerpt.statement).kind() != "if_statement";
        let adds_and =
            fit.code.matches("&&").count() > excerpt.text(&excerpt.range).matches("&&").count();
        doubt(is_loop && adds_and, SHORTER_LOOP, "it ends a loop early");
        let is_early = nulls::comes_too_early(excerpt, &fit.code);
        doubt(is_early, MEETS_NULL, "it uses a value that is checked for null only later");
        let shadows = site.guard.is_none() && excerpt.would_shadow(&fit.code);
        doubt(shadows, DEAD_BRANCH, "it decides what a later branch of the `if` tests");
        doubt(
            is_unchecked && needs_checking(&fit),
            UNCHECKED,
            "the tests pass as well if its branch is always taken",
        );
        cost += DOUBTED * u32::from(!doubts.is_empty());
        let null_bonus = if is_null_check { standing.null_bonus() } else { 0 };
        let cured: usize = site.angelic.iter().map(|(_, found)| found.actions.len()).sum();
        let cost = cost.saturating_sub(
            null_bonus
                + SAFEGUARD * u32::from(fit.novelty.is_safeguard)
                + CORROBORATED * u32::from(cured > 1),
        );
        let is_explained = is_null_check || fit.novelty.is_safeguard;
        Candidate { site, condition: fit.code, cost, doubts, is_explained }
    }

    pub fn confidence(&self) -> Confidence {
        match self.cost {
            ..=HIGH if self.doubts.is_empty() => Confidence::High,
            ..=MEDIUM => Confidence::Medium,
            _ => Confidence::Low,
        }
    }

    /// Whether it can be no more than a runner-up.
    pub fn is_doubtful(&self) -> bool {
        self.confidence() == Confidence::Low
    }

    /// Whether it costs so little more than an offer may that it can still speak against one.
    pub fn is_within_reach(&self) -> bool {
        self.cost <= MEDIUM + MARGIN
    }

    /// Makes it a runner-up, whatever else speaks for it.
    pub fn withhold(&mut self, doubt: &str) {
        self.cost += MEDIUM;
        self.doubts.push(doubt.to_owned());
    }

    pub fn kind(&self) -> Kind {
        match self.site.guard {
            None => Kind::Condition,
            Some(Guard::Skip) => Kind::Guard,
            Some(Guard::Continue) => Kind::Continue,
            Some(Guard::Return(_)) => Kind::Return,
            Some(Guard::Throw(_)) => Kind::Throw,
        }
    }

    /// What takes the place of the excerpt's range. Only one may compile: an exception gets the
    /// condition as its message if it can have one.
    pub fn spellings(&self) -> Vec<String> {
        let (excerpt, condition) = (&self.site.excerpt, &self.condition);
        match &self.site.guard {
            None => vec![condition.clone()],
            Some(guard @ Guard::Throw(_)) => [Some(condition.as_str()), None]
                .map(|message| guard.written(excerpt, condition, message))
                .into(),
            Some(guard) => vec![guard.written(excerpt, condition, None)],
        }
    }
}

/// Whether a guard returns something else than a variable, or a constant that any method might give.
fn returns_literal(guard: Option<&Guard>) -> bool {
    let is_plain = |value: &str| {
        matches!(value, "" | "0" | "-1" | "\"\"") || bt_java::syntax::is_identifier(value)
    };
    matches!(guard, Some(Guard::Return(value)) if !is_plain(value))
}
