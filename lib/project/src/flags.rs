//! Fitting a build's options for javac and the JVM to code that is probed and on the class path.

/// Options that take their value as the next argument, and that bt sets itself or cannot use.
const DROPPED_WITH_VALUE: [&str; 17] = [
    "-classpath",
    "-cp",
    "--class-path",
    "-d",
    "-s",
    "-h",
    "-encoding",
    "-sourcepath",
    "--source-path",
    "-p",
    "--module-path",
    "--module-source-path",
    "--upgrade-module-path",
    "--patch-module",
    "--module-version",
    "--add-reads",
    "--limit-modules",
];

/// Checks that probes would trip, and options for the JVM of a forked compiler.
const DROPPED_PREFIXES: [&str; 9] = [
    "-Werror",
    "-Xlint",
    "-Xdoclint",
    "-Xplugin:ErrorProne",
    "-Xep",
    "-XDcompilePolicy",
    "--should-stop",
    "-J",
    "-verbose",
];

pub(crate) fn for_javac(options: &[String], release: Option<u32>) -> Vec<String> {
    let mut kept = on_class_path(options);
    kept.retain(|option| !DROPPED_PREFIXES.iter().any(|prefix| option.starts_with(prefix)));
    if let Some(release) = release {
        kept = take(&kept, &["-source", "--source", "-target", "--target", "--release"]).1;
        kept.extend(["--release".to_owned(), release.to_string()]);
    }
    kept
}

/// Drops what concerns the project's modules, and aims what concerns the JDK's at the class path.
pub(crate) fn on_class_path(options: &[String]) -> Vec<String> {
    let of_jdk = |module: &str| ["java.", "jdk."].iter().any(|start| module.starts_with(start));
    let mut kept = Vec::new();
    let mut options = take(options, &DROPPED_WITH_VALUE).1.into_iter();
    while let Some(option) = options.next() {
        let (name, inline) = option.split_once('=').unzip();
        let name = name.unwrap_or(&option);
        let mut value = || inline.map(str::to_owned).or_else(|| options.next()).unwrap_or_default();
        match name {
            "--add-opens" | "--add-exports" => {
                let value = value();
                let package = value.split('=').next().filter(|package| of_jdk(package));
                kept.extend(package.map(|package| format!("{name}={package}=ALL-UNNAMED")));
            }
            "--add-modules" => {
                let value = value();
                let modules = value.split(',').filter(|it| of_jdk(it) || *it == "ALL-SYSTEM");
                kept.extend(modules.map(|module| format!("{name}={module}")));
            }
            "--enable-native-access" => {
                value();
                kept.push(format!("{name}=ALL-UNNAMED"));
            }
            _ => kept.push(option),
        }
    }
    kept
}

/// The options that open, export or add something to a named module, each as one argument.
pub(crate) fn about_named_modules(options: &[String]) -> Vec<String> {
    let names =
        ["--add-opens", "--add-exports", "--add-reads", "--add-modules", "--enable-native-access"];
    take(options, &names).0
}

/// The value of the last of these options.
pub(crate) fn value<'a>(options: &'a [String], names: &[&str]) -> Option<&'a str> {
    options.windows(2).rev().find(|pair| names.contains(&&*pair[0])).map(|pair| &*pair[1])
}

/// The options of these names, each joined to its value by `=`, and then all the others.
fn take(options: &[String], names: &[&str]) -> (Vec<String>, Vec<String>) {
    let (mut taken, mut others) = (Vec::new(), Vec::new());
    let mut options = options.iter();
    while let Some(option) = options.next() {
        if names.contains(&option.as_str()) {
            taken.extend(options.next().map(|value| format!("{option}={value}")));
        } else if option.split_once('=').is_some_and(|(name, _)| names.contains(&name)) {
            taken.push(option.clone());
        } else {
            others.push(option.clone());
        }
    }
    (taken, others)
}

/// Splits a command line as Maven does: at white space outside quotes, with no escapes.
pub(crate) fn split(line: &str) -> Vec<String> {
    let mut words = Vec::new();
    let mut word = String::new();
    let mut quote = None;
    for c in line.chars().chain([' ']) {
        match quote {
            Some(open) if c == open => quote = None,
            None if c == '"' || c == '\'' => quote = Some(c),
            None if c.is_whitespace() => words.push(std::mem::take(&mut word)),
            _ => word.push(c),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_keep_spaces_inside_one_argument() {
        assert_eq!(split(" -Da=\"x y\"\n\t'-Db=\"'  c"), ["-Da=x y", "-Db=\"", "c"]);
    }

    #[test]
    fn only_module_options_about_the_jdk_survive_on_the_class_path() {
        let options = split(
            "--add-opens java.base/java.lang=shop --add-opens=shop/a=junit --add-reads a=b \
             --patch-module=a=x --add-modules jdk.incubator.vector,shop -Xmx1g",
        );
        assert_eq!(
            on_class_path(&options).join(" "),
            "--add-opens=java.base/java.lang=ALL-UNNAMED --add-modules=jdk.incubator.vector -Xmx1g"
        );
    }

    #[test]
    fn a_chosen_release_replaces_the_level_and_checks_are_dropped() {
        let options = split("-source 6 -target 6 -Werror -Xlint:all -parameters -Akey=value");
        assert_eq!(for_javac(&options, Some(8)).join(" "), "-parameters -Akey=value --release 8");
    }
}
