use crate::*;
use std::process::Command;

#[test]
fn a_subject_is_laid_out_as_a_maven_project_and_replaces_nothing() {
    let folder = Folder::with(&[]);
    let lay_out = |name: &str| {
        let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../scripts/subject");
        Command::new(script).arg(name).arg(folder.path()).status().unwrap().code()
    };
    assert_eq!(lay_out("unknown"), Some(2));
    assert_eq!(lay_out("codec-1.9"), Some(0));
    assert_eq!(lay_out("codec-1.9"), Some(2));

    let project = folder.model(&[]);
    let module = &project.modules[0];
    assert_eq!((module.main.sources.len(), module.test.sources.len()), (56, 53));
    let rules = "target/classes/org/apache/commons/codec/language/bm/lang.txt";
    assert!(project.copy().join(rules).is_file());
}
