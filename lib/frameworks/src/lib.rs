//! What bt knows of each test framework, with one module for each.
//!
//! A [`TestFramework`] says how to tell that a build uses it, for which Maven's [`Surefire`] is
//! shown to it. Its [`Marks`] are the annotations by which its tests are found in sources and
//! classes. Its [`Driver`] is the Java that selects, runs and reports them.

mod description;
mod junit3;
mod junit4;
mod jupiter;
mod testng;

pub use description::{Driver, Marks, Surefire, TestFramework, Version};
pub use junit3::JUNIT3;
pub use junit4::JUNIT4;
pub use jupiter::JUPITER;
pub use testng::TESTNG;

/// In the order in which Surefire prefers them.
pub static FRAMEWORKS: &[&TestFramework] = &[&JUPITER, &TESTNG, &JUNIT4, &JUNIT3];

/// The frameworks whose tests bt can run.
pub fn supported() -> impl Iterator<Item = &'static TestFramework> {
    FRAMEWORKS.iter().copied().filter(|framework| framework.driver.is_some())
}

/// The supported framework that a record names.
pub fn named(name: &str) -> Option<&'static TestFramework> {
    supported().find(|framework| framework.name == name)
}

/// The simple names of one kind of mark, in all supported frameworks.
pub fn simple_names(
    kind: fn(&Marks) -> &'static [&'static str],
) -> impl Iterator<Item = &'static str> {
    let names = supported().flat_map(move |framework| kind(&framework.marks));
    names.filter_map(|name| name.rsplit('.').next())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn surefire_goes_by_its_providers_and_then_by_the_libraries() {
        let chosen = |version, providers: &[&str], libraries: &[(&str, Version)]| {
            let providers = Vec::from_iter(providers.iter().map(ToString::to_string));
            let surefire = Surefire::new(version, &providers, libraries.to_vec());
            FRAMEWORKS.iter().find(|it| (it.is_chosen_by)(&surefire)).map(|it| it.name)
        };
        let engine = ("org.junit.platform:junit-platform-engine:jar", (1, 9));
        let runner = ("org.junit.platform:junit-platform-runner:jar", (1, 9));
        let (junit, testng) = (("junit:junit:jar", (4, 13)), ("org.testng:testng:jar", (7, 0)));
        assert_eq!(chosen((3, 2), &[], &[engine, junit, testng]), Some("jupiter"));
        assert_eq!(chosen((3, 2), &["surefire-junit47"], &[engine, junit, testng]), Some("junit4"));
        assert_eq!(chosen((3, 2), &[], &[engine, runner, junit]), Some("junit4"));
        assert_eq!(
            chosen((2, 19), &["junit-platform-surefire-provider"], &[engine]),
            Some("jupiter")
        );
        assert_eq!(chosen((2, 19), &[], &[engine]), None);
        assert_eq!(chosen((3, 2), &[], &[junit, testng]), Some("testng"));
        assert_eq!(chosen((3, 6), &[], &[junit, testng]), Some("junit4"));
        assert_eq!(chosen((3, 2), &["surefire-testng"], &[engine, testng]), Some("testng"));
        assert_eq!(chosen((3, 2), &[], &[("junit:junit:jar", (3, 8))]), Some("junit3"));
    }

    #[test]
    fn names_and_marks_come_from_every_supported_framework() {
        assert!(named("testng").is_some() && named("other").is_none());
        let set_up = Vec::from_iter(simple_names(|marks| marks.set_up));
        assert_eq!(set_up, ["BeforeEach", "BeforeMethod", "Before"]);
    }
}
