//! What a use of the JDK or of a library may do that bt cannot watch.

/// A reason for a test class to depend on more than the project's code that it runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    /// It may read and write state of which nothing is known.
    Libraries,
    ReadsLogging,
    WritesLogging,
    /// It changes a setting of the JDK that `Uses.java` does not compare.
    WritesJdk,
    LooksUpClasses,
    ReadsFields,
    /// It learns of a file without opening it.
    MeasuresFiles,
}

/// Packages that keep nothing from one test class to the next that could change its course.
const STATELESS: [&str; 24] = [
    "java/",
    "javax/annotation/",
    "javax/crypto/",
    "javax/xml/",
    "org/w3c/",
    "org/xml/",
    "junit/",
    "org/junit/",
    "org/opentest4j/",
    "org/testng/",
    "org/apiguardian/",
    "org/assertj/",
    "org/hamcrest/",
    "com/google/common/truth/",
    "org/easymock/",
    "org/mockito/",
    "com/google/common/base/",
    "com/google/common/collect/",
    "com/google/errorprone/",
    "org/checkerframework/",
    "org/jetbrains/annotations/",
    "org/jspecify/",
    "btprobe/",
    "[",
];

const LOGGING: [&str; 5] = [
    "java/util/logging/",
    "org/apache/commons/logging/",
    "org/apache/log4j/",
    "org/apache/logging/",
    "org/slf4j/",
];

/// How the name of a class starts, and how the names of its members do. The first match counts.
const MEMBERS: [(&str, &[&str], Reach); 22] = [
    ("ch/qos/logback/", &[""], Reach::WritesLogging),
    ("org/apache/logging/log4j/core/", &[""], Reach::WritesLogging),
    ("java/lang/Class", &["forName", "loadClass"], Reach::LooksUpClasses),
    ("java/net/URLClassLoader", &["loadClass"], Reach::LooksUpClasses),
    ("java/lang/invoke/MethodHandles$Lookup", &["findClass"], Reach::LooksUpClasses),
    ("java/lang/reflect/Field", &["get"], Reach::ReadsFields),
    ("java/io/File", &["length", "lastModified"], Reach::MeasuresFiles),
    (
        "java/nio/file/Files",
        &["size", "readAttributes", "getAttribute", "getLastModified"],
        Reach::MeasuresFiles,
    ),
    ("java/lang/ClassLoader", &["set", "clearAssertionStatus"], Reach::WritesJdk),
    ("java/lang/System", &["setSecurityManager"], Reach::WritesJdk),
    ("java/lang/Thread", &["setDefault"], Reach::WritesJdk),
    ("java/net/", &["setDefault", "setURLStreamHandlerFactory"], Reach::WritesJdk),
    (
        "java/security/",
        &["addProvider", "insertProvider", "removeProvider", "setPolicy", "setProperty"],
        Reach::WritesJdk,
    ),
    ("java/util/ResourceBundle", &["clearCache"], Reach::WritesJdk),
    ("java/lang/Process", &[""], Reach::Libraries),
    ("java/lang/Runtime", &["exec"], Reach::Libraries),
    ("java/lang/management/", &[""], Reach::Libraries),
    ("java/net/", &["accept", "bind", "connect", "openConnection", "send"], Reach::Libraries),
    ("java/rmi/", &[""], Reach::Libraries),
    ("java/sql/", &["getConnection", "execute", "registerDriver"], Reach::Libraries),
    ("java/util/prefs/", &[""], Reach::Libraries),
    ("org/mockito/", &["mockStatic", "mockConstruction"], Reach::Libraries),
];

/// `class` is not the project's, and is written as `a/b/C`. `member` is empty for the class itself.
pub(crate) fn reach(class: &str, member: &str) -> Option<Reach> {
    let starts = |text: &str, starts: &[&str]| starts.iter().any(|start| text.starts_with(start));
    let known = MEMBERS
        .iter()
        .find(|(start, members, _)| class.starts_with(start) && starts(member, members));
    if let Some((.., reach)) = known {
        Some(*reach)
    } else if starts(class, &LOGGING) {
        let configures = starts(
            member,
            &["set", "add", "remove", "reset", "configure", "readConfiguration", "put"],
        );
        Some(if configures { Reach::WritesLogging } else { Reach::ReadsLogging })
    } else {
        (!starts(class, &STATELESS)).then_some(Reach::Libraries)
    }
}
