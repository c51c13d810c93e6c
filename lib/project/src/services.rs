//! Keeping a module's service providers visible when it runs on the class path.

use bt_host::write_file;
use bt_stream::{IoContext, Result};
use std::{fs, path::Path};

/// Adds what `module_info` provides to the `META-INF/services` files in `output`.
pub(crate) fn declare(module_info: &Path, output: &Path) -> Result<()> {
    let text = fs::read(module_info).doing("read", module_info)?;
    for (service, providers) in provided(&String::from_utf8_lossy(&text)) {
        let file = output.join("META-INF/services").join(service);
        let mut listed = fs::read_to_string(&file).unwrap_or_default();
        for provider in providers {
            if !listed.lines().any(|line| line.trim() == provider) {
                listed = format!("{}\n{provider}\n", listed.trim_end()).trim_start().to_owned();
            }
        }
        write_file(&file, listed.as_bytes())?;
    }
    Ok(())
}

/// Each service with its providers, by their binary names.
fn provided(module_info: &str) -> Vec<(String, Vec<String>)> {
    let code = without_comments(module_info);
    let is_name = |c: char| c.is_alphanumeric() || "._$".contains(c);
    let statements: Vec<Vec<&str>> = (code.split([';', '{', '}']))
        .map(|text| text.split(|c| !is_name(c)).filter(|word| !word.is_empty()).collect())
        .collect();
    let imports = || statements.iter().filter(|words| words.first() == Some(&"import"));
    let resolve = |name: &str| {
        let first = name.split('.').next().unwrap_or(name);
        let package = imports()
            .find_map(|words| words.last()?.strip_suffix(first).filter(|it| it.ends_with('.')));
        binary_name(&format!("{}{name}", package.unwrap_or_default()))
    };
    (statements.iter())
        .filter_map(|words| match words.as_slice() {
            ["provides", service, "with", providers @ ..] => {
                Some((resolve(service), providers.iter().map(|name| resolve(name)).collect()))
            }
            _ => None,
        })
        .collect()
}

/// By convention the first capitalised part is the top-level class, and the rest are nested.
fn binary_name(name: &str) -> String {
    let parts: Vec<_> = name.split('.').collect();
    let class = parts.iter().position(|part| part.starts_with(char::is_uppercase));
    let (package, classes) = parts.split_at(class.unwrap_or(parts.len() - 1));
    [package, &[&classes.join("$")]].concat().join(".")
}

fn without_comments(mut text: &str) -> String {
    let mut code = String::new();
    while let Some((before, after)) = text.split_once('/') {
        code.extend([before, " "]);
        text = match after.as_bytes().first() {
            Some(b'/') => after.split_once('\n').map_or("", |(_, rest)| rest),
            Some(b'*') => after[1..].split_once("*/").map_or("", |(_, rest)| rest),
            _ => after,
        };
    }
    code + text
}

#[cfg(test)]
mod tests {
    #[test]
    fn providers_are_named_through_imports_and_nesting_but_not_comments() {
        let text = "import a.Tax; import b.Rates;\nmodule m { /* provides x.Y with x.Z; */\n\
                    provides Tax with Rates.Flat, // none\n c.Zero; uses Tax; }";
        let providers = vec!["b.Rates$Flat".to_owned(), "c.Zero".to_owned()];
        assert_eq!(super::provided(text), [("a.Tax".to_owned(), providers)]);
    }
}
