//! `bt schema`: the JSON Schemas of the records.

use bt_stream::{Error, Exit, Result};
use serde_json::{Map, Value, json};

/// Print the JSON Schema of one type of record, or of any line of a stream
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bt schema plan\n  bt schema > record.schema.json")]
pub struct Args {
    /// The record's `type`
    r#type: Option<String>,
    /// List the types instead
    #[arg(long, conflicts_with = "type")]
    list: bool,
}

type Schemas = Vec<(&'static str, Value)>;

/// Each crate that defines records.
const SOURCES: &[fn() -> Schemas] =
    &[bt_stream::records::schemas, bt_contracts::schemas, bt_repair::schemas, bt_locate::schemas];

pub fn run(args: &Args) -> Result<Exit> {
    let schemas: Schemas = SOURCES.iter().flat_map(|schemas| schemas()).collect();
    let types: Vec<&str> = schemas.iter().map(|(name, _)| *name).collect();
    let text = match &args.r#type {
        None if args.list => types.join("\n"),
        None => format!("{:#}", any_record(schemas)),
        Some(wanted) => {
            let (_, schema) = schemas.iter().find(|(name, _)| name == wanted).ok_or_else(|| {
                Error::input(format!("there is no `{wanted}` record; try {}", types.join(", ")))
            })?;
            format!("{schema:#}")
        }
    };
    crate::print(text + "\n")?;
    Ok(Exit::Fine)
}

/// Holds a known type to its schema and lets an unknown one pass, as the stages do.
fn any_record(schemas: Schemas) -> Value {
    let mut definitions = Map::new();
    let mut cases = Vec::new();
    for (name, mut schema) in schemas {
        // With an id of its own, each schema's references still lead to its own definitions.
        let id = format!("urn:bt:record:{name}");
        cases.push(json!({
            "if": { "properties": { "type": { "const": name } } },
            "then": { "$ref": id },
        }));
        schema["$id"] = id.into();
        definitions.insert(name.to_owned(), schema);
    }
    json!({
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A record of bt's stream",
        "type": "object",
        "required": ["type"],
        "properties": { "type": { "type": "string" } },
        "allOf": cases,
        "$defs": definitions,
    })
}
