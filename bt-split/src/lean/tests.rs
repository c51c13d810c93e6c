use crate::{
    Options,
    candidate::Candidate,
    needs::Run,
    tests::{method_of, run_of, signatures},
};
use bt_stream::records::*;
use proptest::{collection, prelude::*, strategy::Strategy as _};
use serde_json::json;
use std::collections::BTreeSet;

/// `shape` has a letter for each constituent: `a` asserts, `d` declares, `s` does something else.
fn candidate(shape: &str, runs: Vec<Run>, forbidden: &BTreeSet<usize>) -> Candidate {
    let mut method = method_of(shape.len());
    for (index, kind) in shape.char_indices() {
        method.constituents[index].asserts = kind == 'a';
        method.constituents[index].site = Some(SiteId::new(format!("top {index}")));
    }
    let locals = shape.match_indices('d').map(|(at, _)| json!({"name": "v", "declared": at}));
    let barriers = forbidden
        .iter()
        .map(|at| json!({"from": at, "to": at, "reason": "local_class", "name": "L"}));
    let scope = json!({"method": "T#t", "framework": "junit4",
        "locals": Vec::from_iter(locals), "barriers": Vec::from_iter(barriers)});
    Candidate { method, scope: serde_json::from_value(scope).unwrap(), runs }
}

struct Suite {
    candidates: Vec<Candidate>,
    uncut: Vec<Run>,
}

impl Suite {
    fn plans(&self, options: &Options) -> Vec<Plan> {
        self.candidates.iter().map(|candidate| candidate.plan(options)).collect()
    }
}

fn lean(suite: &Suite, depth: Depth) -> Vec<Plan> {
    let minimal = suite.plans(&Options { depth, ..Options::default() });
    let planned = || suite.candidates.iter().zip(&minimal);
    let mut totals = super::Totals::new(depth);
    suite.uncut.iter().for_each(|run| totals.add_uncut(run));
    planned().for_each(|(candidate, minimal)| totals.add(candidate, minimal));
    planned().map(|(candidate, minimal)| totals.plan(candidate, minimal)).collect()
}

fn suite_of(methods: &[(&str, &str)]) -> Suite {
    let each = methods.iter().map(|(shape, run)| candidate(shape, vec![run_of(run)], &[].into()));
    Suite { candidates: each.collect(), uncut: Vec::new() }
}

fn cuts(suite: &Suite) -> Vec<Vec<usize>> {
    lean(suite, Depth::Top).into_iter().map(|plan| plan.cuts).collect()
}

#[test]
fn no_cut_is_made_for_an_element_that_another_test_spoils() {
    let mut suite = suite_of(&[("aaa", "tt et ee"), ("da", ".. !.")]);
    assert_eq!(cuts(&suite), [vec![2], vec![]]);
    suite.uncut.push(run_of(".t .e"));
    assert_eq!(cuts(&suite), [[0; 0], []]);
}

#[test]
fn a_cut_follows_the_assertion_that_checks_the_code_before_it() {
    assert_eq!(cuts(&suite_of(&[("daadda", "t . . . e .")])), [[3]]);
}

#[test]
fn no_fragment_only_declares_variables_where_another_cut_serves() {
    assert_eq!(cuts(&suite_of(&[("adsda", "t . . e t")])), [[1, 4]]);
}

#[test]
fn a_failed_constituent_still_gets_a_fragment_of_its_own() {
    let mut suite = suite_of(&[("aaaa", "t t t t")]);
    suite.candidates[0].runs[0][1].failed = true;
    assert_eq!(cuts(&suite), [[1, 2]]);
}

#[test]
fn a_cut_is_listed_as_declined_only_if_that_costs_an_element() {
    let declined = |run: &str| {
        let candidates = vec![candidate("aa", vec![run_of(run)], &[1].into())];
        lean(&Suite { candidates, uncut: Vec::new() }, Depth::Top)[0].declined.len()
    };
    assert_eq!([declined("t e"), declined("t !")], [1, 0]);
}

/// A constituent whose steps start at the given passes of one site.
fn stepped(index: usize, cells: &[String], passes: &[u64]) -> Execution<Signatures> {
    let step = |(number, cell): (usize, &String)| Step {
        start: number.checked_sub(1).map(|at| Moment { site: SiteId::new("in"), pass: passes[at] }),
        elements: signatures(cell),
    };
    let mut steps: Vec<_> = cells.iter().enumerate().map(step).collect();
    let elements = combine(steps.iter().map(|step| &step.elements));
    steps.retain(|_| cells.len() > 1);
    Execution { index, elements, steps, ..Execution::default() }
}

fn any_candidate() -> impl proptest::strategy::Strategy<Value = (String, Vec<Run>, BTreeSet<usize>)>
{
    "[ads]{1,4}".prop_flat_map(|shape| {
        let cells = collection::vec("([te....]{3}|[te....]{3}|[te..]{2}[te.!])", 1..4);
        // Runs may pass the same moments in different orders.
        let run = collection::vec((cells, Just(vec![1, 2]).prop_shuffle()), shape.len());
        let run = run.prop_map(|all| {
            let all = all.iter().enumerate();
            all.map(|(index, (cells, passes))| stepped(index, cells, passes)).collect()
        });
        (Just(shape), collection::vec(run, 1..3), collection::btree_set(1..4_usize, 0..2))
    })
}

/// A top-level cut has pass 0.
type Place = (usize, u64);

fn places(plan: &Plan) -> Vec<Place> {
    let nested = plan.nested.iter().map(|cut| {
        (cut.within, if cut.moment.site.as_str() == "in" { cut.moment.pass } else { 0 })
    });
    plan.cuts.iter().map(|before| (*before, 0)).chain(nested).collect()
}

/// The definition, written without regard to how the splitter works.
fn impure(runs: &[Run], cuts: &[Place]) -> BTreeSet<ElementId> {
    let mut fragments: Vec<Vec<&Signatures>> = Vec::new();
    for constituent in runs.iter().flatten() {
        let whole = constituent.steps.is_empty().then_some((0, &constituent.elements));
        let steps = constituent.steps.iter();
        let steps = steps.map(|step| (step.start.as_ref().map_or(0, |it| it.pass), &step.elements));
        for (pass, elements) in steps.chain(whole) {
            let place = (constituent.index, pass);
            if place == (0, 0) || cuts.contains(&place) {
                fragments.push(Vec::new());
            }
            fragments.last_mut().unwrap().push(elements);
        }
    }
    let all = fragments.into_iter().flat_map(combine);
    all.filter(|(_, signature)| *signature == Signature::Impure).map(|(id, _)| id).collect()
}

proptest! {
    #[test]
    fn lean_equals_the_brute_force_optimum(
        methods in collection::vec(any_candidate(), 1..3),
        depth in prop_oneof![Just(Depth::Top), Just(Depth::Nested)],
    ) {
        let each = methods.iter().map(|(shape, runs, forbidden)| candidate(shape, runs.clone(), forbidden));
        let suite = Suite { candidates: each.collect(), uncut: Vec::new() };
        let minimal = suite.plans(&Options { depth, ..Options::default() });
        let spoiled: BTreeSet<_> =
            methods.iter().zip(&minimal).flat_map(|((_, runs, _), plan)| impure(runs, &places(plan))).collect();
        for ((shape, runs, forbidden), plan) in methods.iter().zip(lean(&suite, depth)) {
            let all = (0..shape.len()).flat_map(|index| (0..3).map(move |pass| (index, pass))).skip(1);
            let allowed: Vec<Place> =
                all.filter(|(index, pass)| depth == Depth::Nested || *pass == 0 && !forbidden.contains(index)).collect();
            let subset = |bits: u32| Vec::from_iter((0..allowed.len()).filter(|bit| bits >> bit & 1 == 1).map(|bit| allowed[bit]));
            let serves = |cuts: &Vec<Place>| impure(runs, cuts).is_subset(&spoiled);
            let made = places(&plan);
            prop_assert!(serves(&made) && made.iter().all(|cut| allowed.contains(cut)));
            let of_size = |size: usize| (0..1_u32 << allowed.len()).filter(move |bits| bits.count_ones() as usize == size).map(subset);
            // More cuts never do harm, so it is enough that one fewer cannot serve.
            prop_assert!(made.is_empty() || !of_size(made.len() - 1).any(|cuts| serves(&cuts)));
            if depth == Depth::Top {
                let only_declaring = |cuts: &Vec<Place>| {
                    let kinds = Vec::from_iter(shape.char_indices());
                    let fragments = kinds.chunk_by(|_, next| !cuts.contains(&(next.0, 0)));
                    fragments.filter(|fragment| fragment.iter().all(|(_, kind)| *kind == 'd')).count()
                };
                let fewest = of_size(made.len()).filter(serves).map(|cuts| only_declaring(&cuts)).min();
                prop_assert_eq!(Some(only_declaring(&made)), fewest);
            }
        }
    }
}
