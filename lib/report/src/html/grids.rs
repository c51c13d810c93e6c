//! Each test as a grid of constituents by elements, with its cuts.

use super::{
    Link,
    diff::{self, DiffLines},
};
use crate::{
    Report, Sources,
    coverage::whole,
    words::{self, count, one_line},
};
use bt_stream::records::{
    ElementId, Execution, Plan, Signature, Signatures, TestClass, TestSignature, Value,
};
use std::collections::{BTreeMap, HashMap};

/// No cut depends on the elements that a test is pure on, so they only fill a narrow grid.
const FILLED_COLUMNS: usize = 6;
const MOST_COLUMNS: usize = 60;
const MOST_CODE_CHARACTERS: usize = 72;
const MOST_VALUE_CHARACTERS: usize = 24;

pub(super) struct Class {
    pub name: String,
    pub tally: String,
    pub grids: Vec<Grid>,
}

pub(super) struct Grid {
    pub number: usize,
    pub name: String,
    pub style: &'static str,
    pub class: &'static str,
    pub remarks: String,
    pub columns: Vec<Link>,
    /// What the columns leave out, if anything.
    pub omitted: String,
    pub rows: Vec<Row>,
    pub diff: Vec<DiffLines>,
    /// The earlier run of the same method, beside which the diff is.
    pub diff_at: Option<usize>,
}

pub(super) struct Row {
    /// Cuts before or inside the constituent, each as its style and its words.
    pub cuts: Vec<(&'static str, String)>,
    pub line: String,
    pub code: String,
    /// Each as its style and its value, up to the last that is not absent.
    pub cells: Vec<(&'static str, String)>,
}

struct Context<'a> {
    report: &'a Report,
    sources: &'a Sources,
    numbers: HashMap<&'a ElementId, usize>,
}

pub(super) fn classes(report: &Report, sources: &Sources) -> Vec<Class> {
    let numbers = report.elements.iter().map(|element| &element.id).zip(0..).collect();
    let context = Context { report, sources, numbers };
    let failed = report.tests.iter().filter(|test| test.outcome.is_failure());
    let failed: HashMap<_, _> = failed.map(|test| (&test.id, test.outcome)).collect();
    let mut first_runs = HashMap::new();
    let mut classes: BTreeMap<&str, Vec<Grid>> = BTreeMap::new();
    for (number, test) in report.signatures.iter().enumerate() {
        let (class, name) = test.test.halves();
        let mut grid = context.grid(number, name, test);
        let mut remarks =
            Vec::from_iter(failed.get(&test.test).map(|it| words::outcome(*it).into()));
        if let Some(emitted) = test.method.as_ref().and_then(|method| report.emitted.get(method)) {
            remarks.push(count(emitted.fragments.len(), "fragment"));
            match *first_runs.entry(&emitted.method).or_insert(number) {
                first if first == number => grid.diff = diff::runs(&emitted.diff),
                first => grid.diff_at = Some(first),
            }
        }
        grid.remarks = remarks.join(", ");
        classes.entry(class).or_default().push(grid);
    }
    let class = |(name, mut grids): (&str, Vec<Grid>)| {
        let method =
            |grid: &Grid| report.methods.get(report.signatures[grid.number].method.as_ref()?);
        grids.sort_by_cached_key(|grid| method(grid).map(|method| (&method.file, method.line)));
        let split = grids.iter().filter(|grid| !grid.diff.is_empty() || grid.diff_at.is_some());
        let tally = match split.count() {
            0 => count(grids.len(), "test"),
            split => format!("{}, {} split", count(grids.len(), "test"), words::number(split)),
        };
        Class { name: one_line(name), tally, grids }
    };
    classes.into_iter().map(class).collect()
}

impl Context<'_> {
    fn grid(&self, number: usize, name: &str, test: &TestSignature) -> Grid {
        let whole = whole(test);
        let mut columns: Vec<&ElementId> = whole.keys().collect();
        columns.sort_by_key(|id| (whole[*id] != Signature::Impure, self.numbers.get(id)));
        let impure = whole.values().filter(|it| **it == Signature::Impure).count();
        columns.truncate(impure.clamp(FILLED_COLUMNS, MOST_COLUMNS));
        let omitted = match (whole.len() - columns.len(), impure.saturating_sub(MOST_COLUMNS)) {
            (0, _) => String::new(),
            (more, 0) => format!("It is also pure on {}.", count(more, "other element")),
            (more, impure) => {
                format!("It executes {}, and is impure on {impure}.", count(more, "other element"))
            }
        };
        let mut firsts = vec![None; columns.len()];
        let rows = test.constituents.iter().map(|run| {
            let cells = cells(&run.elements, &columns, &mut firsts);
            self.row(test, run, cells)
        });
        let link =
            |id: &&ElementId| Link { text: one_line(id), target: self.numbers.get(id).copied() };
        Grid {
            number,
            name: one_line(name),
            style: match test.class {
                TestClass::Untouched => "idle",
                TestClass::Pure => "good",
                TestClass::Splittable => "mended",
                TestClass::AbsolutelyImpure => "bad",
            },
            class: words::class(test.class),
            remarks: String::new(),
            rows: rows.collect(),
            columns: columns.iter().map(link).collect(),
            omitted,
            diff: Vec::new(),
            diff_at: None,
        }
    }

    fn row(
        &self,
        test: &TestSignature,
        run: &Execution<Signatures>,
        cells: Vec<(&'static str, String)>,
    ) -> Row {
        let method = test.method.as_ref().and_then(|method| self.report.methods.get(method));
        let constituent = method.and_then(|method| method.constituents.get(run.index));
        let code = method.zip(constituent).and_then(|(method, constituent)| {
            let lines = constituent.line.checked_sub(1)?..constituent.end_line;
            let lines = self.sources.lines(&method.file).get(lines)?.iter().map(|it| it.trim());
            Some(lines.take(MOST_CODE_CHARACTERS).collect::<Vec<_>>().join(" "))
        });
        let code = code.unwrap_or_else(|| format!("constituent {}", run.index));
        Row {
            cuts: self.report.plan_of(test).map(|plan| cuts(plan, run.index)).unwrap_or_default(),
            line: constituent.map(|it| it.line.to_string()).unwrap_or_default(),
            code: shortened(&code, MOST_CODE_CHARACTERS),
            cells,
        }
    }
}

/// `firsts` holds the first value of each column, from which the others are set apart.
fn cells<'a>(
    signatures: &'a Signatures,
    columns: &[&ElementId],
    firsts: &mut [Option<&'a Value>],
) -> Vec<(&'static str, String)> {
    let cells = columns.iter().zip(firsts).map(|(id, first)| match signatures.get(id) {
        None | Some(Signature::Absent) => ("", String::new()),
        Some(Signature::Impure) => ("x", "impure".to_owned()),
        Some(Signature::Pure(value)) => {
            let style = if *first.get_or_insert(value) == value { "a" } else { "b" };
            (style, shortened(&one_line(value), MOST_VALUE_CHARACTERS))
        }
    });
    let mut cells: Vec<_> = cells.collect();
    cells.truncate(cells.iter().rposition(|(style, _)| !style.is_empty()).map_or(0, |at| at + 1));
    cells
}

fn cuts(plan: &Plan, index: usize) -> Vec<(&'static str, String)> {
    let mut cuts = Vec::from_iter(plan.cuts.contains(&index).then(|| ("cut", "cut".to_owned())));
    let nested = plan.nested.iter().filter(|cut| cut.within == index).count();
    if nested > 0 {
        cuts.push(("cut", format!("{} inside the next constituent", count(nested, "cut"))));
    }
    for cut in plan.declined.iter().filter(|cut| cut.before == index) {
        let words = format!("cut declined because {} ({})", cut.reason, one_line(&cut.name));
        cuts.push(("declined", words));
    }
    cuts
}

fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or(text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}
