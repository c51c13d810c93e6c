//! Keeping Lombok away from the fields that we add.

use bt_stream::records::Project;
use std::{fs, path::Path};

pub const CONFIG: &str = "lombok.config";
pub const NEUTRAL_CONFIG: &str = "# The fragment runtime is plain Java, whatever Lombok does to the rest of the project.\nconfig.stopBubbling = true\n";

/// Annotations on a class that would make a new field final, or a parameter of the constructor.
const FIELD_ANNOTATIONS: [&str; 3] = ["FieldDefaults", "AllArgsConstructor", "Builder"];

/// Lombok leaves alone a field whose name starts with a dollar sign. `mentions` says whether a word
/// occurs in the file.
pub fn field_mark(project: &Project, file: &str, mentions: impl Fn(&str) -> bool) -> &'static str {
    let is_annotated = mentions("lombok") && FIELD_ANNOTATIONS.iter().any(|name| mentions(name));
    if is_annotated || makes_fields_final(project, file) { "$" } else { "" }
}

/// Whether a configuration above a path of the project may make every field there final.
pub fn makes_fields_final(project: &Project, path: &str) -> bool {
    Path::new(path).ancestors().skip(1).any(|dir| {
        fs::read_to_string(project.root.join(dir).join(CONFIG))
            .is_ok_and(|config| config.contains("fieldDefaults.defaultFinal"))
    })
}
