//! What bt-locate and bt-repair found. Only the fields that a report shows are read.

use crate::words::one_line;
use bt_stream::{Record, Result, Stream};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The rest of a ranking is in the stream.
const MOST_SUSPECTS: usize = 20;

pub(crate) struct Findings {
    /// The top of the latest ranking.
    pub suspects: Vec<Suspect>,
    /// The latest search for a patch.
    pub repair: Option<Repair>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub(crate) struct Suspect {
    pub rank: usize,
    tied: usize,
    pub score: f64,
    pub file: String,
    pub line: usize,
    pub code: String,
    #[serde(default)]
    pub reasons: Vec<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub(crate) struct Repair {
    patch: Option<Patch>,
    assessment: Option<Assessment>,
    pub reason: Option<String>,
    #[serde(default)]
    runners_up: Vec<Repair>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub(crate) struct Patch {
    pub file: String,
    pub line: usize,
    pub diff: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
struct Assessment {
    confidence: String,
    doubts: Vec<String>,
}

impl Record for Suspect {
    const TYPE: &'static str = "suspicion";
}

impl Record for Repair {
    const TYPE: &'static str = "repair";
}

impl Findings {
    /// Of two suites, the refactored one is written last.
    pub fn of(stream: &Stream) -> Result<Findings> {
        let mut suspects: Vec<Suspect> = stream.all()?;
        // A ranking starts with as many statements of rank 1 as each of them says are tied.
        let last_first = suspects.iter().rposition(|one| one.rank == 1);
        let start =
            last_first.map_or(0, |last| (last + 1).saturating_sub(suspects[last].tied.max(1)));
        suspects.drain(..start);
        suspects.truncate(MOST_SUSPECTS);
        Ok(Findings { suspects, repair: stream.last()? })
    }

    /// The patch and then the runners-up, each with a sentence on how far to trust it.
    pub fn patches(&self) -> Vec<(&Patch, String)> {
        let offered = self.repair.iter().map(|repair| ("Patch", repair));
        let others =
            self.repair.iter().flat_map(|repair| &repair.runners_up).map(|one| ("Runner-up", one));
        let described =
            offered.chain(others).filter_map(|(role, Repair { patch, assessment, .. })| {
                let words = assessment.as_ref().map_or(
                    role.to_owned(),
                    |Assessment { confidence, doubts }| {
                        let doubts: String =
                            doubts.iter().map(|doubt| format!("; {doubt}")).collect();
                        format!("{role}, with {confidence} confidence{doubts}")
                    },
                );
                Some((patch.as_ref()?, one_line(words)))
            });
        described.collect()
    }

    pub fn files(&self) -> impl Iterator<Item = &String> {
        let patched = self.patches().into_iter().map(|(patch, _)| &patch.file);
        self.suspects.iter().map(|suspect| &suspect.file).chain(patched)
    }
}
