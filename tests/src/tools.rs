//! Other versions of the build tools, laid out once from their published artifacts.

use crate::{Desk, lasting};
use std::sync::Mutex;

/// The `bin` folder of a home that `script` makes in the current folder.
fn laid_out(name: &str, script: &str) -> String {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    let home = lasting("tools").join(name);
    let desk = Desk::default().with("TOOL", home.to_string_lossy());
    desk.ok(&format!(
        r#"test -e "$TOOL/complete" && exit
        rm -rf "$TOOL"; mkdir "$TOOL"; cd "$TOOL"; {script}; touch complete"#
    ));
    home.join("bin").to_string_lossy().into_owned()
}

/// The folder of this version's `mvn`.
pub fn maven(version: &str) -> String {
    let fetch = format!(
        "mvn -B -q org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy -DoutputDirectory=. \
         -Dartifact=org.apache.maven:apache-maven:{version}:tar.gz:bin"
    );
    laid_out(&format!("maven-{version}"), &format!("{fetch}; tar -xzf ./*.gz --strip-components=1"))
}

/// The folder of a `gradle` 8 that can do all but run tests.
pub fn gradle8() -> String {
    laid_out("gradle-8", r#"cp -R "$CHECKOUT/tests/fixtures/gradle8_home/." .; ./lay-out"#)
}
