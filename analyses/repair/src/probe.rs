//! Compiling the sites of a file so that they can be forced, and the terms around them sampled.

use crate::{
    guard::Guard,
    insertion::{self, Insertions},
    repair_site::RepairSite,
};
use bt_java::{Edit, syntax::find};
use bt_jvm::{Overlay, Rejected};
use bt_lab::Lab;
use bt_stream::Result;
use std::{cmp::Reverse, collections::BTreeSet};

/// Ends the line that reads a term, before two numbers, so that javac's complaints can be traced.
const TERM_MARK: &str = "// bt term ";

/// The number of a site's switch, and of one of its terms.
type Read = BTreeSet<(usize, usize)>;

/// `sites` are all in one file. Those that do not compile this way are taken out, and so are the
/// costs of the terms that javac refuses, which makes them unusable.
pub fn compile(lab: &mut Lab, sites: &mut Vec<RepairSite>) -> Result<Option<Overlay>> {
    let mut read = Read::new();
    for site in sites.iter() {
        let usable = site.terms.all.iter().enumerate().filter(|(_, term)| term.cost.is_some());
        read.extend(usable.map(|(term, _)| (site.switch, term)));
    }
    let mut layer = strike_out(lab, sites, &mut read)?;
    if layer.is_none() && sites.len() > 1 {
        for site in std::mem::take(sites) {
            sites.push(site);
            if strike_out(lab, sites, &mut Read::new())?.is_none() {
                sites.pop();
            }
        }
        layer = strike_out(lab, sites, &mut read)?;
    }
    sites.retain(|_| layer.is_some());
    for site in sites {
        for (number, term) in site.terms.all.iter_mut().enumerate() {
            term.cost = term.cost.filter(|_| read.contains(&(site.switch, number)));
        }
    }
    Ok(layer)
}

fn strike_out(lab: &mut Lab, sites: &[RepairSite], read: &mut Read) -> Result<Option<Overlay>> {
    let Some(RepairSite { excerpt, file, .. }) = sites.first() else { return Ok(None) };
    loop {
        let text = excerpt.source.apply(&edits(sites, read)?);
        let errors = match lab.replace(file, excerpt.source.encode(&text))? {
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

fn edits(sites: &[RepairSite], read: &Read) -> Result<Vec<Edit>> {
    let mut sites: Vec<&RepairSite> = sites.iter().collect();
    sites.sort_by_key(|site| insertion::place(site));
    let mut all = Insertions::new(sites[0]);
    for site in sites {
        let (excerpt, switch) = (&site.excerpt, site.switch);
        let (condition, sample) = (format!("bt$condition{switch}"), sample(site, read));
        if let Some(guard) = &site.guard {
            let decision = match (guard, guard.jump(None, &excerpt.source)) {
                (Guard::Throw(_), _) => format!("{condition}.leaves();"),
                (_, Some(jump)) => format!("if({condition}.leaves()){jump}"),
                (_, None) => format!("if(!{condition}.leaves())"),
            };
            all.guard(site, &(sample + &decision));
            continue;
        }
        let statement = excerpt.node(&excerpt.statement);
        let opener = bt_lab::condition_opener(switch);
        let decision = format!("{condition}.took({opener}{condition}.gave({}))))", watched(site));
        let test = format!("{sample}if(!{decision})break;");
        let continues = |node: bt_java::Node| node.kind() == "continue_statement";
        // The condition of a loop moves into its body, where statements can come before it.
        let replacement =
            match statement.child_by_field_name("body").filter(|_| excerpt.is_header()) {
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
                    all.before(excerpt.statement.clone(), &sample, excerpt.is_alone);
                    decision
                }
            };
        all.edits.push(Edit::replace(excerpt.range.clone(), replacement));
    }
    Ok(all.finish())
}

/// The statements that read a site's terms.
fn sample(site: &RepairSite, read: &Read) -> String {
    let (switch, count) = (site.switch, site.terms.all.len());
    let condition = format!("bt$condition{switch}");
    let mut code = format!(
        "final btlab.Condition {condition}=new btlab.Condition({switch},{count});if({condition}.samples()){{\n"
    );
    for (_, term) in read.range((switch, 0)..(switch + 1, 0)) {
        code += &format!(
            "try{{{condition}.see({term},{});}}catch(Throwable bt$thrown){{{condition}.undefined({term});}}{TERM_MARK}{switch} {term}\n",
            site.terms.all[*term].code
        );
    }
    code + &format!("{condition}.sampled();}}")
}

/// The condition, with a note taken of each part that could not be read beforehand.
fn watched(site: &RepairSite) -> String {
    let terms = site.terms.all.iter().enumerate();
    let mut watched: Vec<_> = terms
        .flat_map(|(number, term)| term.watched.iter().map(move |range| (range, number)))
        .collect();
    // Of those that start together, the outer opens first.
    watched.sort_by_key(|(range, _)| (range.start, Reverse(range.end)));
    let watch = |(range, number): (&std::ops::Range<usize>, usize)| {
        [
            Edit::insert(range.start, format!("bt$condition{}.see({number},", site.switch)),
            Edit::insert(range.end, ")"),
        ]
    };
    let edits: Vec<Edit> = watched.into_iter().flat_map(watch).collect();
    site.excerpt.source.apply_within(site.excerpt.range.clone(), &edits)
}
