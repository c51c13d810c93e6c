//! JUnit 4, whose driver also runs the tests of JUnit 3.

use crate::description::{Driver, Marks, TestFramework};
use bt_host::java_sources;
use bt_stream::records::Launcher;

pub static JUNIT4: TestFramework = TestFramework {
    name: "junit4",
    title: "JUnit 4",
    launcher: Some(Launcher::Junit4),
    class_files: &["org/junit/runner/JUnitCore.class"],
    is_chosen_by: |surefire| surefire.junit() >= Some((4, 0)),
    gradle_options: "JUnit",
    marks: Marks {
        tests: &["org.junit.Test", "org.junit.experimental.theories.Theory"],
        set_up: &["org.junit.Before"],
        tear_down: &["org.junit.After"],
        class_level: &["org.junit.BeforeClass", "org.junit.AfterClass"],
        ordering: &["org.junit.FixMethodOrder", "org.junit.runner.OrderWith"],
        disabled: &["org.junit.Ignore"],
        expected: &["expected"],
        composed: false,
        class_wide: false,
    },
    driver: Some(Driver {
        class: "btjvm.Junit4",
        sources: java_sources!("btjvm": Junit4, Categories, DisplayNames),
        jar_prefix: "junit",
    }),
};
