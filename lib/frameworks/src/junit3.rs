//! JUnit 3, whose tests are known by their names and by their class's superclass.

use crate::description::{Driver, Marks, TestFramework};
use bt_host::java_sources;
use bt_stream::records::Launcher;

pub static JUNIT3: TestFramework = TestFramework {
    name: "junit3",
    title: "JUnit 3",
    launcher: Some(Launcher::Junit3),
    class_files: &["junit/framework/TestCase.class"],
    is_chosen_by: |surefire| surefire.junit().is_some(),
    gradle_options: "JUnit",
    marks: Marks::NONE,
    driver: Some(Driver {
        class: "btjvm.Junit3",
        sources: java_sources!("btjvm": Junit3),
        jar_prefix: "junit",
    }),
};
