//! Compiling the leads of a file so that they can be forced, and the terms around them sampled.

use crate::{
    guard::Guard,
    insertion::{self, Insertions},
    lead::Lead,
};
use bt_java::{Edit, syntax::find};
use bt_jvm::{Overlay, Rejected};
use bt_lab::Lab;
use bt_stream::Result;
use std::{cmp::Reverse, collections::BTreeSet};

/// Ends the line that reads a term, before two numbers, so that javac's complaints can be traced.
const TERM_MARK: &str = "// bt term ";

/// The number of a lead's switch, and of one of its terms.
type Read = BTreeSet<(usize, usize)>;

/// `leads` are all in one file. Those that do not compile this way are taken out, and so are the
/// costs of the terms that javac refuses, which makes them unusable.
pub fn compile(lab: &mut Lab, leads: &mut Vec<Lead>) -> Result<Option<Overlay>> {
    let mut read = Read::new();
    for lead in leads.iter() {
        let usable = lead.terms.all.iter().enumerate().filter(|(_, term)| term.cost.is_some());
        read.extend(usable.map(|(term, _)| (lead.switch, term)));
    }
    let mut layer = strike_out(lab, leads, &mut read)?;
    if layer.is_none() && leads.len() > 1 {
        for lead in std::mem::take(leads) {
            leads.push(lead);
            if strike_out(lab, leads, &mut Read::new())?.is_none() {
                leads.pop();
            }
        }
        layer = strike_out(lab, leads, &mut read)?;
    }
    leads.retain(|_| layer.is_some());
    for lead in leads {
        for (number, term) in lead.terms.all.iter_mut().enumerate() {
            term.cost = term.cost.filter(|_| read.contains(&(lead.switch, number)));
        }
    }
    Ok(layer)
}

fn strike_out(lab: &mut Lab, leads: &[Lead], read: &mut Read) -> Result<Option<Overlay>> {
    let Some(Lead { site, file, .. }) = leads.first() else { return Ok(None) };
    loop {
        let text = site.source.apply(&edits(leads, read)?);
        let errors = match lab.replace(file, site.source.encode(&text))? {
            Ok(layer) => return Ok(Some(layer)),
            Err(Rejected(errors)) => errors,
        };
        let text = text.replace("\r\n", "\n");
        let lines: Vec<&str> = text.split(['\n', '\r']).collect();
        let term_on = |line: usize| {
            let (switch, term) =
                lines.get(line.checked_sub(1)?)?.rsplit_once(TERM_MARK)?.1.split_once(' ')?;
            switch.parse().ok().zip(term.parse().ok())
        };
        let refused: Read = errors.iter().filter_map(|error| term_on(error.line)).collect();
        if refused.is_disjoint(read) {
            return Ok(None);
        }
        *read = &*read - &refused;
    }
}

fn edits(leads: &[Lead], read: &Read) -> Result<Vec<Edit>> {
    let mut leads: Vec<&Lead> = leads.iter().collect();
    leads.sort_by_key(|lead| insertion::place(lead));
    let mut all = Insertions::new(leads[0]);
    for lead in leads {
        let (site, switch) = (&lead.site, lead.switch);
        let (condition, sample) = (format!("bt$condition{switch}"), sample(lead, read));
        if let Some(guard) = &lead.guard {
            let decision = match (guard, guard.jump(None, &site.source)) {
                (Guard::Throw(_), _) => format!("{condition}.leaves();"),
                (_, Some(jump)) => format!("if({condition}.leaves()){jump}"),
                (_, None) => format!("if(!{condition}.leaves())"),
            };
            all.guard(lead, &(sample + &decision));
            continue;
        }
        let statement = site.node(&site.statement);
        let opener = bt_lab::condition_opener(switch);
        let decision = format!("{condition}.took({opener}{condition}.gave({}))))", watched(lead));
        let test = format!("{sample}if(!{decision})break;");
        let continues = |node: bt_java::Node| node.kind() == "continue_statement";
        // The condition of a loop moves into its body, where statements can come before it.
        let replacement = match statement.child_by_field_name("body").filter(|_| site.is_header()) {
            Some(body) if statement.kind() != "do_statement" => {
                all.before(body.byte_range(), &test, true);
                "true".to_owned()
            }
            Some(body) if find(body, |_| true, continues)?.is_empty() => {
                all.edits.push(Edit::insert(body.start_byte(), "{"));
                all.closing.push(Edit::insert(body.end_byte(), format!("{test}}}")));
                "true".to_owned()
            }
            Some(_) => continue,
            None => {
                all.before(site.statement.clone(), &sample, site.is_alone);
                decision
            }
        };
        all.edits.push(Edit::replace(site.range.clone(), replacement));
    }
    Ok(all.finish())
}

/// The statements that read a lead's terms.
fn sample(lead: &Lead, read: &Read) -> String {
    let (switch, count) = (lead.switch, lead.terms.all.len());
    let condition = format!("bt$condition{switch}");
    let mut code = format!(
        "final btlab.Condition {condition}=new btlab.Condition({switch},{count});if({condition}.samples()){{\n"
    );
    for (_, term) in read.range((switch, 0)..(switch + 1, 0)) {
        code += &format!(
            "try{{{condition}.see({term},{});}}catch(Throwable bt$thrown){{{condition}.undefined({term});}}{TERM_MARK}{switch} {term}\n",
            lead.terms.all[*term].code
        );
    }
    code + &format!("{condition}.sampled();}}")
}

/// The condition, with a note taken of each part that could not be read beforehand.
fn watched(lead: &Lead) -> String {
    let terms = lead.terms.all.iter().enumerate();
    let mut watched: Vec<_> = terms
        .flat_map(|(number, term)| term.watched.iter().map(move |range| (range, number)))
        .collect();
    // Of those that start together, the outer opens first.
    watched.sort_by_key(|(range, _)| (range.start, Reverse(range.end)));
    let watch = |(range, number): (&std::ops::Range<usize>, usize)| {
        [
            Edit::insert(range.start, format!("bt$condition{}.see({number},", lead.switch)),
            Edit::insert(range.end, ")"),
        ]
    };
    let edits: Vec<Edit> = watched.into_iter().flat_map(watch).collect();
    lead.site.source.apply_within(lead.site.range.clone(), &edits)
}
