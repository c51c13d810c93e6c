use super::*;
use crate::{SITES, bytecode::Switches};
use std::{path::Path, process::Command};

/// What the fixture computes with each active mutant and its overlays, in a JVM that verifies them.
fn computed(
    sandbox: &Sandbox,
    schemata: &Schemata,
    runs: &[(Option<usize>, Vec<Overlay>)],
) -> Vec<String> {
    let line = |(active, overlays): &(Option<usize>, Vec<Overlay>)| {
        let own = sandbox.root().join(&sandbox.project().modules[0].main.output);
        let folders = overlays.iter().map(|overlay| &overlay.classes).chain([&own]);
        let folders: String = folders.map(|folder| format!("\t{}", folder.display())).collect();
        format!("{}{folders}\n", active.map_or(-1, |number| number as i64))
    };
    let list = sandbox.spare_path();
    fs::write(&list, runs.iter().map(line).collect::<String>()).unwrap();
    let mut java = Command::new(Jdk::find().unwrap().home().join("bin/java"));
    java.args(["-XX:TieredStopAtLevel=1", "-cp"]).arg(&schemata.runtime);
    let output = java.args([sandbox.root().join("RunEach.java"), list]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(str::to_owned).collect()
}

#[test]
fn a_mutant_in_the_schemata_computes_what_its_edit_does_and_no_mutant_changes_nothing() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/awkward_to_mutate");
    let project = bt_project::model(&root, &Default::default()).unwrap();
    let (jdk, sandbox) = (Jdk::find().unwrap(), Sandbox::new(&project).unwrap());
    let (schemata, mut compiler) = with_all_mutants(&jdk, &sandbox);
    let mutants = Vec::from_iter(schemata.mutants.iter().map(|prepared| &prepared.mutant));
    assert_eq!(BTreeSet::from_iter(mutants.iter().map(|mutant| &mutant.operator)).len(), 6);
    assert_eq!(BTreeSet::from_iter(mutants.iter().map(|mutant| &mutant.id)).len(), mutants.len());

    let variants = &schemata.variants;
    let lean = variants.specialised(0, &sandbox.spare_path()).unwrap().split_off(1);
    for file in class_files(&lean[0].classes) {
        let switches = Switches::of(fs::read(lean[0].classes.join(&file)).unwrap());
        assert_eq!(switches.numbers().count(), 0, "{}", file.display());
    }
    let mut runs = vec![(None, Vec::new()), (None, variants.switched()), (None, lean)];
    for Prepared { mutant, number, .. } in &schemata.mutants {
        let edited = replacement(&sandbox, &mut compiler, mutant).unwrap();
        let edited = edited.unwrap_or_else(|errors| panic!("{}{errors:?}", mutant.diff));
        copy_counted(&edited.classes, &edited.classes).unwrap();
        let specialised = variants.specialised(number.unwrap(), &sandbox.spare_path()).unwrap();
        assert_ne!(specialised, variants.switched(), "{}", mutant.diff);
        runs.push((None, variants.replaced(&edited)));
        runs.extend([(*number, variants.switched()), (*number, specialised)]);
    }
    let computed = computed(&sandbox, &schemata, &runs);
    assert_eq!(computed.len(), runs.len());
    assert!(computed[0].contains("two") && computed[0].contains("ab1"), "{}", computed[0]);
    assert!(computed.iter().any(|result| result == "endless"));
    let diffs = schemata.mutants.iter().map(|prepared| prepared.mutant.diff.as_str());
    for (diff, three) in ["no mutant"].into_iter().chain(diffs).zip(computed.chunks(3)) {
        assert_eq!([&three[1], &three[2]], [&three[0]; 2], "{diff}");
    }
}

#[test]
fn every_rewritten_class_of_a_small_library_passes_the_verifier() {
    verify_rewritten(&["cli-1.11"]);
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn every_rewritten_class_of_the_large_subjects_passes_the_verifier() {
    verify_rewritten(&["codec-1.9", "lang-3.2"]);
}

/// Warm JVMs do not verify classes, so this does, for all forms of real libraries.
fn verify_rewritten(subjects: &[&str]) {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    for subject in subjects {
        let scratch = bt_host::Scratch::new().unwrap();
        let root = scratch.path().join(subject);
        let laid_out =
            Command::new(checkout.join("scripts/subject")).arg(subject).arg(&root).status();
        assert!(laid_out.unwrap().success());
        bt_host::remove_tree(&root.join("src/test"));
        let project = bt_project::model(&root, &Default::default()).unwrap();
        let (jdk, sandbox) = (Jdk::find().unwrap(), Sandbox::new(&project).unwrap());
        let (schemata, ..) = with_all_mutants(&jdk, &sandbox);
        let own = sandbox.root().join(&project.modules[0].main.output);
        let forms = [
            schemata.variants.switched(),
            schemata.variants.specialised(0, &sandbox.spare_path()).unwrap(),
        ];
        let mut java = Command::new(jdk.home().join("bin/java"));
        java.args(["-XX:TieredStopAtLevel=1", "-cp"]).arg(&schemata.runtime);
        java.arg(checkout.join("tests/fixtures/awkward_to_mutate/VerifyEach.java")).arg(&own);
        let folders = BTreeSet::from_iter(forms.iter().flatten().map(|overlay| &overlay.classes));
        let output = java.args(&folders).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let rewritten: usize = folders.iter().map(|folder| class_files(folder).len()).sum();
        assert!(rewritten > class_files(&own).len(), "{subject}: {rewritten}");
        assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), format!("{rewritten} verified"));
    }
}

fn with_all_mutants<'s>(jdk: &Jdk, sandbox: &'s Sandbox) -> (Schemata, Compiler<'s>) {
    let mut compiler = Compiler::start(jdk, sandbox, Some(SITES)).unwrap();
    compiler.compile(&Changes::default()).unwrap().unwrap();
    let catalog = Catalog::gather(sandbox, &mut compiler).unwrap();
    let schemata = Schemata::build_limited(
        jdk,
        sandbox,
        &mut compiler,
        &catalog,
        catalog.mutants(),
        usize::MAX,
    )
    .unwrap();
    assert_eq!(schemata.notices, []);
    (schemata, compiler)
}
