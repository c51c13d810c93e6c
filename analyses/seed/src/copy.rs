//! One faulty copy: `project`, and `fault.json` to say what is wrong with it and how to build it.

use crate::{Fault, reach::Reach};
use bt_host::{copy_tree, inside, write_file};
use bt_lab::{Subject, main_source};
use bt_mutation::mutated_source;
use bt_stream::{
    IoContext, Result,
    records::{Method, Module},
};
use std::{collections::BTreeSet, fs, path::Path};

pub struct Healthy<'h> {
    pub subject: &'h Subject<'h>,
    pub module: &'h Module,
    /// A copy of the project with its classes.
    pub compiled: &'h Path,
    pub methods: Vec<Method>,
}

impl Healthy<'_> {
    pub fn lay_out(&self, fault: &Fault, reach: &Reach, dir: &Path) -> Result<()> {
        let Healthy { subject, module, compiled, .. } = self;
        let (mutant, root) = (&fault.mutant, dir.join("project"));
        let classes: Vec<&String> =
            reach.classes(fault.statement).map(|(class, _)| class).collect();
        let mut tests: Vec<_> = subject.tests.iter().map(|traced| &traced.test).collect();
        tests.retain(|test| classes.iter().any(|class| *class == test.entry_class()));
        let ids: BTreeSet<_> = tests.iter().filter_map(|test| test.method.as_ref()).collect();
        let executed = reach.classes(fault.statement).flat_map(|(_, executed)| executed);
        let mut files: BTreeSet<&str> =
            executed.map(|number| reach.statements[*number].file).collect();
        files.extend(
            self.methods.iter().filter(|one| ids.contains(&one.id)).map(|one| one.file.as_str()),
        );
        for file in files {
            let from = inside(compiled, file)?;
            write_file(&inside(&root, file)?, &fs::read(&from).doing("read", &from)?)?;
        }
        write_file(&inside(&root, &mutant.file)?, &mutated_source(&subject.project, mutant)?)?;
        // As resources, they share a class loader with what is compiled, and give way to it.
        for (set, folder) in
            [(&module.main, "src/main/resources"), (&module.test, "src/test/resources")]
        {
            copy_tree(&inside(compiled, &set.output)?, &root.join(folder), &|_| true)?;
        }
        let libraries = module.run.classpath.iter().filter(|entry| Path::new(entry).is_absolute());
        let libraries: Vec<&str> = libraries.map(String::as_str).collect();
        let mut flags = vec![
            format!("--classpath={}", libraries.join(":")),
            format!("--encoding={}", module.main.encoding),
        ];
        let level = module
            .main
            .javac
            .iter()
            .skip_while(|option| !["--release", "-source"].contains(&option.as_str()));
        flags.extend(
            level
                .skip(1)
                .take(1)
                .map(|level| format!("--release={}", level.trim_start_matches("1."))),
        );
        flags.extend(module.run.jvm.iter().map(|option| format!("--jvm-arg={option}")));
        flags.extend(
            classes.iter().map(|class| format!("--include-tests={}.java", class.replace('.', "/"))),
        );
        let source = main_source(&subject.project, &mutant.file)?;
        let passing = subject.tests.iter().filter(|one| one.passes() && tests.contains(&&one.test));
        let about = serde_json::json!({
            "id": mutant.id,
            "operator": mutant.operator,
            "in_condition": fault.in_condition,
            "file": mutant.file,
            "line": mutant.line,
            "healthy_line": source.written().lines().nth(mutant.line - 1),
            "passing": passing.map(|one| &one.test.id).collect::<Vec<_>>(),
            "flags": flags,
        });
        write_file(&dir.join("fault.json"), about.to_string().as_bytes())
    }
}
