//! The probed sources in the work folder, and the table of their probes.

use crate::Numbering;
use bt_host::{Scratch, write_file};
use bt_stream::{
    Error, Fingerprint, IoContext, Result, Stream,
    records::{ElementId, MethodId, Probing, Project, SiteId, Value},
};
use serde::{Deserialize, Serialize};
use std::{
    collections::{BTreeMap, HashMap},
    fs::{self, File},
    path::{Path, PathBuf},
};

const TABLE: &str = "table.json";
/// The number of slots of each element. `Slots.java` reads it, and [`FILES`] beside it.
const SLOT_COUNTS: &str = "slots.txt";
/// The [`Numbering`]. Folders whose probes count through the whole project have none.
const FILES: &str = "files.txt";

/// The probed copies of a test source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    Plain,
    /// Its tests carry on after a failed constituent.
    KeepGoing,
}

impl Variant {
    /// Where this copy of a source file lies in the probed folder.
    pub fn path(self, source: &str) -> String {
        match self {
            Variant::Plain => format!("plain/{source}"),
            Variant::KeepGoing => format!("keep-going/{source}"),
        }
    }
}

/// What the numbers in probes stand for.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Table {
    /// Each value of each element has a slot; they are numbered in this order.
    pub elements: Vec<(ElementId, Vec<Value>)>,
    pub sites: Vec<SiteId>,
    pub methods: Vec<MethodId>,
    /// The probed copies, by their [`Variant::path`].
    pub files: BTreeMap<String, Fingerprint>,
}

impl Table {
    /// Moves the probed copies and this table to a folder named after their content, which
    /// therefore never changes under a run that is using it. Returns the name.
    pub fn save_numbered(
        &self,
        numbering: &Numbering,
        staging: Scratch,
        work: &Path,
    ) -> Result<String> {
        write_file(&staging.path().join(FILES), numbering.text().as_bytes())?;
        let json = serde_json::to_vec(self)
            .map_err(|error| Error::input(format!("cannot save the probes: {error}")))?;
        let counts: String =
            self.elements.iter().map(|(_, values)| format!("{}\n", values.len())).collect();
        write_file(&staging.path().join(TABLE), &json)?;
        write_file(&staging.path().join(SLOT_COUNTS), counts.as_bytes())?;
        let name = format!("probed-{}", Fingerprint::of(&json));
        let turn = File::open(work).doing("open", work)?;
        turn.lock().doing("lock", work)?;
        if !work.join(&name).exists() {
            staging.publish(&work.join(&name))?;
        }
        Ok(name)
    }
}

/// The probed sources of one bt-instrument run.
pub struct Probes {
    dir: PathBuf,
    variant: Variant,
    pub(crate) table: Table,
    pub(crate) numbering: Numbering,
    /// For each slot, its element and its value, as indexes into the table.
    pub(crate) slots: Vec<(usize, usize)>,
}

impl Probes {
    pub fn load(stream: &Stream) -> Result<Probes> {
        let project: Project = stream.require("bt-instrument")?;
        let probing: Probing = stream.require("bt-instrument")?;
        let dir = bt_host::inside(&project.work, &probing.folder)?;
        let table: Table = fs::read(dir.join(TABLE))
            .ok()
            .and_then(|json| serde_json::from_slice(&json).ok())
            .ok_or_else(|| {
                Error::input(format!(
                    "the work folder {} is gone or damaged; run bt-instrument again",
                    dir.display()
                ))
            })?;
        let numbered = table.elements.iter().enumerate();
        let slots = numbered
            .flat_map(|(element, (_, values))| (0..values.len()).map(move |value| (element, value)))
            .collect();
        let numbering = Numbering::parse(&fs::read_to_string(dir.join(FILES)).unwrap_or_default());
        Ok(Probes { dir, variant: Variant::Plain, table, numbering, slots })
    }

    /// The probed copy of a source file, if it has one. It has the same encoding and lines.
    pub fn source(&self, path: &str) -> Option<PathBuf> {
        let copy = [self.variant, Variant::Plain].into_iter().map(|variant| variant.path(path));
        copy.into_iter()
            .find(|copy| self.table.files.contains_key(copy))
            .map(|copy| self.dir.join(copy))
    }

    /// The values of each element. One whose values are not known beforehand has a single empty one.
    pub fn values(&self) -> HashMap<&ElementId, &[Value]> {
        self.table.elements.iter().map(|(element, values)| (element, &values[..])).collect()
    }

    /// Chooses the copies that [`Probes::source`] gives.
    pub fn with_variant(self, variant: Variant) -> Probes {
        Probes { variant, ..self }
    }

    /// The options that a JVM needs to record anything.
    pub fn jvm_options(&self) -> Vec<String> {
        vec![format!("-Dbt.slots={}", self.dir.join(SLOT_COUNTS).display())]
    }
}
