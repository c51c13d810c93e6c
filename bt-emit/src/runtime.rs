//! The Java that drives fragments, emitted as source under each module's test root.
//!
//! Its classes suppress "all" warnings. That quiets checkers in the user's build, such as Error
//! Prone, and means nothing to javac, whose lint they must still pass.

use crate::{changed_file::ChangedFile, layout, lombok};
use bt_host::{inside, java_sources};
use bt_java::{Source, syntax};
use bt_probes::RUNTIME_MARK;
use bt_stream::{
    Error, Result,
    records::{Module, Project},
};
use std::{collections::BTreeSet, fs};

const PACKAGE: &str = "bt.fragments";

/// A part is emitted only where it is used, since each needs its framework to compile.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Label,
    Chain,
    Junit3,
    Junit3Lifecycle,
    Junit4,
    Jupiter,
    JupiterLifecycle,
    /// Only for projects that have it already, whose origins call it.
    Factories,
}

impl Part {
    const ALL: [Part; 8] = [
        Part::Label,
        Part::Chain,
        Part::Junit3,
        Part::Junit3Lifecycle,
        Part::Junit4,
        Part::Jupiter,
        Part::JupiterLifecycle,
        Part::Factories,
    ];

    fn classes(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Part::Label => java_sources!("bt/fragments": TestFragment),
            Part::Chain => {
                java_sources!("bt/fragments": Fragments, ChainCheck, EventRelay, FragmentChain,
                    FragmentIndex, FragmentList, FragmentReport, FragmentSelection, MethodCalls,
                    ReloadedRuntime, StackTraces, SurefireExclusions, VisibleCalls)
            }
            Part::Junit3 => java_sources!("bt/fragments": FragmentResult, TestCaseReport),
            Part::Junit4 => {
                java_sources!("bt/fragments": FragmentRunner, FragmentDescriptions, FragmentNotifier,
                    LargeTestClass, LifecycleRunner, OriginalRunners, TestName, WithoutFragments)
            }
            Part::Junit3Lifecycle => java_sources!("bt/fragments": TestCaseLifecycle),
            Part::JupiterLifecycle => java_sources!("bt/fragments": JupiterLifecycle),
            Part::Jupiter => {
                java_sources!("bt/fragments": FragmentExtension, Engine, JupiterOrigin, JupiterReport,
                    NodeRun, StandIn)
            }
            Part::Factories => java_sources!("bt/fragments": DynamicFragments),
        }
    }
}

/// Where one module's runtime goes, and how its files look.
pub struct Runtime {
    pub package: String,
    /// A comment and a line end, or nothing.
    pub licence: String,
    dir: String,
    model: Source,
}

impl Runtime {
    /// Takes the root, the licence header, the encoding and the line ends from one test source.
    pub fn beside(project: &Project, module: &Module, test: &str) -> Result<Runtime> {
        let model = Source::read(&inside(&project.root, test)?, &module.test.encoding)?;
        let tree = bt_java::parse(&model)?;
        let first_code =
            syntax::children(tree.root_node()).first().map_or(0, |node| node.start_byte());
        let licence = model.spelling(0..first_code).trim_start_matches('\u{feff}').trim();
        let licence = if licence.is_empty() {
            String::new()
        } else {
            format!("{licence}{}", model.newline())
        };
        let own_package = bt_java::package(&tree, &model);
        let is_modular =
            module.main.module_declaration().or(module.test.module_declaration()).is_some();
        // Build tools open to JUnit only those packages of a module that hold tests.
        let package = own_package.filter(|_| is_modular).unwrap_or_else(|| PACKAGE.to_owned());
        let root =
            module.test.roots.iter().find(|root| std::path::Path::new(test).starts_with(root));
        let root = root
            .or(module.test.roots.first())
            .ok_or_else(|| Error::input(format!("{test} is under no test root")))?;
        let dir = std::path::Path::new(root)
            .join(package.replace('.', "/"))
            .to_string_lossy()
            .into_owned();
        Ok(Runtime { package, licence, dir, model })
    }
}

pub fn files(
    project: &Project,
    runtime: &Runtime,
    parts: &BTreeSet<Part>,
) -> Result<Vec<ChangedFile>> {
    let place = |own_path: &str| {
        format!("{}/{}", runtime.dir, own_path.rsplit('/').next().unwrap_or(own_path))
    };
    // The parts of a project that was refactored before must stay of one release.
    let is_present = |part: &Part| {
        let text = fs::read(project.root.join(place(part.classes()[0].0))).unwrap_or_default();
        parts.contains(&Part::Chain) && String::from_utf8_lossy(&text).contains(RUNTIME_MARK)
    };
    let file = |(own_path, text): &(&str, &str)| {
        let path = place(own_path);
        let before = fs::read(inside(&project.root, &path)?).unwrap_or_default();
        if !before.is_empty() && !String::from_utf8_lossy(&before).contains(RUNTIME_MARK) {
            return Err(Error::input(format!(
                "the project has a {path} of its own, where the fragment runtime must go; rename it"
            )));
        }
        let text = text.replacen(
            &format!("package {PACKAGE};\n"),
            &format!("package {};\n\n{RUNTIME_MARK}\n", runtime.package),
            1,
        );
        let text = runtime.licence.clone() + &layout::in_style_of(&runtime.model, &text);
        // Without its mark, UTF-16 would be read in the wrong byte order.
        let needs_mark =
            runtime.model.text().starts_with('\u{feff}') && runtime.model.encode("a").len() > 1;
        let text = if needs_mark { format!("\u{feff}{text}") } else { text };
        Ok(ChangedFile { path, before, after: runtime.model.encode(&text) })
    };
    let wanted = Part::ALL.iter().filter(|part| parts.contains(part) || is_present(part));
    let mut files: Vec<ChangedFile> =
        wanted.flat_map(|part| part.classes()).map(file).collect::<Result<_>>()?;
    if runtime.package == PACKAGE
        && parts.contains(&Part::Chain)
        && lombok::makes_fields_final(project, &runtime.dir)
    {
        let (path, after) = (place(lombok::CONFIG), lombok::NEUTRAL_CONFIG.into());
        files.push(ChangedFile { path, before: Vec::new(), after });
    }
    Ok(files)
}
