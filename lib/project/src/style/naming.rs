//! Whether a build checks the names of test methods.

use super::plugins::{self, Plugin};
use crate::model::Model;
use bt_stream::records::Project;
use std::{fs, path::Path};

/// Whether Checkstyle or PMD checks the names of methods or fields in the tests. Rules that cannot
/// be read, such as those inside a jar, are taken to do so.
pub fn has_naming_rule(project: &Project) -> bool {
    let copy = project.copy();
    let in_maven = plugins::of_maven(project).into_iter().any(|plugin| {
        checks_names(&plugin, |location| {
            let location = location.trim_start_matches("file://").trim_start_matches("file:");
            [&plugin.dir, &copy].iter().find_map(|dir| fs::read_to_string(dir.join(location)).ok())
        })
    });
    in_maven || in_gradle(project)
}

fn checks_names(plugin: &Plugin, read: impl Fn(&str) -> Option<String>) -> bool {
    let configuration = &plugin.configuration;
    let is_on = |name| values(configuration, name).any(|value| value == "true");
    match plugin.artifact.as_str() {
        "maven-checkstyle-plugin" => {
            let sees_tests =
                is_on("includeTestSourceDirectory") || configuration.contains("<sourceDirector");
            let mut rules: Vec<Option<String>> =
                values(configuration, "configLocation").map(read).collect();
            if configuration.contains("<checkstyleRules") {
                rules = vec![Some(configuration.clone())];
            }
            // Without any, Checkstyle uses Sun's rules.
            sees_tests
                && (rules.is_empty()
                    || rules.iter().any(|rules| rules.as_deref().is_none_or(has_name_module)))
        }
        "maven-pmd-plugin" => is_on("includeTests"),
        _ => false,
    }
}

/// Gradle's plugins check the tests unless told otherwise.
fn in_gradle(project: &Project) -> bool {
    let scripts = plugins::gradle_scripts(project);
    let has = |plugin| scripts.split(|it: char| !it.is_alphanumeric()).any(|word| word == plugin);
    if !has("checkstyle") {
        return has("pmd");
    }
    let paths = Model::load(&project.work).into_iter().flat_map(|model| model.files.into_keys());
    let xml = paths.filter(|path| {
        path.contains("style") && Path::new(path).extension().is_some_and(|it| it == "xml")
    });
    let texts = xml.flat_map(|path| fs::read_to_string(project.root.join(path)));
    let rules: Vec<String> = texts.filter(|text| text.contains("Checker")).collect();
    has("pmd") || rules.is_empty() || rules.iter().any(|rules| has_name_module(rules))
}

/// The text of each element of that name.
fn values<'x>(xml: &'x str, name: &'x str) -> impl Iterator<Item = &'x str> {
    let starts = xml.split('<').filter_map(move |tag| tag.strip_prefix(name)?.split_once('>'));
    starts.filter(|(rest, _)| rest.is_empty() || rest.starts_with(' ')).map(|(_, text)| text.trim())
}

fn has_name_module(rules: &str) -> bool {
    let mut code =
        rules.split("<!--").map(|part| part.split_once("-->").map_or(part, |(_, rest)| rest));
    code.any(|part| part.contains("MethodName") || part.contains("MemberName"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn checks(configuration: &str) -> bool {
        let plugin = serde_json::json!({"dir": "", "group": "g", "artifact": "maven-checkstyle-plugin",
            "executions": [], "configuration": configuration});
        checks_names(&serde_json::from_value(plugin).unwrap(), |location| match location {
            "names.xml" => Some(r#"<module name="MethodName"/>"#.into()),
            "other.xml" => {
                Some(r#"<!-- <module name="MethodName"/> --><module name="LineLength"/>"#.into())
            }
            _ => None,
        })
    }

    #[test]
    fn a_rule_counts_if_it_sees_the_tests_and_is_about_names_or_cannot_be_read() {
        let tests = "<includeTestSourceDirectory>true</includeTestSourceDirectory>";
        let with =
            |location: &str| checks(&format!("{tests}<configLocation>{location}</configLocation>"));
        assert_eq!(["names.xml", "other.xml", "google_checks.xml"].map(with), [true, false, true]);
        assert!(checks(tests));
        assert!(!checks("<configLocation>names.xml</configLocation>"));
        assert!(!checks(&format!(
            r#"{tests}<checkstyleRules><module name="MethodCount"/></checkstyleRules>"#
        )));
    }
}
