//! TestNG, which bt recognises and does not run.

use crate::description::{Marks, TestFramework};

pub static TESTNG: TestFramework = TestFramework {
    name: "testng",
    title: "TestNG",
    launcher: None,
    class_files: &["org/testng/TestNG.class"],
    is_chosen_by: |surefire| {
        surefire.library("org.testng:testng").is_some() && !surefire.is_tied_to_junit()
    },
    gradle_options: "TestNG",
    marks: Marks { tests: &["org.testng.annotations.Test"], ..Marks::NONE },
    driver: None,
};
