//! TestNG, from 6.14 on. It has no chains, so its tests get standalone fragments.

use crate::description::{Driver, Marks, Surefire, TestFramework, Version};
use bt_host::java_sources;

pub static TESTNG: TestFramework = TestFramework {
    name: "testng",
    title: "TestNG",
    launcher: None,
    // The driver needs this class, which older releases lack.
    class_files: &["org/testng/IDataProviderListener.class"],
    is_chosen_by,
    gradle_options: "TestNG",
    marks: Marks {
        tests: &["org.testng.annotations.Test"],
        set_up: &["org.testng.annotations.BeforeMethod"],
        tear_down: &["org.testng.annotations.AfterMethod"],
        class_level: &[
            "org.testng.annotations.BeforeSuite",
            "org.testng.annotations.AfterSuite",
            "org.testng.annotations.BeforeTest",
            "org.testng.annotations.AfterTest",
            "org.testng.annotations.BeforeGroups",
            "org.testng.annotations.AfterGroups",
            "org.testng.annotations.BeforeClass",
            "org.testng.annotations.AfterClass",
        ],
        ordering: &[],
        disabled: &["org.testng.annotations.Ignore"],
        expected: &["expectedExceptions", "expectedExceptionsMessageRegExp"],
        composed: false,
        class_wide: true,
    },
    driver: Some(Driver {
        class: "btjvm.TestNg",
        sources: java_sources!("btjvm": TestNg, TestNgGroups, TestNgIndex, TestNgListener,
            TestNgSelection, TestNgSuites),
        jar_prefix: "testng",
    }),
};

const LIBRARY: &str = "org.testng:testng";
const PROVIDER: &str = "surefire-testng";
const OLDEST: Version = (6, 14);

/// From this version on, Surefire runs all frameworks as engines of the JUnit Platform.
const ONE_PROVIDER: Version = (3, 6);

fn is_chosen_by(surefire: &Surefire) -> bool {
    let has_vintage = surefire.version >= ONE_PROVIDER && surefire.junit().is_some();
    surefire.library(LIBRARY).is_some() && !surefire.is_tied_to_junit() && !has_vintage
}

impl Surefire<'_> {
    /// Whether the pom names TestNG's provider, which keeps Surefire from choosing one itself.
    pub(crate) fn is_tied_to_testng(&self) -> bool {
        self.has_provider(&[PROVIDER])
    }

    /// Whether it runs a TestNG that bt can drive, even if it chooses another framework first.
    pub fn also_runs_testng(&self) -> bool {
        let has_engine = self.version >= ONE_PROVIDER
            || self.has_provider(&["testng-engine"])
            || self.library("org.junit.support:testng-engine").is_some();
        self.library(LIBRARY) >= Some(OLDEST) && (self.is_tied_to_testng() || has_engine)
    }

    pub fn has_outdated_testng(&self) -> bool {
        self.library(LIBRARY).is_some_and(|version| version < OLDEST)
    }

    /// Whether it reads `suiteXmlFiles`, which TestNG's engine for the Platform does not.
    pub fn reads_suite_files(&self, chosen: &TestFramework) -> bool {
        self.version < ONE_PROVIDER && (chosen.name == TESTNG.name || self.is_tied_to_testng())
    }
}
