//! Signatures and purity from traces written by hand, which needs no JVM.

use bt_signature::Options;
use bt_stream::{
    Result, Stream,
    records::{DomainPurity, TestClass, TestSignature},
};
use serde_json::{Value, json};

/// A test whose constituents took these branches of the `if`s `a` and `b`.
fn test(name: &str, constituents: &[Value]) -> [Value; 2] {
    let id = format!("T#{name}");
    let execution = |(index, elements)| json!({"index": index, "elements": elements});
    let constituents = Vec::from_iter(constituents.iter().enumerate().map(execution));
    [
        json!({"type": "test", "id": id, "module": "m", "class": "T", "name": name, "outcome": "passed"}),
        json!({"type": "trace", "test": id, "constituents": constituents}),
    ]
}

fn signed(flags: &[&str], tests: &[[Value; 2]]) -> Result<Stream> {
    let element = |id, line| json!({"type": "element", "id": id, "domain": "if", "file": "A.java", "line": line, "column": 1});
    let head = [json!({"type": "stream", "version": 1}), element("a", 3), element("b", 7)];
    let records = [&head[..], &tests.concat(), &[json!({"type": "end"})]].concat();
    let text = Vec::from_iter(records.iter().map(Value::to_string)).join("\n");
    let args: Options = clap::Parser::parse_from([&["bt-signature"], flags].concat());
    let mut stream = Stream::read(text.as_bytes())?;
    stream.apply(|input, out| bt_signature::sign(&args, input, out))?;
    Ok(stream)
}

fn classes(stream: &Stream) -> Vec<TestClass> {
    Vec::from_iter(stream.all::<TestSignature>().unwrap().into_iter().map(|it| it.class))
}

fn suite() -> [[Value; 2]; 3] {
    [
        test("idle", &[json!({})]),
        test("eachItsOwnWay", &[json!({"a": ["then"]}), json!({"a": ["then"], "b": ["else"]})]),
        test("bothWays", &[json!({"a": ["then"]}), json!({"a": ["else"]})]),
    ]
}

#[test]
fn purity_is_judged_for_each_element_by_itself() {
    let stream = signed(&[], &suite()).unwrap();
    assert_eq!(classes(&stream), [TestClass::Untouched, TestClass::Pure, TestClass::Splittable]);
    let purity: DomainPurity = stream.require("bt-signature").unwrap();
    assert_eq!((purity.executed, purity.purely_covered, purity.one_pure_test), (2, 1, 2));
}

#[test]
fn one_statement_that_takes_both_branches_cannot_be_split() {
    let stream = signed(&[], &[test("loops", &[json!({"a": ["else", "then"]})])]).unwrap();
    assert_eq!(classes(&stream), [TestClass::AbsolutelyImpure]);
}

#[test]
fn only_the_chosen_elements_count_and_a_choice_of_none_is_an_error() {
    let stream = signed(&["--element", "A.java:7"], &suite()).unwrap();
    assert_eq!(classes(&stream), [TestClass::Untouched, TestClass::Pure, TestClass::Untouched]);
    let error = signed(&["--element", "A.java:5"], &suite()).err().unwrap();
    assert!(error.to_string().contains("--element A.java:5 matches no `if`"), "{error}");
}

#[test]
fn fragments_count_as_tests_only_if_junit_reported_them() {
    let [mut whole, mut trace] = suite()[2].clone();
    for (index, name) in ["one", "two"].into_iter().enumerate() {
        trace["constituents"][index]["fragment"] = name.into();
    }
    let classes_with =
        |test: &Value| classes(&signed(&[], &[[test.clone(), trace.clone()]]).unwrap());
    assert_eq!(classes_with(&whole), [TestClass::Splittable]);
    whole["fragments"] =
        json!([{"name": "one", "outcome": "passed"}, {"name": "two", "outcome": "passed"}]);
    assert_eq!(classes_with(&whole), [TestClass::Pure, TestClass::Pure]);
}
