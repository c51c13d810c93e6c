//! Bar charts of the suites' purity.

use crate::{Report, words::number};
use bt_stream::records::DomainPurity;

pub(super) struct Chart {
    pub title: &'static str,
    pub groups: Vec<Group>,
}

pub(super) struct Group {
    pub label: &'static str,
    pub bars: Vec<Bar>,
}

pub(super) struct Bar {
    pub suite: &'static str,
    pub value: String,
    /// Of the chart's longest bar.
    pub percent: String,
}

type Measures = &'static [(&'static str, fn(&DomainPurity) -> usize)];

const CHARTS: [(&str, Measures); 2] = [
    (
        "Elements",
        &[
            ("executed", |it| it.executed),
            ("with a pure test", |it| it.one_pure_test),
            ("purely covered", |it| it.purely_covered),
        ],
    ),
    (
        "Tests that execute an element",
        &[
            ("pure", |it| it.pure),
            ("splittable", |it| it.splittable),
            ("absolutely impure", |it| it.absolutely_impure),
        ],
    ),
];

pub(super) fn of(report: &Report) -> Vec<Chart> {
    let suites = report.measured();
    let chart = |(title, measures): (&'static str, Measures)| {
        let values = suites.iter().flat_map(|(_, it)| measures.iter().map(|(_, of)| of(it)));
        let longest = values.max()?.max(1) as f64;
        let groups = measures.iter().map(|(label, measure)| {
            let bars = suites.iter().map(|(suite, purity)| Bar {
                suite,
                value: number(measure(purity)),
                percent: format!("{:.1}", 100.0 * measure(purity) as f64 / longest),
            });
            Group { label, bars: bars.collect() }
        });
        Some(Chart { title, groups: groups.collect() })
    };
    CHARTS.into_iter().filter_map(chart).collect()
}
