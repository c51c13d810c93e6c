//! Carrying Java sources inside a command.

/// Embeds files from the `java` folder of the calling crate, each as its path and its text.
#[macro_export]
macro_rules! java_sources {
    ($package:literal: $($class:ident),+ $(,)?) => {
        &[$((
            concat!($package, "/", stringify!($class), ".java"),
            include_str!(concat!(
                env!("CARGO_MANIFEST_DIR"), "/java/", $package, "/", stringify!($class), ".java"
            )),
        )),+]
    };
}

/// The JSON writer that all of bt's Java shares, as its path and its text.
pub const JSON_WRITER: (&str, &str) = java_sources!("btjson": Json)[0];
