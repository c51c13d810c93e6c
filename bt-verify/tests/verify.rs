//! bt-verify on a project whose mutants loop for ever, sit in static initialisers and leave state behind.

use bt_host::Scratch;
use bt_stream::{
    Exit, Sink, Stream,
    records::{
        Difference, DomainPurity, Mutant, MutantResult, MutantStatus, Notice, Outcome, Suite,
        TestId, Verdict, Verification,
    },
};
use clap::Parser;
use std::{
    fs,
    io::{self, Write},
    path::Path,
    process::{Command, Stdio},
    sync::LazyLock,
};

static PLANNED: LazyLock<Stream> = LazyLock::new(|| {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fixtures/leaky_mutants");
    let args = bt_instrument::Options::parse_from([Path::new("bt-instrument"), &root]);
    let mut stream = Stream::collect(|out| bt_instrument::instrument(&args, out)).unwrap();
    stream
        .apply(|input, out| {
            bt_trace::trace(&bt_trace::Options::new(Default::default(), true), input, out)
        })
        .unwrap();
    stream
        .apply(|input, out| bt_signature::sign(&Parser::parse_from(["bt-signature"]), input, out))
        .unwrap();
    stream.apply(|input, out| bt_split::split(&Default::default(), input, out)).unwrap();
    stream
});

/// What a fast run of all mutants adds to the stream. With one job, they all meet the same JVMs.
static FAST: LazyLock<Stream> =
    LazyLock::new(|| Refactored::new().verify("--mutants all --jobs 1", Exit::Fine));

struct Refactored {
    scratch: Scratch,
    stream: Stream,
}

impl Refactored {
    fn new() -> Refactored {
        let (scratch, mut stream) = (Scratch::new().unwrap(), PLANNED.clone());
        let mut args = bt_emit::Options::default();
        args.out = scratch.path().join("out");
        stream.apply(|input, out| bt_emit::emit(&args, input, out)).unwrap();
        Refactored { scratch, stream }
    }

    fn edit(&self, before: &str, after: &str) {
        let file = self.scratch.path().join("out/src/test/java/NumbersTest.java");
        let text = fs::read_to_string(&file).unwrap();
        assert!(text.contains(before), "{text}");
        fs::write(file, text.replacen(before, after, 1)).unwrap();
    }

    fn verify(&self, flags: &str, expected: Exit) -> Stream {
        let args =
            bt_verify::Options::parse_from(["bt-verify"].into_iter().chain(flags.split(' ')));
        Stream::collect(|out| {
            bt_verify::verify(&args, &self.stream, out).map(|exit| assert_eq!(exit, expected))
        })
        .unwrap()
    }
}

fn results(stream: &Stream) -> Vec<(String, MutantResult)> {
    let mutants = stream.all::<Mutant>().unwrap().into_iter();
    mutants.filter_map(|mutant| Some((mutant.id, mutant.result?))).collect()
}

fn result(stream: &Stream, id: &str) -> MutantResult {
    let results = results(stream);
    results
        .iter()
        .find(|(known, _)| known == id)
        .unwrap_or_else(|| panic!("{results:#?}"))
        .1
        .clone()
}

fn names(tests: &[TestId]) -> Vec<&str> {
    tests.iter().map(|test| test.as_str().split_once('#').unwrap().1).collect()
}

#[test]
fn an_emitted_suite_is_equivalent_and_purer() {
    let verdict: Verdict = FAST.require("").unwrap();
    assert!(verdict.equivalent);
    assert_eq!(verdict.mutants, verdict.killed + verdict.survived + verdict.timed_out);
    let (before, after): (DomainPurity, DomainPurity) =
        (PLANNED.require("").unwrap(), FAST.require("").unwrap());
    assert_eq!((after.suite, after.purely_covered), (Suite::Refactored, before.purely_covered + 1));
    assert_eq!(FAST.all::<Notice>().unwrap(), []);
}

#[test]
fn the_fast_mode_agrees_with_the_plain_one() {
    let plain = Refactored::new().verify("--mutants all --plain", Exit::Fine);
    assert_eq!(results(&FAST), results(&plain));
}

#[test]
fn a_mutant_that_reaches_static_state_is_killed_by_every_test_that_reads_it() {
    assert_eq!(
        names(&result(&FAST, "Numbers.java:6:18:arithmetic").killed_by),
        ["dozen", "dozenAgain"]
    );
    assert_eq!(
        names(&result(&FAST, "Numbers.java:26:27:arithmetic").killed_by),
        ["caches", "cachesAgain"]
    );
    assert_eq!(
        names(&result(&FAST, "Registry.java:9:25:arithmetic").killed_by),
        ["learns", "learnsAgain"]
    );
}

#[test]
fn an_endless_loop_is_stopped_and_counted() {
    let endless = result(&FAST, "Numbers.java:18:34:increment");
    assert_eq!((endless.status, names(&endless.killed_by)), (MutantStatus::TimedOut, vec!["sums"]));
}

#[test]
fn a_test_that_already_fails_kills_nothing() {
    assert_eq!(names(&result(&FAST, "Numbers.java:13:9:return_value").killed_by), ["abs"]);
}

struct ClosesAtFirstResult;

impl Write for ClosesAtFirstResult {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let is_result = String::from_utf8_lossy(bytes).contains("killed_by");
        if is_result { Err(io::ErrorKind::BrokenPipe.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn shards_that_were_interrupted_and_resumed_merge_into_one_run() {
    let refactored = Refactored::new();
    let input = refactored.scratch.path().join("input.jsonl");
    refactored.stream.write(&mut fs::File::create(&input).unwrap()).unwrap();
    let start = |shard: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bt-verify"));
        command.args(["--mutants", "all", "--jobs", "1", "--shard", shard]);
        command
            .stdin(fs::File::open(&input).unwrap())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command.spawn().unwrap()
    };
    let args = bt_verify::Options::parse_from("bt-verify --mutants all --shard 1/2".split(' '));
    assert!(
        bt_verify::verify(&args, &refactored.stream, &mut Sink::to(&mut ClosesAtFirstResult))
            .is_err()
    );

    let outputs = ["1/2", "2/2"].map(|shard| start(shard).wait_with_output().unwrap());
    assert!(String::from_utf8_lossy(&outputs[0].stderr).contains("resuming after"));
    let shards = outputs.map(|output| Stream::read(&output.stdout[..]).unwrap());
    let merged = bt_verify::merge(shards.to_vec()).unwrap().split_off_since::<Verification>();
    assert_eq!(Vec::from_iter(merged.raw()), Vec::from_iter(FAST.raw()));

    let refusal = |shards: &[Stream]| bt_verify::merge(shards.to_vec()).unwrap_err().to_string();
    assert!(refusal(&shards[..1]).contains("shard 2/2 is missing"));
    let foreign =
        Verification { inputs: bt_stream::Fingerprint::of(b"other"), shard: Some("2/2".into()) };
    let foreign = Stream::collect(|out| out.add(&foreign)).unwrap();
    assert!(refusal(&[shards[0].clone(), foreign]).contains("judged other sources"));
}

#[test]
fn nothing_that_a_mutant_leaves_behind_meets_the_next() {
    // The first leaves a locale and the second a file, and either would fail the third's test.
    for id in
        ["Tidy.java:12:9:remove_call", "Tidy.java:13:9:remove_call", "Tidy.java:17:18:arithmetic"]
    {
        assert_eq!(result(&FAST, id).status, MutantStatus::Survived, "{id}");
    }
}

#[test]
fn a_removed_assertion_a_changed_outcome_and_new_flakiness_all_differ() {
    let refactored = Refactored::new();
    refactored.edit("assertEquals(4, Numbers.abs(-4));", "");
    refactored.edit("assertEquals(6,", "assertEquals(7,");
    let marker = refactored.scratch.path().join("has-run");
    let once = format!(
        "dozen() throws Exception {{ assertEquals(false, new java.io.File({marker:?}).createNewFile());"
    );
    refactored.edit("dozen() {", &once);
    let verified = refactored.verify("--mutants all", Exit::Negative);

    let differences = verified.all::<Difference>().unwrap();
    let differences: Vec<_> =
        differences.iter().map(|found| (found.test.as_str(), found.refactored)).collect();
    let failed = Some(Outcome::Failed);
    assert_eq!(differences, [("NumbersTest#dozen", failed), ("NumbersTest#sums", failed)]);
    assert_eq!(verified.all::<Notice>().unwrap(), []);
    assert_eq!(names(&result(&verified, "Numbers.java:11:13:return_value").only_original), ["abs"]);
    assert_eq!(verified.require::<Verdict>("").unwrap().differing, 1);
}

#[test]
fn a_suite_that_does_not_compile_names_the_split_test_at_fault() {
    let refactored = Refactored::new();
    refactored.edit("Numbers.abs(-4)", "missing");
    let differences = refactored.verify("--mutants 0", Exit::Negative).all::<Difference>().unwrap();
    let [difference] = &differences[..] else { panic!("{differences:?}") };
    assert_eq!(difference.method.as_ref().unwrap().as_str(), "NumbersTest#abs");
    assert!(difference.failure.as_ref().unwrap().contains("cannot find symbol"));
}

#[test]
fn supplied_edits_have_the_kill_sets_of_the_schemata() {
    let mut refactored = Refactored::new();
    let own = FAST.all::<Mutant>().unwrap();
    let renamed = |mutant: &Mutant| Mutant {
        id: format!("my:{}", mutant.id),
        result: None,
        ..mutant.clone()
    };
    let supplied: Vec<Mutant> = own.iter().map(renamed).collect();
    refactored.stream.apply(|_, out| out.add_all(&supplied)).unwrap();

    let verified = refactored.verify("--mutants all", Exit::Fine);
    assert_eq!(results(&verified).len(), own.len());
    for mutant in &own {
        assert_eq!(
            Some(result(&verified, &format!("my:{}", mutant.id))),
            mutant.result,
            "{}",
            mutant.diff
        );
    }
}
