//! Reading the mutants that PIT writes with its `EXPORT` feature.

use bt_stream::{
    Error, IoContext, Result,
    records::{Mutant, MutantClass, Project},
};
use std::{fs, path::Path};
use walkdir::WalkDir;

const DETAILS: &str = "details.txt";

/// Each mutant is a numbered folder with the class and a description.
pub fn exported_by_pit(project: &Project, export: &Path) -> Result<Vec<Mutant>> {
    let export = export.canonicalize().doing("read", export)?;
    let files = WalkDir::new(&export).sort_by_file_name().into_iter().flatten();
    let described =
        files.filter(|file| file.file_name() == DETAILS).map(|file| read(project, file.path()));
    let mutants = described.collect::<Result<Vec<_>>>()?;
    if mutants.is_empty() {
        return Err(Error::input(format!(
            "{} holds no mutants; run PIT with -Dfeatures=+EXPORT, and name target/pit-reports/export",
            export.display()
        )));
    }
    Ok(mutants)
}

fn read(project: &Project, path: &Path) -> Result<Mutant> {
    let details = fs::read_to_string(path).doing("read", path)?;
    let refuse = |cause: String| {
        Error::input(format!(
            "{}: {cause}; export PIT's mutants of this project again",
            path.display()
        ))
    };
    let field = |name: &str, end: &str| {
        let value =
            details.split_once(&format!("{name}=")).and_then(|(_, rest)| rest.split_once(end));
        value.map(|(value, _)| value).ok_or_else(|| refuse(format!("there is no `{name}`")))
    };
    let class = field("clazz", ",")?;
    let package = class
        .rsplit_once('.')
        .map_or(String::new(), |(package, _)| package.replace('.', "/") + "/");
    let source = package + field("filename", ",")?;
    let mut sources = project.modules.iter().flat_map(|module| &module.main.sources);
    let file = sources.find(|file| Path::new(&file.path).ends_with(&source));
    let folder = path.parent().unwrap_or(path);
    Ok(Mutant {
        id: format!("pit:{class}:{}", folder.file_name().unwrap_or_default().display()),
        file: file.ok_or_else(|| refuse(format!("the main code has no {source}")))?.path.clone(),
        line: field("lineNumber", ",")?
            .parse()
            .map_err(|_| refuse("the line is no number".to_owned()))?,
        operator: field("mutator", "]")?.rsplit('.').next().unwrap_or_default().to_owned(),
        diff: field("description", ", testsInOrder=")?.to_owned(),
        edit: None,
        class: Some(MutantClass {
            name: class.to_owned(),
            file: folder.join(format!("{class}.class")),
        }),
        result: None,
    })
}
