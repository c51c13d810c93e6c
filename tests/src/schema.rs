//! Holding records to a JSON Schema, with a validator that shares no code with bt.

use serde_json::Value;

/// What is wrong with each line that does not conform.
pub fn violations(schema: &str, stream: &str) -> Vec<String> {
    let json = |text: &str| serde_json::from_str::<Value>(text).expect("the text is JSON");
    let (mut compiler, mut schemas) = (boon::Compiler::new(), boon::Schemas::new());
    compiler.add_resource("urn:test:schema", json(schema)).expect("the address is valid");
    let index = compiler.compile("urn:test:schema", &mut schemas).expect("the schema is valid");
    let check = |line| schemas.validate(&json(line), index).err().map(|error| format!("{error:#}"));
    stream.lines().filter_map(check).collect()
}
