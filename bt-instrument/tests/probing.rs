//! The records and probed copies of a project that is modelled by hand, which needs no JVM.

use bt_stream::{
    Fingerprint, Stream,
    records::{
        DomainElement, Method, Module, Notice, NoticeKind, Probing, Project, SourceFile, SourceSet,
    },
};
use std::{fs, path::Path};

const MAIN: &str = "class Sign {
    int of(int n) {
        if (n < 0) return -1;
        else if (n > 0) return 1;
        try { return 0; } catch (RuntimeException e) { throw e; }
    }
}";
const TEST: &str = "class SignTest {
    @Test void both() {
        Sign sign = new Sign();
        assertEquals(1,
            sign.of(5));
    }
    private void helper() {}
}";

fn probed(work: &Path, main: &str) -> Stream {
    fs::create_dir_all(work.join("project")).unwrap();
    let set = |path: &str, text: &str| {
        fs::write(work.join("project").join(path), text).unwrap();
        let file =
            SourceFile { path: path.into(), fingerprint: Fingerprint::of(b""), generated: false };
        SourceSet { sources: vec![file], encoding: "UTF-8".into(), ..SourceSet::default() }
    };
    let mut sources = set("Sign.java", main);
    sources
        .sources
        .extend(set("Zero.java", "class Zero { { if (hashCode() > 0) toString(); } }").sources);
    let module = Module { main: sources, test: set("SignTest.java", TEST), ..Module::default() };
    let project = Project {
        root: work.join("project"),
        work: work.into(),
        build: "plain".into(),
        fingerprint: Fingerprint::of(b""),
        inputs: Default::default(),
        modules: vec![module],
    };
    Stream::collect(|out| bt_tracing::ProbeRequest::default().probe(&project, out)).unwrap()
}

#[test]
fn each_else_if_is_an_element_and_each_statement_of_a_test_a_constituent() {
    let work = tempfile::tempdir().unwrap();
    let stream = probed(work.path(), MAIN);
    let elements = stream
        .all::<DomainElement>()
        .unwrap()
        .into_iter()
        .map(|it| format!("{} {}", it.domain, it.id));
    assert_eq!(
        Vec::from_iter(elements),
        ["if Sign.java:3:9", "if Sign.java:4:14", "try Sign.java:5:9", "if Zero.java:1:16"]
    );
    let [method] = &stream.all::<Method>().unwrap()[..] else {
        panic!("only one method is a test")
    };
    let constituents = method.constituents.iter().map(|it| (it.line, it.end_line, it.asserts));
    assert_eq!(Vec::from_iter(constituents), [(3, 3, false), (4, 5, true)]);
}

#[test]
fn a_probed_copy_keeps_its_line_numbers() {
    let work = tempfile::tempdir().unwrap();
    let probing: Probing = probed(work.path(), MAIN).require("bt-instrument").unwrap();
    let variants = fs::read_dir(work.path().join(probing.folder)).unwrap();
    let copy = variants
        .flatten()
        .find_map(|it| fs::read_to_string(it.path().join("Sign.java")).ok())
        .unwrap();
    let probes = Vec::from_iter(copy.lines().map(|line| line.contains("btprobe.Probe")));
    assert_eq!(probes, [false, false, true, true, true, false, false]);
}

#[test]
fn a_file_that_does_not_parse_gets_a_notice_and_stops_nothing() {
    let work = tempfile::tempdir().unwrap();
    let stream = probed(work.path(), "class Sign { int of( }");
    let notice: Notice = stream.require("bt-instrument").unwrap();
    assert_eq!((notice.kind, notice.subject.as_str()), (NoticeKind::Unprobed, "Sign.java"));
    assert!(stream.has::<Method>());
    assert_eq!(stream.all::<DomainElement>().unwrap().len(), 1);
}

#[test]
fn an_edit_to_one_file_leaves_the_copies_of_the_others_as_they_were() {
    let copies = |main: &str| {
        let work = tempfile::tempdir().unwrap();
        let probing: Probing = probed(work.path(), main).require("bt-instrument").unwrap();
        let folder = work.path().join(probing.folder).join("plain");
        ["Sign.java", "Zero.java"].map(|name| fs::read_to_string(folder.join(name)).unwrap())
    };
    let [before, after] = [MAIN, &MAIN.replace("try {", "if (n == 0) n++; try {")].map(copies);
    assert_ne!(before[0], after[0]);
    assert_eq!(before[1], after[1]);
}
