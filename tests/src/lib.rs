//! What the end-to-end tests share: a [`Desk`] to type commands at, and real Java libraries.

mod browser;
mod desk;
mod java;
mod manual;
mod quick_jvms;
mod saved;
mod schema;
mod tools;

pub use browser::Browser;
pub use desk::{Desk, Ran};
pub use java::{
    JUNIT4, JUPITER, Outcomes, by_origin, classpath, newest_jdk, outside_purity, surefire_outcomes,
};
pub use manual::code_blocks;
pub use saved::STREAMS;
pub use schema::violations;
pub use tools::{gradle, maven, old_jdk};

use std::path::{Path, PathBuf};

/// The root of the checkout.
pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests are in a workspace")
}

/// The folder of the commands, which are built first: Cargo builds only a package's own for its tests.
pub fn commands() -> &'static Path {
    static DIR: std::sync::LazyLock<PathBuf> = std::sync::LazyLock::new(|| {
        let test = std::env::current_exe().expect("the test has a path");
        let dir = test.ancestors().nth(2).expect("the test is in a profile's folder").to_owned();
        let mut build = std::process::Command::new(env!("CARGO"));
        build.current_dir(checkout()).args(["build", "--quiet", "--workspace"]);
        build.args(dir.ends_with("release").then_some("--release"));
        // Build scripts watch these, so passing on the test's own would rebuild dependencies.
        for (name, _) in std::env::vars().filter(|(name, _)| {
            name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")
        }) {
            build.env_remove(name);
        }
        assert!(build.status().expect("cargo starts").success(), "the commands do not build");
        dir
    });
    &DIR
}

/// A folder that lasts from one test run to the next, until `cargo clean`.
pub fn lasting(name: &str) -> PathBuf {
    let dir = commands().join("e2e").join(name);
    std::fs::create_dir_all(&dir).expect("the target folder is writable");
    dir
}
