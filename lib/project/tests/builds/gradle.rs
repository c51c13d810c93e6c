use crate::*;

#[test]
fn subprojects_are_built_and_run_as_the_script_says() {
    let folder = Folder::fixture("gradle_subprojects");
    folder.write("core/build/classes/java/main/Old.class", "from the user's last build");
    let before = contents(folder.path());
    let project = folder.model(&[]);

    let names: Vec<_> = project.modules.iter().map(|module| &*module.name).collect();
    assert_eq!((&*project.build, &names[..]), ("gradle", &["core", "app"][..]));
    assert_eq!(project.modules[0].main.javac, ["--release", "11", "-parameters", "-g"]);
    assert_eq!(project.modules[0].run.launcher, None);
    assert_has_no_classes(&project);
    assert_eq!(outcomes(&project), ["app.AnyName Passed"]);
    assert!(contents(folder.path()) == before, "the user's folder has changed");
}
