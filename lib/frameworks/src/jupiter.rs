//! Jupiter. Its driver is that of the JUnit Platform, which also runs older tests through Vintage.

use crate::description::{Driver, Marks, Surefire, TestFramework};
use bt_host::java_sources;
use bt_stream::records::Launcher;

pub static JUPITER: TestFramework = TestFramework {
    name: "jupiter",
    title: "Jupiter",
    launcher: Some(Launcher::Platform),
    class_files: &[
        "org/junit/platform/engine/TestEngine.class",
        "org/junit/jupiter/api/Test.class",
    ],
    is_chosen_by,
    gradle_options: "JUnitPlatform",
    marks: Marks {
        tests: &["org.junit.jupiter.api.Test", "org.junit.jupiter.api.TestTemplate"],
        set_up: &["org.junit.jupiter.api.BeforeEach"],
        tear_down: &["org.junit.jupiter.api.AfterEach"],
        class_level: &["org.junit.jupiter.api.BeforeAll", "org.junit.jupiter.api.AfterAll"],
        ordering: &["org.junit.jupiter.api.TestMethodOrder", "org.junit.jupiter.api.TestInstance"],
        disabled: &["org.junit.jupiter.api.Disabled"],
        expected: &[],
        composed: true,
        class_wide: false,
    },
    driver: Some(Driver {
        class: "btjvm.Platform",
        sources: java_sources!("btjvm": JupiterFragments, Platform, PlatformListener, PlatformPlan),
        jar_prefix: "junit",
    }),
};

fn is_chosen_by(surefire: &Surefire) -> bool {
    let is_named =
        surefire.has_provider(&["surefire-junit-platform", "junit-platform-surefire-provider"]);
    let is_left_to_another = surefire.is_tied_to_junit()
        || surefire.is_tied_to_testng()
        || surefire.version >= (3, 0)
            && surefire.library("org.junit.platform:junit-platform-runner").is_some();
    surefire.library("org.junit.platform:junit-platform-engine").is_some()
        && (is_named || surefire.version >= (2, 22) && !is_left_to_another)
}
