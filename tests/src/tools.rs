//! Other versions of the build tools and of the JDK, laid out once from their published artifacts.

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

/// The folder of this version's `gradle`, from conda-forge.
pub fn gradle(version: &str) -> String {
    let fetch = format!(
        "micromamba create -y -q -p \"$PWD/conda\" -c conda-forge --no-deps gradle={version}; ln -s conda/bin bin"
    );
    laid_out(&format!("gradle-{version}"), &fetch)
}

/// The home of a JDK 8 or 11: `$JDK8` or `$JDK11`, or else conda-forge's.
pub fn old_jdk(release: u32) -> String {
    std::env::var(format!("JDK{release}")).unwrap_or_else(|_| {
        let fetch =
            format!("micromamba create -y -q -p \"$PWD/jdk\" -c conda-forge openjdk={release}");
        let bin = laid_out(&format!("jdk-{release}"), &fetch);
        format!("{}jdk", bin.trim_end_matches("bin"))
    })
}

impl Desk {
    /// Sets `JAVA_HOME` to an old JDK. Maven goes on trusting what the machine's own JDK trusts.
    pub fn on_jdk(self, release: u32) -> Desk {
        let home = r#"dirname "$(dirname "$(readlink -f "$(command -v javac)")")""#;
        let trusted = format!("{}/lib/security/cacerts", self.ok(home).trim());
        let own = std::env::var("MAVEN_OPTS").unwrap_or_default();
        self.with("JAVA_HOME", old_jdk(release))
            // JDK 8 rejects some of the usual options.
            .with("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData")
            .with("MAVEN_OPTS", format!("-Djavax.net.ssl.trustStore={trusted} {own}"))
    }
}
