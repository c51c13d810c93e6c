//! Streams as they reach a stage in real life: damaged, re-encoded, old or unread.

use bt_tests::{Desk, checkout, violations};

const READERS: [&str; 6] =
    ["bt-trace", "bt-signature", "bt-split", "bt-emit --out out", "bt-verify", "bt report"];

#[test]
fn every_reader_refuses_a_damaged_stream_with_the_line_and_the_cause() {
    let desk = Desk::with_streams();
    for (damage, words) in [
        ("true", "the stream is empty"),
        ("head -n 7 run.jsonl", "cut off after line 7"),
        ("head -n 7 run.jsonl | head -c -9", "line 7 of the stream is cut off"),
        ("sed '4s/^/[INFO] /' run.jsonl", "line 4 of the stream is not a JSON object"),
        (r"sed '4s/,/\xff/' run.jsonl", "line 4 of the stream is not UTF-8"),
        ("sed '4s/,/;/' run.jsonl", "line 4 of the stream is not a record"),
        ("sed '1s/1/2/' run.jsonl", "line 1 of the stream gives format version 2, newer"),
        ("sed 1d run.jsonl", "line 1 of the stream is a `project` record"),
        (r"tr '\n' '\r' < run.jsonl", "line 1 of the stream holds several records"),
        ("jq . run.jsonl", "jq needs -c"),
        ("cat run.jsonl run.jsonl", "comes after the `end` record"),
        ("gzip < run.jsonl", "line 1 of the stream"),
    ] {
        desk.ok(&format!("{damage} > damaged"));
        for reader in READERS {
            let ran = desk.exits(2, &format!("{reader} < damaged > output"));
            assert!(ran.stderr.contains(words), "{damage} | {reader}: {}", ran.stderr);
            assert_eq!((ran.stderr.lines().count(), &*desk.read("output")), (1, ""));
        }
    }
    assert!(!desk.path("out").exists());
    let ran = desk.exits(2, r#"sed '4s/"line":/"line":-/' traces.jsonl | bt-signature"#);
    assert!(ran.stderr.contains("line 4 of the stream is not a valid `element`"), "{}", ran.stderr);
}

#[test]
fn every_reader_refuses_an_endless_stream_at_the_limit() {
    let desk = Desk::with_streams();
    let endless = |line: &str| format!("< <(head -n 1 run.jsonl; yes '{line}')");
    for reader in READERS {
        let input = endless(r#"{"type":"remark"}"#);
        let ran = desk.exits(2, &format!("BT_MAX_STREAM_MIB=1 {reader} {input}"));
        let words = "line 2049 of the stream is past the limit of 1 MiB";
        assert!(ran.stderr.contains(words) && ran.stderr.contains("BT_MAX_STREAM_MIB"), "{ran:?}");
    }
    let ran = desk.exits(2, &format!("bt-signature {}", endless("")));
    assert!(ran.stderr.contains("is past the limit of 2048 MiB"), "{ran:?}");
    let ran = desk.exits(2, "BT_MAX_STREAM_MIB=2G bt-split < signatures.jsonl");
    assert!(ran.stderr.contains("set it to a whole number"), "{ran:?}");
}

#[test]
fn a_stream_that_does_not_fit_in_memory_is_split_as_any_other() {
    let desk = Desk::with_streams();
    desk.ok(r#"mkdir temporary
        { printf '{"type":"remark","text":"'; head -c 1000000 /dev/zero | tr '\0' x; echo '"}'; } > remark
        pad() { head -n 1 $1; for n in {1..150}; do cat remark; done; tail -n +2 $1; }
        pad signatures.jsonl > long; pad plans.jsonl > expected
        (ulimit -d 100000; TMPDIR=$PWD/temporary bt-split < long) | cmp - expected
        rmdir temporary
        TMPDIR=/nowhere bt-split < long | cmp - expected"#);
    desk.exits(2, "head -n -1 long | bt-split > output");
    assert_eq!(desk.read("output"), "");
}

#[test]
fn a_stream_saved_on_windows_or_edited_by_hand_gives_the_same_answer() {
    let desk = Desk::with_streams();
    for resave in [
        "sed G",
        r"sed 's/$/\r/'",
        r"sed '1s/^/\xef\xbb\xbf/'",
        "head -c -1",
        r"sed 's/$/\r/; 1s/^/\xef\xbb\xbf/' | iconv -f UTF-8 -t UTF-16LE",
        r"sed '1s/^/\xef\xbb\xbf/' | iconv -f UTF-8 -t UTF-16BE",
    ] {
        let plans = desk.ok(&format!("cat signatures.jsonl | {resave} | bt-split"));
        assert!(plans == desk.read("plans.jsonl"), "{resave}");
    }
}

#[test]
fn unknown_types_and_fields_are_forwarded_as_they_were() {
    let desk = Desk::with_streams();
    let edit =
        r#"sed 's/^{/{"mine": 1.50,/; 3i{"type":"remark", "big":123456789012345678901234567890}'"#;
    desk.ok(&format!(
        "{edit} traces.jsonl > edited; bt-signature < edited | bt-split | bt-emit --out out > last"
    ));
    assert!(desk.read("last").starts_with(&desk.ok("sed '$d' edited")));
}

#[test]
fn a_stale_stream_is_refused_by_all_that_read_the_project() {
    let desk = Desk::with_streams();
    desk.ok(r#"cp -r "$CHECKOUT/examples/parcels" project
        echo // >> project/src/main/java/parcels/Van.java
        jq -c --arg root "$PWD/project" 'if .type == "project" then .root = $root else . end' \
        run.jsonl > stale"#);
    for reader in ["bt-trace", "bt-emit --out out", "bt-verify", "bt report --format html"] {
        let ran = desk.exits(2, &format!("{reader} < stale"));
        assert!(
            ran.stderr.contains("stale: src/main/java/parcels/Van.java has changed"),
            "{ran:?}"
        );
    }
    desk.ok("bt report stale && bt report stale --format html --no-sources");
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let desk = Desk::with_streams();
    for command in [
        "bt-signature < traces.jsonl",
        "bt-split < signatures.jsonl",
        "bt-split --help",
        "bt report run.jsonl",
        "bt report run.jsonl --format html",
        "bt schema",
        "bt completions bash",
        "bt doctor",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = desk.command(command).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{command}: {output:?}");
    }
}

#[test]
fn a_failed_stage_is_the_only_one_to_speak() {
    let desk = Desk::with_streams().with_junit();
    let rest = "bt-split | bt-emit --out out | bt-verify | bt report";
    for (start, code, words) in [
        ("bt-instrument nowhere | bt-trace | bt-signature", 2, "nowhere"),
        ("JAVA_HOME=/no-jdk bt-trace < instrumented.jsonl | bt-signature", 3, "install JDK"),
        ("bt-signature --element Nothing.java < traces.jsonl", 2, "Nothing.java"),
    ] {
        // Without pipefail, the code is that of the last command.
        let ran = desk.exits(code, &format!("set +o pipefail; {start} | {rest}"));
        assert!(ran.stderr.lines().count() == 1 && ran.stderr.contains(words), "{start}: {ran:?}");
    }
    let ran = desk.exits(2, &format!("bt-signature --domain 'two words' < traces.jsonl | {rest}"));
    assert_eq!(ran.stderr.matches("two words").count(), 1, "{ran:?}");

    desk.exits(2, "bt-instrument nowhere | cat > failed");
    for replay in ["bt-trace < failed", "cat failed | bt-trace"] {
        assert!(desk.exits(2, replay).stderr.contains("an earlier stage failed"), "{replay}");
    }
}

#[test]
fn real_streams_conform_to_the_schemas_and_broken_records_do_not() {
    let desk = Desk::with_streams();
    let schema = desk.ok("bt schema");
    let failed = desk.exits(2, "bt-instrument nowhere | cat").stdout;
    let nested = desk.ok("bt-split --depth nested < signatures.jsonl");
    let streams = desk.read("run.jsonl") + &failed + &nested + r#"{"type":"mine"}"#;
    assert_eq!(violations(&schema, &streams), [""; 0]);
    for broken in [
        r#"{"type":"plan","method":"A#b","cuts":["1"]}"#,
        r#"{"type":"element","id":"A","domain":"loop","file":"A","line":"1","column":1}"#,
        r#"{"type":"verdict","equivalent":true}"#,
        r#"{"version":1}"#,
    ] {
        assert_eq!(violations(&schema, broken).len(), 1, "{broken}");
    }
    let records = desk.ok(r#"jq -c 'select(.type | IN("plan", "verdict"))' run.jsonl"#);
    assert_eq!(violations(&desk.ok("bt schema plan"), &records).len(), 1);
    assert!(desk.exits(2, "bt schema plans").stderr.contains("plan, "));
}

#[test]
fn the_manual_names_every_type_of_record() {
    let desk = Desk::default();
    let manual = desk.ok(r#"cat "$CHECKOUT"/docs/architecture/records.md"#);
    for kind in desk.ok("bt schema --list").lines() {
        assert!(manual.contains(&format!("`{kind}`")), "{kind}");
    }
}

/// Never make this fixture again: it stands for the streams that users have saved.
#[test]
fn a_stream_saved_in_format_1_still_opens_whole() {
    let desk = Desk::default();
    let saved = std::fs::read_to_string(checkout().join("tests/fixtures/format_1.jsonl")).unwrap();
    desk.write("saved", &saved);
    assert_eq!(violations(&desk.ok("bt schema"), &saved), [""; 0]);
    assert_eq!(
        desk.ok("bt report saved --format csv | tail -n 2"),
        "original,if,6,1,1,3,1,18,1,5,5,0,1\nrefactored,if,12,2,9,0,1,18,1,5,5,4,4\n"
    );
    assert_eq!(desk.ok("bt report saved --table mutants | wc -l"), "27\n");
    assert!(desk.ok("bt report saved --format html").contains("priceFollowsWeight_fragment_3"));

    desk.ok("bt-signature < saved | bt-split > again");
    for kind in ["signature", "plan"] {
        let saved = desk.records("saved", kind);
        assert_eq!(desk.records("again", kind), [&saved[..], &saved[..]].concat());
    }
}

#[test]
fn a_data_file_is_never_held_in_memory() {
    let desk = Desk::with_project("examples/parcels").with_junit();
    desk.ok(r#"mkdir -p project/src/test/resources
        truncate -s 300M project/src/test/resources/data.xml
        export BT_CACHE=$PWD/cache RAYON_NUM_THREADS=2
        ulimit -d 200000
        bt-instrument project --classpath "$JUNIT" > stream
        sed '$i{"type":"splitting","strategy":"minimal","depth":"top"}' stream | bt-emit --out out
        cmp {project,out}/src/test/resources/data.xml"#);
}
