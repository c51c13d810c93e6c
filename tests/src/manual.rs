//! The commands in the manual, so that tests run what users read.

use crate::checkout;

/// The fenced blocks between a heading and the next.
#[track_caller]
pub fn code_blocks(page: &str, heading: &str) -> Vec<String> {
    let text = std::fs::read_to_string(checkout().join(page)).expect("the page exists");
    let (_, rest) = text.split_once(&format!("# {heading}\n")).expect("the page has the heading");
    let section = rest.split("\n##").next().unwrap_or_default();
    let blocks = section.split("```").skip(1).step_by(2);
    blocks.filter_map(|block| Some(block.split_once('\n')?.1.to_owned())).collect()
}
