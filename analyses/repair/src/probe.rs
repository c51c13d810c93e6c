//! Compiling a suspect so that it can be forced, and the terms around it sampled.

use crate::{condition::Site, terms::Terms};
use bt_java::Edit;
use bt_jvm::{Overlay, Rejected};
use bt_lab::Lab;
use bt_stream::Result;
use std::collections::BTreeSet;

const CONDITION: &str = "bt$condition";
/// Ends the line that reads a term, before its number, so that javac's complaints can be traced.
const TERM_MARK: &str = "// bt term ";

/// There is no answer if the suspect does not compile that way, whichever terms are left out.
pub fn compile(lab: &mut Lab, file: &str, site: &Site, terms: &Terms) -> Result<Option<Overlay>> {
    let mut read: BTreeSet<usize> =
        (0..terms.0.len()).filter(|term| terms.0[*term].cost.is_some()).collect();
    loop {
        let text = site.source.apply(&edits(site, terms, &read));
        let errors = match lab.replace(file, site.source.encode(&text))? {
            Ok(layer) => return Ok(Some(layer)),
            Err(Rejected(errors)) => errors,
        };
        let text = text.replace("\r\n", "\n");
        let lines: Vec<&str> = text.split(['\n', '\r']).collect();
        let term_on =
            |line: usize| lines.get(line.checked_sub(1)?)?.rsplit_once(TERM_MARK)?.1.parse().ok();
        let refused: BTreeSet<usize> =
            errors.iter().filter_map(|error| term_on(error.line)).collect();
        if refused.is_disjoint(&read) {
            return Ok(None);
        }
        read = &read - &refused;
    }
}

/// The condition is evaluated ahead of its `if`, where an exception from it can be held back.
fn edits(site: &Site, terms: &Terms, read: &BTreeSet<usize>) -> Vec<Edit> {
    let count = terms.0.len();
    let mut code = format!(
        "{{final btlab.Condition {CONDITION}=new btlab.Condition({count});if({CONDITION}.samples()){{\n"
    );
    for &term in read {
        code += &format!(
            "try{{{CONDITION}.see({term},{});}}catch(java.lang.Throwable bt$thrown){{{CONDITION}.undefined({term});}}{TERM_MARK}{term}\n",
            terms.0[term].code
        );
    }
    let mut watched: Vec<_> = terms
        .0
        .iter()
        .enumerate()
        .flat_map(|(number, term)| term.watched.iter().map(move |range| (range, number)))
        .collect();
    // Of those that start together, the outer opens first.
    watched.sort_by_key(|(range, _)| (range.start, std::cmp::Reverse(range.end)));
    let watch = |(range, number): (&std::ops::Range<usize>, usize)| {
        [
            Edit::insert(range.start, format!("{CONDITION}.see({number},")),
            Edit::insert(range.end, ")"),
        ]
    };
    let watching: Vec<Edit> = watched.into_iter().flat_map(watch).collect();
    code += &format!(
        "{CONDITION}.sampled();}}try{{{CONDITION}.gave({});}}catch(java.lang.RuntimeException bt$thrown){{{CONDITION}.threw(bt$thrown);}}",
        site.source.apply_within(site.range.clone(), &watching)
    );
    vec![
        Edit::insert(site.statement.start, code),
        Edit::replace(site.range.clone(), format!("{CONDITION}.decision()")),
        Edit::insert(site.statement.end, "}"),
    ]
}
