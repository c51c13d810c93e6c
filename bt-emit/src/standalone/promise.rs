//! The kinds of ordinary tests that bt-emit writes.

#[derive(Clone, Copy, PartialEq)]
pub enum Promise {
    /// They catch every fault that their origin did. A test that cannot be split so stays whole.
    Standalone,
    /// The same, but such a test becomes a chain. So does one that would be less pure alone.
    Mixed,
    /// They are as small as today's main code allows, and may miss a later fault.
    Slice,
}

impl Promise {
    pub fn may_chain(self) -> bool {
        self == Promise::Mixed
    }
}
