//! The form of a framework's description.

use bt_stream::records::Launcher;

#[non_exhaustive]
pub struct TestFramework {
    /// Its name in `scope` records and in work folders.
    pub name: &'static str,
    /// Its name in messages.
    pub title: &'static str,
    /// Its name in the `project` record. Any other framework is named in the work folder instead.
    pub launcher: Option<Launcher>,
    /// A class path has the framework if it has one of these.
    pub class_files: &'static [&'static str],
    /// Whether Surefire would run it, unless it prefers a framework that is registered earlier.
    pub is_chosen_by: fn(&Surefire) -> bool,
    /// What the name of the class of a Gradle test task's options contains.
    pub gradle_options: &'static str,
    pub marks: Marks,
    /// Without one, bt only tells the user that the framework's tests are left alone.
    pub driver: Option<Driver>,
}

/// A framework's annotations, by their qualified names.
#[non_exhaustive]
pub struct Marks {
    pub tests: &'static [&'static str],
    /// They run before each test.
    pub set_up: &'static [&'static str],
    /// They run after each test.
    pub tear_down: &'static [&'static str],
    /// They run once, before or after all tests of a class.
    pub class_level: &'static [&'static str],
    /// They fix the order of a class's tests, or give them one instance.
    pub ordering: &'static [&'static str],
    pub disabled: &'static [&'static str],
    /// The elements of a test's annotation that name an exception which the test must throw.
    pub expected: &'static [&'static str],
    /// An annotation also counts as those that it is annotated with.
    pub composed: bool,
    /// A test's annotation on a class makes tests of its public methods, and one instance serves all
    /// tests of a class.
    pub class_wide: bool,
}

impl Marks {
    pub(crate) const NONE: Marks = Marks {
        tests: &[],
        set_up: &[],
        tear_down: &[],
        class_level: &[],
        ordering: &[],
        disabled: &[],
        expected: &[],
        composed: false,
        class_wide: false,
    };
}

/// An implementation of `btjvm.Driver`, which is compiled against the project's own libraries.
#[non_exhaustive]
pub struct Driver {
    pub class: &'static str,
    /// Each as its path and its text.
    pub sources: &'static [(&'static str, &'static str)],
    /// What the names of the jars that it needs start with.
    pub jar_prefix: &'static str,
}

/// A major and a minor number.
pub type Version = (u32, u32);

/// What Surefire chooses a framework by.
pub struct Surefire<'a> {
    pub(crate) version: Version,
    providers: &'a [String],
    libraries: Vec<(&'a str, Version)>,
}

impl<'a> Surefire<'a> {
    /// `providers` are the artifact ids of the plugin's own dependencies. The id of a library
    /// starts with `group:artifact:`.
    pub fn new(
        version: Version,
        providers: &'a [String],
        libraries: Vec<(&'a str, Version)>,
    ) -> Self {
        Surefire { version, providers, libraries }
    }

    /// The version of the library `group:artifact`, if the tests have it.
    pub fn library(&self, wanted: &str) -> Option<Version> {
        let is_it = |id: &str| id.strip_prefix(wanted).is_some_and(|rest| rest.starts_with(':'));
        self.libraries.iter().find(|(id, _)| is_it(id)).map(|(_, version)| *version)
    }

    pub(crate) fn has_provider(&self, wanted: &[&str]) -> bool {
        self.providers.iter().any(|provider| wanted.contains(&provider.as_str()))
    }

    /// Whether the pom ties it to JUnit 3 or 4, whatever other libraries there are.
    pub fn is_tied_to_junit(&self) -> bool {
        self.has_provider(&["surefire-junit3", "surefire-junit4", "surefire-junit47"])
    }

    pub(crate) fn junit(&self) -> Option<Version> {
        self.library("junit:junit").or(self.library("junit:junit-dep"))
    }
}
