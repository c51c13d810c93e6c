//! The project's files, for the page that shows them.

use crate::Report;
use bt_host::{inside, note};
use bt_java::Source;
use bt_stream::{Error, Result, stage::printable};
use std::collections::{HashMap, HashSet};

/// The printable lines of the files that hold elements or tests. The default has none.
#[derive(Default)]
pub struct Sources(HashMap<String, Vec<String>>);

impl Sources {
    /// Refuses a project that has changed, and gives nothing for one that is not on this machine.
    pub fn read(report: &Report) -> Result<Sources> {
        let mut sources = Sources::default();
        let Some(project) = &report.project else { return Ok(sources) };
        if !project.root.is_dir() {
            let root = project.root.display();
            note(format_args!("bt report: {root} is not there, so the page shows no sources"));
            return Ok(sources);
        }
        bt_project::check_fresh(project)
            .map_err(|error| Error::input(format!("{error}, or give --no-sources")))?;
        let main =
            report.elements.iter().map(|element| &element.file).chain(report.findings.files());
        let wanted: HashSet<_> = main.chain(report.methods.values().map(|it| &it.file)).collect();
        for set in project.modules.iter().flat_map(|module| [&module.main, &module.test]) {
            for file in set.written().filter(|file| wanted.contains(&file.path)) {
                let source = Source::read(&inside(&project.root, &file.path)?, &set.encoding)?;
                // Java also ends a line at a lone carriage return.
                let text = source.written().replace("\r\n", "\n").replace('\r', "\n");
                sources.0.insert(file.path.clone(), text.lines().map(printable).collect());
            }
        }
        Ok(sources)
    }

    pub(crate) fn lines(&self, file: &str) -> &[String] {
        self.0.get(file).map_or(&[], Vec::as_slice)
    }
}
