//! What only programs written against earlier releases call.

use crate::Trials;
use bt_stream::Result;

impl Trials<'_> {
    #[deprecated = "use `Trials::needs_jvm_restart`"]
    pub fn wears_out(&mut self, module: &str) -> Result<bool> {
        self.needs_jvm_restart(module)
    }
}
