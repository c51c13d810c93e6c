//! Where in the emitted project another tool is to run, and how that project is compiled.

use super::shell::quoted;
use bt_jvm::Setup;
use bt_stream::{
    Result, Stream,
    records::{Emission, Launcher, Module, Project, Test},
};
use std::path::{Path, PathBuf};

pub struct Place {
    root: PathBuf,
    build: String,
    build_args: Vec<String>,
    /// The tools take one module. It is that of the first failing test, or else of the first test.
    pub module: Module,
    pub has_other_modules: bool,
    /// The framework of its tests, if that is not JUnit.
    pub other_framework: Option<&'static str>,
}

impl Place {
    pub fn of(stream: &Stream, build_args: &[String]) -> Result<Option<Place>> {
        let project: Project = stream.require("bt-instrument")?;
        let tests: Vec<Test> = stream.all()?;
        let failing = tests.iter().find(|test| test.outcome.is_failure());
        let name = failing.or(tests.first()).and_then(|test| test.id.parts().module);
        let setup = Setup::of(&project);
        let tested =
            Vec::from_iter(project.modules.iter().filter(|it| setup.framework(it).is_some()));
        let module = tested.iter().find(|it| Some(it.name.as_str()) == name).or(tested.first());
        let root = stream.require::<Emission>("bt-emit")?.dir;
        Ok(module.map(|module| Place {
            root,
            build: project.build.clone(),
            build_args: build_args.to_vec(),
            module: (*module).clone(),
            has_other_modules: tested.len() > 1,
            other_framework: setup
                .framework(module)
                .filter(|it| it.launcher.is_none())
                .map(|it| it.title),
        }))
    }

    pub fn is_maven(&self) -> bool {
        self.build == "maven"
    }

    pub fn is_gradle(&self) -> bool {
        self.build == "gradle"
    }

    pub fn is_on_platform(&self) -> bool {
        self.module.run.launcher == Some(Launcher::Platform)
    }

    pub fn has_space(&self) -> bool {
        self.working_dir().to_string_lossy().contains(char::is_whitespace)
    }

    /// The folder for downloads and reports, which the build's `clean` removes.
    pub fn scratch(&self) -> &'static str {
        if self.is_gradle() { "build" } else { "target" }
    }

    /// The steps that enter the project and compile it. Without a build tool, they only enter it.
    pub fn compile(&self) -> Vec<String> {
        let mut steps = vec![cd(&self.root)];
        let has = |wrapper: &str| self.root.join(wrapper).is_file();
        if self.is_maven() {
            steps.push(self.maven("-q test-compile"));
        } else if self.is_gradle() {
            let gradle = if has("gradlew") { "./gradlew" } else { "gradle" };
            steps.push(self.with_build_args(&format!("{gradle} -q testClasses")));
        }
        if self.working_dir() != self.root {
            steps.push(cd(&self.working_dir()));
        }
        steps
    }

    pub fn enter(&self) -> String {
        cd(&self.root)
    }

    pub fn maven(&self, goals: &str) -> String {
        self.with_build_args(&format!("mvn -B {goals}"))
    }

    /// Paths of the project as one word, for use after `compile`.
    pub fn path_list<'p>(&self, paths: impl IntoIterator<Item = &'p String>) -> String {
        let here = self.working_dir();
        let shortened = paths.into_iter().map(|path| {
            let whole = self.root.join(path);
            match whole.strip_prefix(&here).map(Path::to_string_lossy) {
                Ok(inner) if inner.is_empty() || inner.starts_with(['-', '@']) => {
                    format!("./{inner}")
                }
                Ok(inner) => inner.into_owned(),
                Err(_) => whole.to_string_lossy().into_owned(),
            }
        });
        quoted(Vec::from_iter(shortened).join(":"))
    }

    fn working_dir(&self) -> PathBuf {
        self.root.join(&self.module.run.working_dir).components().collect()
    }

    fn with_build_args(&self, command: &str) -> String {
        self.build_args.iter().fold(command.to_owned(), |line, arg| line + " " + &quoted(arg))
    }
}

fn cd(dir: &Path) -> String {
    format!("cd {}", quoted(dir.to_string_lossy()))
}
