use crate::{Options, candidate::Candidate, needs::Run, top};
use bt_stream::records::*;
use proptest::prelude::*;
use std::collections::BTreeSet;

/// One character for each element: `.` absent, `!` impure, anything else a value.
pub fn signatures(cell: &str) -> Signatures {
    let signature = |mark| {
        if mark == '!' {
            Signature::Impure
        } else {
            Signature::Pure(Value::new(String::from(mark)))
        }
    };
    cell.char_indices()
        .filter(|(_, mark)| *mark != '.')
        .map(|(element, mark)| (ElementId::new(element.to_string()), signature(mark)))
        .collect()
}

pub fn run_of(cells: &str) -> Run {
    cells
        .split(' ')
        .enumerate()
        .map(|(index, cell)| Execution {
            index,
            elements: signatures(cell),
            ..Execution::default()
        })
        .collect()
}

pub fn method_of(length: usize) -> Method {
    let constituents = vec![Constituent::default(); length];
    Method {
        id: MethodId::new("T#t"),
        file: "T.java".into(),
        line: 1,
        class: "T".into(),
        name: "t".into(),
        constituents,
    }
}

fn cut(
    strategy: SplitStrategy,
    runs: &[Run],
    forbidden: &BTreeSet<usize>,
) -> (Vec<usize>, Vec<Declined>) {
    let obstacle =
        |before| forbidden.contains(&before).then(|| (Reason::LocalClass, "Local".to_owned()));
    top::cut(strategy, &method_of(runs[0].len()), runs, &obstacle)
}

fn cuts(strategy: SplitStrategy, runs: &[&str]) -> Vec<usize> {
    cut(strategy, &runs.iter().map(|run| run_of(run)).collect::<Vec<_>>(), &BTreeSet::new()).0
}

#[test]
fn table_one_of_the_paper_gives_its_three_fragments() {
    for strategy in [SplitStrategy::Minimal, SplitStrategy::Paper] {
        assert_eq!(cuts(strategy, &[". t . e . e t"]), [3, 6]);
    }
}

#[test]
fn one_cut_can_serve_two_elements_which_the_paper_cuts_separately() {
    assert_eq!(cuts(SplitStrategy::Paper, &["tt e. .e"]), [1, 2]);
    assert_eq!(cuts(SplitStrategy::Minimal, &["tt e. .e"]), [1]);
}

#[test]
fn elements_that_each_keep_their_branch_need_no_cut() {
    assert_eq!(cuts(SplitStrategy::Minimal, &["te te t."]), [0; 0]);
}

#[test]
fn an_impure_constituent_gets_a_fragment_of_its_own() {
    assert_eq!(cuts(SplitStrategy::Minimal, &[". t ! t ."]), [2, 3]);
}

#[test]
fn a_method_is_cut_to_suit_all_of_its_runs() {
    assert_eq!(cuts(SplitStrategy::Minimal, &["t e e", "t t e"]), [1, 2]);
    assert_eq!(cuts(SplitStrategy::Minimal, &["t . e", "t e ."]), [1]);
}

#[test]
fn a_forbidden_cut_moves_if_it_can_and_is_declined_if_not() {
    assert_eq!(cut(SplitStrategy::Minimal, &[run_of("t . e")], &[2].into()), (vec![1], vec![]));
    let declined = Declined { before: 2, reason: Reason::LocalClass, name: "Local".into() };
    assert_eq!(
        cut(SplitStrategy::Minimal, &[run_of("t . e")], &[1, 2].into()),
        (vec![], vec![declined])
    );
}

#[test]
fn a_failed_constituent_gets_a_fragment_of_its_own() {
    let mut run = run_of("t t t t");
    run[1].failed = true;
    assert_eq!(cut(SplitStrategy::Minimal, &[run], &BTreeSet::new()).0, [1, 2]);
}

#[test]
fn the_assertion_strategy_ends_a_fragment_after_each_assertion() {
    let mut method = method_of(6);
    [1, 2, 4].into_iter().for_each(|index| method.constituents[index].asserts = true);
    assert_eq!(
        top::cut(SplitStrategy::Assertion, &method, &[run_of("t e ! t e t")], &|_| None).0,
        [2, 3]
    );
}

fn nested_plan(steps: &str, max_fragments: usize) -> Plan {
    let step = |(pass, cell)| Step {
        start: (pass > 0).then(|| Moment { site: SiteId::new("T.java:2:1"), pass }),
        elements: signatures(cell),
    };
    let mut run = run_of("!!");
    run[0].steps = (0..).zip(steps.split(' ')).map(step).collect();
    let candidate = Candidate { method: method_of(1), scope: None, runs: vec![run] };
    candidate.plan(&Options { depth: Depth::Nested, max_fragments, ..Options::default() })
}

fn passes(plan: &Plan) -> Vec<u64> {
    plan.nested.iter().map(|cut| cut.moment.pass).collect()
}

#[test]
fn iterations_that_agree_stay_together() {
    assert_eq!(passes(&nested_plan("t t e e e t", 1000)), [2, 5]);
}

#[test]
fn no_nested_cut_is_made_for_an_element_that_stays_impure() {
    assert_eq!(passes(&nested_plan("t e ! t", 1000)), [0; 0]);
}

#[test]
fn an_element_that_needs_too_many_fragments_is_given_up_alone() {
    let plan = nested_plan("tt et tt ee te ee", 3);
    assert_eq!(passes(&plan), [3]);
    assert_eq!(
        plan.declined,
        [Declined { before: 0, reason: Reason::TooManyFragments, name: "0".into() }]
    );
}

#[test]
fn a_cut_that_top_depth_declines_is_made_in_place_at_nested_depth() {
    let mut method = method_of(2);
    let site = SiteId::new("T.java:3:9");
    method.constituents[1].site = Some(site.clone());
    let barrier = r#"{"method":"T#t","framework":"junit4","barriers":[{"from":1,"to":1,"reason":"local_class","name":"Local"}]}"#;
    let scope: MethodScope = serde_json::from_str(barrier).unwrap();
    let candidate = Candidate { method, scope: Some(scope), runs: vec![run_of("t e")] };
    let [top, nested] = [Depth::Top, Depth::Nested]
        .map(|depth| candidate.plan(&Options { depth, ..Options::default() }));
    assert_eq!((top.cuts.len(), top.nested.len(), top.declined.len()), (0, 0, 1));
    assert_eq!((nested.cuts, nested.declined), (vec![], vec![]));
    assert_eq!(nested.nested, [NestedCut { within: 1, moment: Moment { site, pass: 1 } }]);
}

fn fragments<'a>(
    run: &'a Run,
    cuts: &'a [usize],
) -> impl Iterator<Item = &'a [Execution<Signatures>]> {
    run.chunk_by(|_, next| !cuts.contains(&next.index))
}

/// The definition, written without regard to how the splitter works.
fn is_acceptable(runs: &[Run], cuts: &[usize], forbidden: &BTreeSet<usize>) -> bool {
    runs.iter().flat_map(|run| fragments(run, cuts)).all(|fragment| {
        let is_one_piece =
            fragment[1..].iter().all(|constituent| forbidden.contains(&constituent.index));
        is_one_piece
            || !is_impure(&combine(fragment.iter().map(|constituent| &constituent.elements)))
    })
}

fn any_method() -> impl proptest::strategy::Strategy<Value = (Vec<Run>, BTreeSet<usize>)> {
    use proptest::{collection, strategy::Strategy as _};
    (1..9_usize).prop_flat_map(|length| {
        let run = collection::vec("([te.]|[te.]|[te.]|[te.!]){3}", length)
            .prop_map(|cells| run_of(&cells.join(" ")));
        (collection::vec(run, 1..3), collection::btree_set(1..9_usize, 0..4))
    })
}

proptest! {
    #[test]
    fn minimal_equals_the_brute_force_optimum((runs, forbidden) in any_method()) {
        let allowed: Vec<usize> = (1..runs[0].len()).filter(|before| !forbidden.contains(before)).collect();
        let subset = |bits: u32| (0..allowed.len()).filter(|bit| bits >> bit & 1 == 1).map(|bit| allowed[bit]).collect::<Vec<_>>();
        let acceptable = (0..1 << allowed.len()).map(subset).filter(|cuts| is_acceptable(&runs, cuts, &forbidden));
        let (cuts, _) = cut(SplitStrategy::Minimal, &runs, &forbidden);
        prop_assert!(is_acceptable(&runs, &cuts, &forbidden));
        prop_assert_eq!(Some(cuts.len()), acceptable.map(|cuts| cuts.len()).min());
    }

    #[test]
    fn a_fragment_is_impure_only_by_an_impure_constituent_or_a_forbidden_cut((runs, forbidden) in any_method()) {
        for strategy in [SplitStrategy::Minimal, SplitStrategy::Paper] {
            let (cuts, declined) = cut(strategy, &runs, &forbidden);
            prop_assert!(cuts.iter().all(|before| !forbidden.contains(before)));
            for fragment in runs.iter().flat_map(|run| fragments(run, &cuts)) {
                let each = || fragment.iter().map(|constituent| &constituent.elements);
                let was_declined = fragment[1..].iter().any(|constituent| declined.iter().any(|cut| cut.before == constituent.index));
                prop_assert!(!is_impure(&combine(each())) || each().any(is_impure) || was_declined);
            }
        }
    }
}
