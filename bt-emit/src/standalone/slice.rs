//! The statements that a fragment must repeat.
//!
//! A slice goes by what each statement does on today's main code. A fragment that is meant for
//! keeping also repeats every earlier statement of its groups, whatever that does today.

use super::effects::{Effect, Places};
use crate::form::Fragment;
use bt_stream::records::{Local, Method, Reach};
use std::{
    collections::{BTreeSet, HashMap, HashSet},
    ops::Range,
};

/// A test source that mentions one of these may check what its statements print.
const CONSOLE_CAPTURES: [&str; 8] = [
    "setOut",
    "setErr",
    "CapturedOutput",
    "OutputCapture",
    "SystemOut",
    "SystemErr",
    "StdOut",
    "StdErr",
];

/// The same for what they log.
const LOG_CAPTURES: [&str; 5] =
    ["Appender", "LogCaptor", "LogRecord", "LoggingEvent", "TestLogger"];

/// What the tests of a file may check, besides values.
#[derive(Clone, Copy)]
pub struct Hearing {
    console: bool,
    logs: bool,
}

impl Hearing {
    pub fn of(file: &str) -> Hearing {
        let console = CONSOLE_CAPTURES.iter().any(|name| file.contains(name));
        Hearing { console, logs: console || LOG_CAPTURES.iter().any(|name| file.contains(name)) }
    }
}

/// How much of its past a fragment repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extent {
    /// As [`Reach::Needed`], but without the assertions that may change an object on the side.
    Least,
    Reach(Reach),
}

impl Extent {
    pub fn wider(self) -> Option<Extent> {
        match self {
            Extent::Least => Some(Extent::Reach(Reach::Needed)),
            Extent::Reach(reach) => reach.wider().map(Extent::Reach),
        }
    }
}

/// How the statements of one method depend on each other.
#[derive(Clone)]
pub struct Dependences {
    statements: Vec<Statement>,
    /// In order, the statements that each cue may make a fragment need. No others are looked at, so
    /// the time for a fragment does not grow with the length of its test.
    cued: HashMap<Cue, Vec<usize>>,
}

/// Why a statement has to be looked at.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cue {
    IsAlwaysNeeded,
    Initialises,
    MayRestore,
    Writes(usize),
    ReadsObject(usize),
    IsInGroup(usize),
    /// It declares a variable that this statement cannot compile without.
    Serves(usize),
}

#[derive(Clone)]
struct Statement {
    effect: Effect,
    /// It is there for its effect: it neither asserts nor computes a variable.
    is_action: bool,
    /// It gives a variable a value.
    computes: bool,
    is_always_needed: bool,
    /// The statements that cannot compile without it, as it declares a variable of an unnameable type.
    users: Vec<usize>,
    /// Statements of one group could share an object. It is known only where that counts.
    group: Option<usize>,
}

impl Statement {
    fn cues(&self) -> impl Iterator<Item = Cue> {
        let Statement { effect, is_always_needed, users, .. } = self;
        let plain = [
            is_always_needed.then_some(Cue::IsAlwaysNeeded),
            (!effect.initialises.is_empty()).then_some(Cue::Initialises),
            (effect.concludes || !effect.statics.is_empty()).then_some(Cue::MayRestore),
        ];
        (plain.into_iter().flatten())
            .chain(effect.writes.iter().copied().map(Cue::Writes))
            .chain(effect.objects.iter().copied().map(Cue::ReadsObject))
            .chain(users.iter().copied().map(Cue::Serves))
    }
}

impl Dependences {
    /// Without an effect for each statement, as after some annotation processors, all are repeated.
    pub fn of(method: &Method, locals: &[Local], effects: &[Effect], hears: Hearing) -> Self {
        let is_known = effects.len() == method.constituents.len();
        let mut computing: BTreeSet<usize> = BTreeSet::new();
        let mut users: HashMap<usize, Vec<usize>> = HashMap::new();
        for local in locals {
            computing.extend(local.declared.iter().chain(&local.assigned));
            if let (Some(declared), None) = (local.declared, &local.java_type) {
                users.entry(declared).or_default().extend(&local.used);
            }
        }
        let statement = |index: usize| {
            let mut effect = if is_known {
                effects[index].clone()
            } else {
                Effect { guards: true, ..Effect::default() }
            };
            effect.checks |= method.constituents[index].asserts;
            let computes = computing.contains(&index);
            let is_action = !effect.checks && !computes;
            if is_action && effect.unsure && effect.writes.is_empty() {
                // The statement is there for its effect, and that must be in the code that is not known.
                effect.writes.extend(&effect.objects);
            }
            // No statement is seen to read what these change.
            let is_always_needed = effect.guards
                || effect.configures
                || effect.prints && hears.console
                || effect.logs && hears.logs
                || is_action && (effect.prints || effect.waits || !effect.statics.is_empty());
            let users = users.remove(&index).unwrap_or_default();
            Statement { effect, is_action, computes, is_always_needed, users, group: None }
        };
        let statements = Vec::from_iter((0..method.constituents.len()).map(statement));
        let mut cued: HashMap<_, Vec<_>> = HashMap::new();
        for (index, statement) in statements.iter().enumerate() {
            statement.cues().for_each(|cue| cued.entry(cue).or_default().push(index));
        }
        Dependences { statements, cued }
    }

    /// Makes a statement need all earlier ones of its group.
    pub fn sharing(mut self, groups: &[usize]) -> Self {
        for (index, (statement, group)) in self.statements.iter_mut().zip(groups).enumerate() {
            statement.group = Some(*group);
            self.cued.entry(Cue::IsInGroup(*group)).or_default().push(index);
        }
        self
    }

    fn cued(&self, cue: Cue, among: Range<usize>) -> impl Iterator<Item = usize> {
        let all = self.cued.get(&cue).map_or(&[][..], Vec::as_slice);
        let later = &all[all.partition_point(|index| *index < among.start)..];
        later.iter().copied().take_while(move |index| *index < among.end)
    }

    pub fn effect(&self, statement: usize) -> &Effect {
        &self.statements[statement].effect
    }

    /// Whether a fragment leaves out a statement whose static state other tests could supply. A field
    /// that the fragment writes too is most often a cache, which it fills by itself.
    pub fn omits_static_writes(&self, fragment: &Fragment) -> bool {
        let own = Places::from_iter(
            fragment.statements().flat_map(|it| &self.effect(it).statics).copied(),
        );
        let omitted = (0..fragment.own.start).filter(|it| !fragment.repeated.contains(it));
        omitted.map(|it| &self.statements[it]).any(|Statement { effect, is_action, .. }| {
            *is_action && effect.unsure || !effect.statics.is_subset(&own)
        })
    }

    pub fn checks(&self, statements: Range<usize>) -> bool {
        self.statements[statements].iter().any(|statement| statement.effect.checks)
    }

    pub fn fragment(&self, own: Range<usize>, reach: Extent) -> Fragment {
        let mut chosen = self.with_needs(own.clone().collect(), reach);
        let initialising = self.initialising(&chosen, own.start);
        if !initialising.is_empty() {
            chosen = self.with_needs(own.clone().chain(initialising.clone()).collect(), reach);
        }
        let restoring = self.restoring(&chosen, own.end);
        if !restoring.is_empty() {
            chosen =
                self.with_needs(own.clone().chain(initialising).chain(restoring).collect(), reach);
        }
        chosen.retain(|index| !own.contains(index));
        Fragment { own, repeated: chosen, row: None }
    }

    /// The earlier statements that are the first to initialise a class which none of the chosen ones does.
    /// No trial would show that they are needed, since a class is initialised only once in a JVM.
    fn initialising(&self, chosen: &BTreeSet<usize>, start: usize) -> Vec<usize> {
        let classes = |index: &usize| &self.statements[*index].effect.initialises;
        let mut covered: BTreeSet<usize> = chosen.iter().flat_map(classes).copied().collect();
        let is_first = |index: &usize| {
            let is_new = !classes(index).is_subset(&covered);
            covered.extend(classes(index));
            is_new
        };
        self.cued(Cue::Initialises, 0..start).filter(is_first).collect()
    }

    /// The later statements that may put back the global state that the chosen ones change, or that
    /// report the failures of their soft assertions.
    fn restoring(&self, chosen: &BTreeSet<usize>, end: usize) -> Vec<usize> {
        let changed = chosen.iter().flat_map(|index| &self.statements[*index].effect.statics);
        let changed: Places = changed.copied().collect();
        let checking = chosen.iter().map(|index| self.effect(*index)).filter(|it| it.checks);
        let checked: Places = checking.flat_map(|effect| &effect.reads).copied().collect();
        let restores = |Statement { effect, is_action, .. }: &Statement| {
            (*is_action || effect.configures) && !effect.statics.is_disjoint(&changed)
                || effect.concludes && !effect.reads.is_disjoint(&checked)
        };
        self.cued(Cue::MayRestore, end..self.statements.len())
            .filter(|index| restores(&self.statements[*index]))
            .collect()
    }

    /// Goes backwards, so that a statement is needed only by those that follow it.
    fn with_needs(&self, mut chosen: BTreeSet<usize>, extent: Extent) -> BTreeSet<usize> {
        let [mut reads, mut verified, mut emptied, mut groups, mut statics] =
            std::array::from_fn(|_| Places::new());
        let [needed, related, all] = [Reach::Needed, Reach::Related, Reach::All].map(Extent::Reach);
        let end = chosen.last().map_or(0, |last| last + 1);
        let (mut waiting, mut followed) = (chosen.clone(), HashSet::new());
        if extent > needed {
            waiting.extend(0..end);
        }
        waiting.extend(self.cued(Cue::IsAlwaysNeeded, 0..end));
        while let Some(index) = waiting.pop_last() {
            let Statement { effect, is_action, computes, is_always_needed, users, group } =
                &self.statements[index];
            // A test that empties its buffer starts a new case, and has no more use for what filled it.
            let is_wiped = extent <= needed && !computes && !effect.writes.is_disjoint(&emptied);
            // What an assertion changes is most often a cache, which the fragment can fill by itself.
            let is_incidental = extent == Extent::Least
                && effect.checks
                && !computes
                && effect.statics.is_subset(&statics);
            let is_needed = extent == all
                || *is_always_needed
                || group.is_some_and(|group| groups.contains(&group))
                || !effect.writes.is_disjoint(&reads) && !is_wiped && !is_incidental
                || !effect.objects.is_disjoint(&verified)
                || users.iter().any(|user| chosen.contains(user))
                || extent == related && (*is_action || !effect.objects.is_disjoint(&reads));
            let is_given = chosen.contains(&index);
            if is_needed || is_given {
                chosen.insert(index);
                reads.extend(&effect.reads);
                groups.extend(group);
                statics.extend(&effect.statics);
                if effect.resets {
                    emptied.extend(&effect.writes);
                } else if effect.checks || is_given {
                    emptied.retain(|place| !effect.reads.contains(place));
                }
                if effect.verifies {
                    verified.extend(&effect.objects);
                }
                let asked = effect.objects.iter().filter(|_| effect.verifies);
                let cues = (effect.reads.iter().copied().map(Cue::Writes))
                    .chain(asked.copied().map(Cue::ReadsObject))
                    .chain(group.map(Cue::IsInGroup))
                    .chain([Cue::Serves(index)]);
                for cue in cues.filter(|cue| followed.insert(*cue)) {
                    waiting.extend(self.cued(cue, 0..index));
                }
            }
        }
        chosen
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{Value, from_value, json};

    const NEEDED: Extent = Extent::Reach(Reach::Needed);

    /// What the last statement repeats when it is a fragment of its own.
    fn repeated(effects: &Value, reach: Reach, file: &str) -> Vec<usize> {
        let effects: Vec<Effect> = from_value(effects.clone()).unwrap();
        let dependences =
            Dependences::of(&method_of(effects.len()), &[], &effects, Hearing::of(file));
        let last = effects.len() - 1..effects.len();
        Vec::from_iter(dependences.fragment(last, Extent::Reach(reach)).repeated)
    }

    fn method_of(length: usize) -> Method {
        let constituents = vec![json!({"line": 1, "end_line": 1}); length];
        let method = json!({"id": "T#t", "file": "T.java", "line": 1, "class": "T", "name": "t",
            "constituents": constituents});
        from_value(method).unwrap()
    }

    #[test]
    fn each_reach_repeats_more() {
        let effects = json!([
            {"checks": true, "reads": [2], "objects": [2]},
            {"checks": true, "reads": [1], "objects": [1]},
            {"checks": true, "writes": [1]},
            {"writes": [3]},
            {"checks": true, "reads": [1], "objects": [1]},
        ]);
        let reaches = [Reach::Needed, Reach::Related, Reach::All];
        assert_eq!(
            reaches.map(|it| repeated(&effects, it, "")),
            [vec![2], vec![1, 2, 3], vec![0, 1, 2, 3]]
        );
    }

    #[test]
    fn a_statement_of_the_same_group_is_repeated_although_it_only_reads_today() {
        let effects = json!([{"reads": [1]}, {"reads": [2]}, {"resets": true, "writes": [1]}, {"reads": [1]}]);
        let effects: Vec<Effect> = from_value(effects).unwrap();
        let dependences =
            Dependences::of(&method_of(4), &[], &effects, Hearing::of("")).sharing(&[0, 1, 0, 0]);
        assert_eq!(Vec::from_iter(dependences.fragment(3..4, NEEDED).repeated), [0, 2]);
    }

    #[test]
    fn a_write_matters_only_to_the_reads_after_it() {
        let effects = json!([{"writes": [1]}, {"reads": [1], "writes": [2]}, {"writes": [1]}, {"reads": [2]}]);
        assert_eq!(repeated(&effects, Reach::Needed, ""), [0, 1]);
    }

    #[test]
    fn a_reset_does_not_wipe_out_what_the_fragment_reads_before_it() {
        let effects = json!([{"writes": [1]}, {"reads": [1]}, {"resets": true, "writes": [1]}]);
        let effects: Vec<Effect> = from_value(effects).unwrap();
        let fragment =
            Dependences::of(&method_of(3), &[], &effects, Hearing::of("")).fragment(1..3, NEEDED);
        assert_eq!(Vec::from_iter(fragment.repeated), [0]);
    }

    #[test]
    fn an_assertion_that_prints_or_logs_is_repeated_only_if_the_test_can_see_that() {
        let effects = json!([{"checks": true, "prints": true}, {"logs": true}, {"checks": true}]);
        let files = ["", "new ListAppender()", "System.setOut(out)"];
        assert_eq!(
            files.map(|it| repeated(&effects, Reach::Needed, it)),
            [vec![], vec![1], vec![0, 1]]
        );
    }

    #[test]
    fn a_class_is_set_off_by_its_first_user_unless_the_fragment_uses_it_too() {
        let effects = json!([{"initialises": [1]}, {"initialises": [2]}, {"initialises": [2]}, {"initialises": [1]}]);
        assert_eq!(repeated(&effects, Reach::Needed, ""), [1]);
    }

    #[test]
    fn a_call_into_unknown_code_is_taken_to_change_what_it_is_given() {
        let effects = json!([{"unsure": true, "objects": [1]}, {"objects": [1]}, {"reads": [1]}]);
        assert_eq!(repeated(&effects, Reach::Needed, ""), [0]);
    }

    #[test]
    fn all_statements_are_repeated_when_their_effects_are_not_known() {
        let fragment =
            Dependences::of(&method_of(3), &[], &[], Hearing::of("")).fragment(2..3, NEEDED);
        assert_eq!(Vec::from_iter(fragment.repeated), [0, 1]);
    }
}
