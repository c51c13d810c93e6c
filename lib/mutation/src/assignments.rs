//! Finding the static fields of test classes that only class-level set-up assigns.
//!
//! Such a field, often the address of a server, is as good as final while the tests run.

use crate::{
    bytecode::{Assignment, static_assignments},
    variants::{class_files, class_name},
};
use bt_jvm::{Sandbox, Statics};
use std::fs;

/// All assignments to static fields in the test code, each with the class that holds it.
pub(crate) struct Assignments(Vec<(String, Assignment)>);

impl Assignments {
    /// There is no answer if a class cannot be read.
    pub fn of(sandbox: &Sandbox) -> Option<Assignments> {
        let mut all = Vec::new();
        for module in &sandbox.project().modules {
            let folder = sandbox.root().join(&module.test.output);
            for file in class_files(&folder) {
                let found = static_assignments(&fs::read(folder.join(&file)).ok()?)?;
                all.extend(found.into_iter().map(|one| (class_name(&file), one)));
            }
        }
        Some(Assignments(all))
    }

    pub fn leave_alone(&self, statics: &Statics) -> bool {
        // A nested test class may extend the one around it, and name the field through itself.
        let is_owner = |class: &str| statics.owners.iter().any(|owner| class.starts_with(owner));
        let is_concerned =
            |one: &Assignment| statics.fields.contains(&one.field) && is_owner(&one.owner);
        let is_set_up = |holder: &String, method: &String| {
            statics.owners.contains(holder)
                && (method == "<clinit>" || statics.class_level.contains(method))
        };
        self.0.iter().all(|(holder, one)| !is_concerned(one) || is_set_up(holder, &one.method))
    }
}
