//! Lays out small faulty copies of a project, to measure the analyses on.
//!
//! A copy has sources only for the test classes that reach its fault and the main files that those
//! execute. Everything else is there as classes, so that it compiles and runs in a moment.

mod copy;
mod reach;

use bt_jvm::{Changes, Compiler, Jdk, Sandbox};
use bt_lab::{Statement, Subject};
use bt_mutation::{Catalog, SITES};
use bt_stream::{
    Error, Exit, Fingerprint, Result, Sink, Stream,
    records::{Module, Mutant},
};
use reach::Reach;
use std::path::PathBuf;

/// Lay out faulty copies of a traced project, numbered in random order
#[derive(clap::Parser)]
#[command(name = "seed-faults")]
struct Args {
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Every other one is in the condition of an `if`
    #[arg(long, value_name = "N")]
    count: usize,
    /// Seed no fault that more test classes reach
    #[arg(long, value_name = "N")]
    max_classes: usize,
}

struct Fault {
    mutant: Mutant,
    /// The number of the statement that holds it.
    statement: usize,
    in_condition: bool,
}

fn main() -> std::process::ExitCode {
    bt_stream::stage::filter(run)
}

fn run(args: &Args, input: &Stream, _: &mut Sink) -> Result<Exit> {
    let subject = Subject::read(input)?;
    let [module]: &[Module; 1] = subject.project.modules[..]
        .try_into()
        .map_err(|_| Error::input("the project has several modules; trace one of them"))?;
    let reach = Reach::measure(&subject)?;
    let sandbox = Sandbox::new(&subject.project)?;
    let mut compiler = Compiler::start(&Jdk::of(&subject.project)?, &sandbox, Some(SITES))?;
    compiler.compile(&Changes::default())??;
    let mutants = Catalog::gather(&sandbox, &mut compiler)?.mutants();
    // A removed call leaves no statement to rank.
    let faults = mutants.into_iter().filter(|mutant| mutant.operator != "remove_call");
    let mut faults: Vec<Fault> =
        faults.filter_map(|mutant| place(mutant, &reach.statements)).collect();
    faults.retain(|fault| (1..=args.max_classes).contains(&reach.classes(fault.statement).count()));
    faults.sort_by_cached_key(|fault| Fingerprint::of(fault.mutant.id.as_bytes()));
    let (conditions, others): (Vec<_>, Vec<_>) =
        faults.iter().partition(|fault| fault.in_condition);
    let in_turns = conditions.into_iter().zip(others).flat_map(|(a, b)| [a, b]);
    let healthy = copy::Healthy {
        subject: &subject,
        module,
        compiled: sandbox.root(),
        methods: input.all()?,
    };
    for (number, fault) in in_turns.take(args.count).enumerate() {
        healthy.lay_out(fault, &reach, &args.out.join(format!("{number:03}")))?;
    }
    Ok(Exit::Fine)
}

fn place(mutant: Mutant, statements: &[Statement]) -> Option<Fault> {
    let at = (mutant.line, mutant.edit.as_ref()?.column);
    let holds = |one: &Statement| {
        one.file == mutant.file
            && (one.position.line, one.position.column) <= at
            && at.0 <= one.end_line
    };
    let statement = statements.iter().rposition(holds)?;
    let is_if = statements[statement].code.split([' ', '(']).next() == Some("if");
    let in_condition = is_if && matches!(mutant.operator.as_str(), "negate_condition" | "boundary");
    Some(Fault { mutant, statement, in_condition })
}
