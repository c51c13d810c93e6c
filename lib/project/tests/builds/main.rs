//! Models real projects, and then compiles and runs them from the record alone.

mod folders;
mod gradle;
mod maven;
mod plain;
mod subjects;

use bt_jvm::{Changes, Compiler, Jdk, RunOptions, Sandbox, Shard, SuiteOptions, run_suite};
use bt_project::{Options, model};
use bt_stream::{Error, Exit, records::Project};
use clap::Parser;
use std::{
    fmt::Debug,
    fs,
    path::{Path, PathBuf},
    time::Duration,
};
use tempfile::TempDir;
use walkdir::WalkDir;

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    options: Options,
}

fn options(flags: &[&str]) -> Options {
    Flags::parse_from(["bt"].iter().chain(flags)).options
}

/// A user's folder, whose path has a space in it.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::Builder::new().prefix("my project").tempdir().unwrap());
        files.iter().for_each(|(path, text)| folder.write(path, text));
        folder
    }

    fn fixture(name: &str) -> Folder {
        let folder = Folder::with(&[]);
        let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures");
        bt_host::copy_tree(&fixtures.join(name), folder.path(), &|_| true).unwrap();
        folder
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, path: &str, text: &str) {
        bt_host::write_file(&self.path().join(path), text.as_bytes()).unwrap();
    }

    fn model(&self, flags: &[&str]) -> Project {
        model(self.path(), &options(flags)).unwrap_or_else(|error| panic!("{error}"))
    }
}

fn files(dir: &Path) -> Vec<String> {
    let entries = WalkDir::new(dir).sort_by_file_name().into_iter().flatten();
    let files = entries.filter(|entry| entry.file_type().is_file());
    files.map(|file| file.path().strip_prefix(dir).unwrap().display().to_string()).collect()
}

fn contents(dir: &Path) -> Vec<(String, Vec<u8>)> {
    files(dir).into_iter().map(|file| (file.clone(), fs::read(dir.join(file)).unwrap())).collect()
}

fn assert_has_no_classes(project: &Project) {
    let mut classes = files(&project.copy());
    classes.retain(|file| file.ends_with(".class"));
    assert_eq!(classes, [""; 0]);
}

/// Each test's class and outcome, with the reason if it failed.
fn outcomes(project: &Project) -> Vec<String> {
    let (jdk, sandbox) = (Jdk::find().unwrap(), Sandbox::new(project).unwrap());
    let mut compiler = Compiler::start(&jdk, &sandbox, None).unwrap();
    compiler.compile(&Changes::default()).unwrap().unwrap();
    let options = SuiteOptions {
        run: RunOptions::default(),
        jobs: 1,
        shard: Shard::WHOLE,
        timeout: Duration::from_secs(300),
    };
    let tests = run_suite(&jdk, &sandbox, &options).unwrap().tests.into_iter().map(|it| it.test);
    let mut lines: Vec<_> = tests
        .map(|it| format!("{} {:?}{}", it.class, it.outcome, it.failure.unwrap_or_default()))
        .collect();
    lines.sort();
    lines
}

#[track_caller]
fn assert_refused(result: Result<impl Debug, Error>, exit: Exit, words: &[&str]) {
    let error = result.unwrap_err();
    assert_eq!(error.exit(), exit, "{error}");
    for word in words {
        assert!(error.to_string().contains(word), "no `{word}` in: {error}");
    }
}

/// Has Maven put these artifacts, with those they depend on, into `dir`.
fn fetch(artifacts: &[&str], dir: &Path) -> PathBuf {
    let items = artifacts.iter().map(|artifact| {
        let [group, name, version] = artifact.split(':').collect::<Vec<_>>()[..] else { panic!() };
        format!("<dependency><groupId>{group}</groupId><artifactId>{name}</artifactId><version>{version}</version></dependency>")
    });
    let pom = Folder::with(&[("pom.xml", &pom(&items.collect::<String>()))]);
    let mut maven = std::process::Command::new("mvn");
    maven.current_dir(pom.path()).args(["-B", "-q", "dependency:copy-dependencies"]);
    let ran = maven.arg(format!("-DoutputDirectory={}", dir.display())).output().unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stdout));
    dir.to_owned()
}

fn pom(dependencies: &str) -> String {
    format!(
        "<project><modelVersion>4.0.0</modelVersion><groupId>a</groupId><artifactId>b</artifactId>\
         <version>1</version><dependencies>{dependencies}</dependencies></project>"
    )
}
