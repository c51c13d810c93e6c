//! One run over the example, shared by the tests that only need its streams.

use crate::{Desk, JUNIT4, classpath};
use std::sync::LazyLock;

/// The streams that [`Desk::with_streams`] has, one for each stage.
pub const STREAMS: [&str; 6] = [
    "instrumented.jsonl",
    "traces.jsonl",
    "signatures.jsonl",
    "plans.jsonl",
    "emitted.jsonl",
    "run.jsonl",
];

static SAVED: LazyLock<[String; 6]> = LazyLock::new(|| {
    let desk = Desk::default().with_junit();
    desk.ok(r#"bt-instrument "$CHECKOUT/examples/parcels" --classpath "$JUNIT" |
        tee instrumented.jsonl |
        bt-trace | tee traces.jsonl | bt-signature | tee signatures.jsonl | bt-split |
        tee plans.jsonl |
        bt-emit --out out | tee emitted.jsonl | bt-verify --mutants 3 --jobs 1 > run.jsonl"#);
    STREAMS.map(|name| desk.read(name))
});

impl Desk {
    /// Sets `$JUNIT` to JUnit 4's class path.
    pub fn with_junit(self) -> Desk {
        self.with("JUNIT", classpath(JUNIT4))
    }

    /// A desk with the example's [`STREAMS`]. The folder that they emitted is gone.
    pub fn with_streams() -> Desk {
        let desk = Desk::default();
        STREAMS.iter().zip(&*SAVED).for_each(|(name, text)| desk.write(name, text));
        desk
    }
}
