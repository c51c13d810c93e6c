//! Finding the lines that two versions of a text have in common.
//!
//! Finding the most takes time by the square of the changed lines, and bt changes every few lines.
//! So a long text is first divided at the lines that each version has exactly once.

use similar::{Algorithm, DiffOp, capture_diff_slices};
use std::collections::{HashMap, VecDeque};

/// The most lines, of both versions together, in which the best match is looked for.
const MOST_COMPARED: usize = 500;

/// The index of a line in the old version, and that in the new one.
type Pair = (usize, usize);

/// The pairs ascend in both versions.
pub(crate) fn common_lines(old: &[&[u8]], new: &[&[u8]]) -> Vec<Pair> {
    let is_long = old.len() + new.len() > MOST_COMPARED;
    let anchors = if is_long { ascending(&unique_in_both(old, new)) } else { Vec::new() };
    let (mut common, mut start) = (Vec::new(), (0, 0));
    for end in anchors.into_iter().chain([(old.len(), new.len())]) {
        let (old, new) = (&old[start.0..end.0], &new[start.1..end.1]);
        let is_long = old.len() + new.len() > MOST_COMPARED;
        let between = if is_long { earliest(old, new) } else { best(old, new) };
        common.extend(between.into_iter().map(|pair| (start.0 + pair.0, start.1 + pair.1)));
        common.push(end);
        start = (end.0 + 1, end.1 + 1);
    }
    common.pop();
    common
}

fn best(old: &[&[u8]], new: &[&[u8]]) -> Vec<Pair> {
    let operations = capture_diff_slices(Algorithm::Myers, old, new).into_iter();
    let equal = operations.filter(|operation| matches!(operation, DiffOp::Equal { .. }));
    equal.flat_map(|operation| operation.old_range().zip(operation.new_range())).collect()
}

/// Takes the next occurrence of each old line. That finds them all if lines were only added.
fn earliest(old: &[&[u8]], new: &[&[u8]]) -> Vec<Pair> {
    let (mut places, mut next) = (places(new), 0);
    let pair = |(index, line)| {
        let places = places.get_mut(line)?;
        let place = std::iter::from_fn(|| places.pop_front()).find(|place| *place >= next)?;
        next = place + 1;
        Some((index, place))
    };
    old.iter().enumerate().filter_map(pair).collect()
}

/// In the order of the old version.
fn unique_in_both(old: &[&[u8]], new: &[&[u8]]) -> Vec<Pair> {
    let [in_old, in_new] = [old, new].map(places);
    let only = |places: &VecDeque<usize>| (places.len() == 1).then(|| places[0]);
    old.iter().filter_map(|line| only(&in_old[line]).zip(only(in_new.get(line)?))).collect()
}

fn places<'t>(lines: &[&'t [u8]]) -> HashMap<&'t [u8], VecDeque<usize>> {
    let mut places: HashMap<_, VecDeque<_>> = HashMap::new();
    for (index, line) in lines.iter().enumerate() {
        places.entry(*line).or_default().push_back(index);
    }
    places
}

/// The longest selection of pairs that ascends in the new version too.
fn ascending(pairs: &[Pair]) -> Vec<Pair> {
    // For each length, the lowest end of such a selection. For each pair, the one before it.
    let (mut ends, mut before): (Vec<usize>, Vec<Option<usize>>) = Default::default();
    for (index, pair) in pairs.iter().enumerate() {
        let length = ends.partition_point(|end| pairs[*end].1 < pair.1);
        before.push(ends[..length].last().copied());
        match ends.get_mut(length) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let backwards = std::iter::successors(ends.last().copied(), |index| before[*index]);
    Vec::from_iter(backwards).into_iter().rev().map(|index| pairs[index]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::{collection::vec, prelude::*};

    fn lines(numbers: &[[u8; 2]]) -> Vec<&[u8]> {
        numbers.iter().map(|number| &number[..]).collect()
    }

    fn any_text() -> impl Strategy<Value = Vec<[u8; 2]>> {
        prop_oneof![Just(3_u16), Just(600)]
            .prop_flat_map(|kinds| vec((0..kinds).prop_map(u16::to_le_bytes), 0..600))
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(48))]

        #[test]
        fn common_lines_are_equal_and_in_order(old in any_text(), new in any_text()) {
            let common = common_lines(&lines(&old), &lines(&new));
            prop_assert!(common.iter().all(|pair| old[pair.0] == new[pair.1]));
            prop_assert!(common.is_sorted_by(|one, next| one.0 < next.0 && one.1 < next.1));
        }

        #[test]
        fn no_line_is_lost_where_lines_were_only_added(new in any_text(), step in 1..5_usize) {
            let old = Vec::from_iter(new.iter().copied().step_by(step));
            prop_assert_eq!(common_lines(&lines(&old), &lines(&new)).len(), old.len());
        }
    }
}
