//! The tests start over a thousand JVMs, most of which live for a second or two.

use crate::{checkout, lasting};
use std::{process::Command, sync::LazyLock};

/// For `JAVA_TOOL_OPTIONS`: no optimising compiler, the simplest collector unless another is chosen,
/// and javac's classes ready to use. Another JDK ignores the archive.
pub(crate) static QUICK_JVMS: LazyLock<String> = LazyLock::new(|| {
    let dir = lasting("jvm");
    if !dir.join("shared.jsa").exists() {
        let script = r#"
            javac -J-XX:DumpLoadedClassList=classes.txt --release 17 -d classes "$0"/lib/{host,probes}/java/*/*.java
            java -Xshare:dump -XX:SharedClassListFile=classes.txt -XX:SharedArchiveFile=part
            mv part shared.jsa"#;
        let dumped =
            Command::new("bash").args(["-ec", script]).arg(checkout()).current_dir(&dir).output();
        let dumped = dumped.expect("bash starts");
        assert!(dumped.status.success(), "{}", String::from_utf8_lossy(&dumped.stderr));
    }
    format!(
        "-XX:+IgnoreUnrecognizedVMOptions -XX:TieredStopAtLevel=1 -XX:+NeverActAsServerClassMachine \
         -XX:-UsePerfData -Xlog:disable '-XX:SharedArchiveFile={}'",
        dir.join("shared.jsa").display()
    )
});
