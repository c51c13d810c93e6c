use crate::*;
use bt_project::{adopt, copy_sources};
use bt_stream::records::Launcher::{Junit3, Junit4, Platform};
use std::process::Command;

#[test]
fn a_reactor_is_built_and_run_as_its_poms_say() {
    let folder = Folder::fixture("configured_reactor");
    folder.write("core/target/classes/Old.class", "from the user's last build");
    let before = contents(folder.path());
    let project = folder.model(&[
        "--build-arg=-Ploud",
        "--build-arg=-Dgiven=by Maven",
        "--jvm-arg=-Dflagged=by flag",
    ]);

    let launchers: Vec<_> = project.modules.iter().map(|it| (&*it.name, it.run.launcher)).collect();
    assert_eq!(
        launchers,
        [
            ("core", Some(Junit4)),
            ("legacy", Some(Junit3)),
            ("testng", None),
            ("app", Some(Platform))
        ]
    );
    let core = &project.modules[0];
    let sources: Vec<_> = core.main.sources.iter().map(|it| (&*it.path, it.generated)).collect();
    assert_eq!(
        sources,
        [
            ("core/src/main/java/core/target/Goal.java", false),
            ("core/src/main/java/module-info.java", false),
            ("core/target/generated-sources/templates/core/Version.java", true),
        ]
    );
    assert_eq!(core.main.roots, ["core/src/main/java"]);
    assert_eq!(core.main.javac, ["--release", "11", "-g", "-parameters"]);
    assert!(core.run.fork_per_class);
    let modules = serde_json::to_string(&project.modules).unwrap();
    assert!(!modules.contains(project.work.to_str().unwrap()), "{modules}");
    assert_has_no_classes(&project);
    assert_eq!(
        outcomes(&project),
        [
            "ForeignTest Passed",
            "LegacyTest Passed",
            "app.AppCheck Passed",
            "app.OldCheck Passed",
            "core.CoreTest Passed"
        ]
    );
    assert!(contents(folder.path()) == before, "the user's folder has changed");

    // The compiler's excludes hold for sources that are added later, too.
    let emitted = Folder::with(&[]);
    copy_sources(&project, emitted.path()).unwrap();
    emitted.write("core/src/main/java/core/more/Unfinished.java", "not Java");
    assert_eq!(adopt(&project, emitted.path()).unwrap().0.modules, project.modules);
}

#[test]
fn plugins_get_the_classes_and_the_commit_that_they_need() {
    let folder = Folder::fixture("generator_needs_classes");
    let git = |arguments: &[&str]| {
        let mut git = Command::new("git");
        git.current_dir(folder.path()).args(["-c", "user.name=a", "-c", "user.email=a@b.example"]);
        String::from_utf8(git.args(arguments).output().unwrap().stdout).unwrap()
    };
    git(&["init"]);
    git(&["commit", "--allow-empty", "--no-gpg-sign", "--message=Begin"]);
    let before = contents(folder.path());
    let project = folder.model(&[]);

    assert_has_no_classes(&project);
    let stamp = fs::read_to_string(project.copy().join("target/commit.txt")).unwrap();
    assert_eq!(stamp, git(&["rev-parse", "HEAD"]));
    assert_eq!(outcomes(&project), ["OldTableTest Passed", "TableTest Passed"]);
    assert!(contents(folder.path()) == before, "the user's folder has changed");
}

#[test]
fn a_broken_pom_is_named_where_the_user_keeps_it() {
    let folder = Folder::with(&[("pom.xml", "<project>\n<oops></project>")]);
    let pom = format!("{}/pom.xml", folder.path().canonicalize().unwrap().display());
    let words = [&*pom, "line 2", "mvn test-compile"];
    assert_refused(model(folder.path(), &Options::default()), Exit::Project, &words);
}

#[test]
fn a_dependency_that_cannot_be_resolved_is_named() {
    let absent = "<dependency><groupId>a</groupId><artifactId>absent</artifactId><version>1</version></dependency>";
    let folder = Folder::with(&[("pom.xml", &pom(absent))]);
    let result = model(folder.path(), &options(&["--build-arg=--offline"]));
    assert_refused(result, Exit::Project, &["a:absent:jar:1", "--build-arg"]);
}
