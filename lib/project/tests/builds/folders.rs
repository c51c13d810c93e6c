//! Freshness, copies and work folders, on a project that needs no build tool and is never compiled.

use crate::*;
use bt_project::{adopt, check_fresh, copy_sources};
use std::thread;

const CART: &str = "src/main/java/shop/target/Cart.java";
const TEST: &str = "src/test/java/shop/CartTest.java";
const DATA: &str = "src/test/resources/empty.jsonl";
const JUNIT: &str = "lib/junit/framework/TestCase.class";

fn shop() -> Folder {
    Folder::with(&[(CART, "class Cart {}"), (TEST, "class CartTest {}"), (DATA, ""), (JUNIT, "")])
}

fn model_of(folder: &Folder, flags: &[&str]) -> Project {
    folder.model(&[flags, &[&format!("--classpath={}/lib", folder.path().display())]].concat())
}

fn litter(folder: &Folder) {
    folder.write("a.jsonl", "");
    folder.write("streams/saved", "{\"type\":\"stream\",\"version\":1}\n");
    folder.write("refactored/.bt-emitted", "");
    folder.write("refactored/src/main/java/Cart.java", "class Cart {}");
    folder.write(".bt-scratch-1/files/a", "");
    folder.write("target/classes/Cart.class", "");
    folder.write(".git/config", "");
}

#[test]
fn a_stale_record_names_the_file_without_the_work_folder() {
    let stale = |change: &dyn Fn(&Folder), words: &str| {
        let folder = shop();
        let project = Project { work: "/gone".into(), ..model_of(&folder, &[]) };
        check_fresh(&project).unwrap();
        change(&folder);
        assert_refused(check_fresh(&project), Exit::Input, &["stale", words, "run bt-instrument"]);
    };
    stale(&|it| it.write(CART, "class Cart { }"), &format!("{CART} has changed"));
    stale(&|it| fs::remove_file(it.path().join(TEST)).unwrap(), &format!("{TEST} was removed"));
    stale(&|it| it.write("src/main/java/New.java", ""), "src/main/java/New.java was added");
    stale(&|it| it.write(DATA, "{}"), "src have changed");
    stale(&|it| fs::remove_dir_all(it.path()).unwrap(), "moved or removed");
}

#[test]
fn stray_files_change_neither_the_record_nor_its_freshness() {
    let folder = shop();
    let project = model_of(&folder, &[]);
    fs::write(project.copy().join("built-once"), "").unwrap();
    litter(&folder);
    folder.write("run.log", "tests may read this");

    check_fresh(&project).unwrap();
    assert_eq!(model_of(&folder, &[]), project);
    assert_eq!(
        files(&project.copy()),
        ["built-once", JUNIT, "run.log", CART, TEST, DATA, "target/test-classes/empty.jsonl"]
    );
    folder.write(CART, "class Cart { }");
    assert_ne!(model_of(&folder, &[]).work, project.work);
}

#[test]
fn sources_can_be_copied_to_a_folder_inside_the_project() {
    let folder = shop();
    let project = model_of(&folder, &[]);
    litter(&folder);
    let copied = |project: &Project, name: &str| {
        copy_sources(project, &folder.path().join(name)).unwrap();
        let copied = files(&folder.path().join(name));
        fs::remove_dir_all(folder.path().join(name)).unwrap();
        copied
    };
    let without_work = Project { work: "/gone".into(), ..project.clone() };
    assert_eq!(copied(&without_work, "out/new"), [JUNIT, CART, TEST, DATA]);
    folder.write("reports/summary.html", "");
    assert_eq!(copied(&project, "out/new"), [JUNIT, CART, TEST, DATA]);
}

#[test]
fn an_emitted_copy_is_built_anew_only_if_more_than_sources_differ() {
    let (folder, emitted) = (shop(), Folder::with(&[(".bt-emitted", "")]));
    let project = model_of(&folder, &["--jvm-arg=-Xss2m"]);
    fs::write(project.copy().join("built-once"), "").unwrap();
    copy_sources(&project, emitted.path()).unwrap();
    fs::remove_file(emitted.path().join(TEST)).unwrap();
    emitted.write("src/test/java/Added.java", "class Added {}");
    emitted.write(CART, "class Cart { int edited; }");
    let before = contents(emitted.path());

    let (adopted, scratch) = adopt(&project, emitted.path()).unwrap();
    assert_eq!(
        (&adopted.root, &*adopted.work),
        (&emitted.path().canonicalize().unwrap(), scratch.path())
    );
    let tests: Vec<_> = adopted.modules[0].test.sources.iter().map(|it| &*it.path).collect();
    assert_eq!(tests, ["src/test/java/Added.java"]);
    assert_eq!(fs::read(adopted.copy().join(CART)).unwrap(), b"class Cart { int edited; }");
    assert!(adopted.copy().join("built-once").exists());
    assert!(project.copy().join(TEST).exists() && contents(emitted.path()) == before);
    check_fresh(&adopted).unwrap();

    emitted.write(DATA, "{}");
    let (rebuilt, _scratch) = adopt(&project, emitted.path()).unwrap();
    assert_eq!(fs::read(rebuilt.copy().join("target/test-classes/empty.jsonl")).unwrap(), b"{}");
    assert_eq!(rebuilt.modules[0].run, project.modules[0].run);

    fs::remove_dir_all(&project.work).unwrap();
    let words = ["is gone", "run bt-instrument"];
    assert_refused(adopt(&project, emitted.path()).map(drop), Exit::Input, &words);
}

#[test]
fn an_unfinished_work_folder_is_built_again_and_only_once() {
    let folder = shop();
    let project = model_of(&folder, &[]);
    fs::remove_file(project.work.join("model.json")).unwrap();
    fs::remove_file(project.copy().join(CART)).unwrap();
    thread::scope(|threads| {
        for _ in 0..4 {
            threads.spawn(|| {
                assert_eq!(model_of(&folder, &[]), project);
                assert!(project.copy().join(CART).exists());
            });
        }
    });
}

#[test]
fn a_model_whose_library_has_vanished_is_not_reused() {
    let (folder, libraries) = (shop(), Folder::with(&[("junit-platform-launcher-1.jar", "")]));
    let engine = libraries.path().join("junit-platform-engine-1.jar");
    libraries.write("junit-platform-engine-1.jar/org/junit/platform/engine/TestEngine.class", "");
    let flag = format!("--classpath={}", engine.display());
    let project = folder.model(&[&flag]);
    let launcher = project.modules[0].run.classpath.last().unwrap();
    assert_eq!(Path::new(launcher).parent(), Some(libraries.path()));

    fs::remove_file(launcher).unwrap();
    fs::write(project.copy().join("built-once"), "").unwrap();
    libraries.write("junit-platform-engine-1.jar/org/junit/platform/launcher/Launcher.class", "");
    assert!(!folder.model(&[&flag]).copy().join("built-once").exists());
}
