//! Compiling with a new javac what the project's build compiles with an old one.

use crate::{Jdk, jdk::join};
use bt_stream::{Error, Result};
use std::{fs, path::PathBuf};

/// What javac needs to see an old JDK's classes, and to write classes that it can load.
pub(crate) struct Cross {
    pub options: Vec<String>,
    /// The home of a JDK whose classes no option can name.
    pub library: Option<PathBuf>,
}

/// The language levels among javac's options.
#[derive(Default)]
struct Levels {
    release: Option<u32>,
    source: Option<u32>,
    target: Option<u32>,
}

impl Cross {
    /// Fits the `options` that the build would give to the javac of `old`.
    pub fn new(options: &[String], old: &Jdk, compiler: &Jdk) -> Result<Cross> {
        let (levels, rest) = Levels::take(options);
        let source = levels.language().unwrap_or(old.feature());
        let target = levels.release.or(levels.target).unwrap_or(old.feature()).max(source);
        if target > old.feature() {
            return Err(Error::project(format!(
                "the project is compiled for Java {target}, but {old} is older; set JAVA_HOME to the JDK that it needs"
            )));
        }
        let [source, target] = [source, target].map(|level| level.max(compiler.lowest_level()));
        let mut options = ["-source", &source.to_string(), "-target", &target.to_string()]
            .map(String::from)
            .to_vec();
        let mut library = None;
        if old.is_java_8() {
            options.extend(["-bootclasspath".to_owned(), join(jars(old))]);
        } else if levels.release.is_some() {
            options = vec!["--release".to_owned(), target.to_string()];
        } else if source > 8 {
            options.extend(["--system".to_owned(), join([old.home()])]);
        } else {
            library = Some(old.home().to_owned());
        }
        // From JDK 23 on, processors on the class path run only when asked for.
        if compiler.feature() >= 23 && !rest.iter().any(|option| option.starts_with("-proc:")) {
            options.push("-proc:full".to_owned());
        }
        // The project's own options come last, and so win.
        options.extend(rest);
        Ok(Cross { options, library })
    }
}

impl Levels {
    fn language(&self) -> Option<u32> {
        self.release.or(self.source)
    }

    /// Also gives the other options.
    fn take(options: &[String]) -> (Levels, Vec<String>) {
        let (mut levels, mut rest) = (Levels::default(), Vec::new());
        let mut options = options.iter().map(String::as_str);
        while let Some(option) = options.next() {
            let (name, inline) = option.split_once('=').unzip();
            let level = match name.unwrap_or(option) {
                "--release" => &mut levels.release,
                "-source" | "--source" => &mut levels.source,
                "-target" | "--target" => &mut levels.target,
                _ => {
                    rest.push(option.to_owned());
                    continue;
                }
            };
            let value = inline.or_else(|| options.next()).unwrap_or_default();
            *level = value.strip_prefix("1.").unwrap_or(value).parse().ok();
        }
        (levels, rest)
    }
}

/// The release of Java that sources are written for, if javac's options say so.
pub fn language_level(options: &[String]) -> Option<u32> {
    Levels::take(options).0.language()
}

/// The class library of a JDK 8, with its extensions.
fn jars(jdk: &Jdk) -> Vec<PathBuf> {
    let in_folder = |folder: &str| {
        let files = fs::read_dir(jdk.home().join(folder)).into_iter().flatten().flatten();
        let mut jars = Vec::from_iter(files.map(|file| file.path()));
        jars.retain(|file| file.extension().is_some_and(|it| it == "jar"));
        jars.sort();
        jars
    };
    ["jre/lib/endorsed", "jre/lib", "jre/lib/ext"].into_iter().flat_map(in_folder).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cross(options: &str, old: &str, compiler: &str) -> Result<(String, bool)> {
        let options = Vec::from_iter(options.split_whitespace().map(String::from));
        let [old, compiler] = [old, compiler].map(|it| Jdk::from(("/jdk".into(), it.to_owned())));
        let cross = Cross::new(&options, &old, &compiler)?;
        Ok((cross.options.join(" "), cross.library.is_some()))
    }

    #[test]
    fn levels_are_those_of_the_old_javac_as_far_as_the_new_one_has_them() {
        for (options, old, compiler, fitted, has_library) in [
            (
                "-source 1.5 -target 1.5 -g",
                "1.8.0_1",
                "17",
                "-source 7 -target 7 -bootclasspath  -g",
                false,
            ),
            ("--release=8", "1.8.0_1", "17", "-source 8 -target 8 -bootclasspath ", false),
            ("", "11.0.2", "17", "-source 11 -target 11 --system /jdk", false),
            ("-source 8 -target 8", "11.0.2", "17", "-source 8 -target 8", true),
            ("--release 7", "11.0.2", "25", "--release 8 -proc:full", false),
        ] {
            assert_eq!(cross(options, old, compiler).unwrap(), (fitted.to_owned(), has_library));
        }
    }

    #[test]
    fn a_level_that_the_old_jdk_cannot_load_is_refused() {
        let message = cross("--release 11", "1.8.0_1", "17").unwrap_err().to_string();
        assert!(message.contains("compiled for Java 11, but /jdk (1.8.0_1) is older"), "{message}");
    }
}
