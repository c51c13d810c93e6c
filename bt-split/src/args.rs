//! The command line.

use bt_stream::records::{Depth, SplitStrategy};

pub const MAX_FRAGMENTS: usize = 1000;

/// Choose where to cut each test so that its fragments are pure.
#[derive(clap::Parser, Clone, Debug)]
#[command(
    name = "bt-split",
    after_help = "Examples:\n  bt-split --strategy lean < signatures.jsonl\n  bt-split --strategy minimal --depth nested < signatures.jsonl"
)]
#[non_exhaustive]
pub struct Options {
    /// How to choose the cuts
    #[arg(long, default_value = "minimal")]
    pub strategy: SplitStrategy,
    /// Where cuts may go
    #[arg(long, default_value = "top")]
    pub depth: Depth,
    /// Make no nested cut that would give a test more fragments than this
    #[arg(long, value_name = "N", default_value_t = MAX_FRAGMENTS)]
    pub max_fragments: usize,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            strategy: SplitStrategy::Minimal,
            depth: Depth::Top,
            max_fragments: MAX_FRAGMENTS,
        }
    }
}
