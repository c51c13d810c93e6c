//! The purity of the refactored suite, by the same values as that of the original.

use bt_host::{Child, Scratch, note};
use bt_stream::{
    Error, IoContext, Result, Sink, Stream,
    records::{DomainCriterion, DomainPurity, Notice, Suite, Tally, TestSignature},
};
use std::{
    fs::File,
    io::BufWriter,
    process::{Command, Stdio},
};

/// Adds the `purity` record of a fresh trace, or a notice on why there is none. `through` is the
/// user's script, which the original trace has been through.
pub fn measure(
    input: &Stream,
    traced: &Stream,
    through: Option<&str>,
    out: &mut Sink,
) -> Result<()> {
    let Some(criterion) = input.last::<DomainCriterion>()? else { return Ok(()) };
    if let Some(script) = through {
        return out.add(&count(&passed_through(script, traced)?, &criterion)?);
    }
    let Some(cause) = bt_tracing::scripted(input, &criterion)? else {
        return out.add(&count(traced, &criterion)?);
    };
    let notice =
        Notice::of_unmeasured(format!("{cause}; give bt-verify that script with --through"));
    note(format_args!("bt-verify: {}: {}", notice.subject, notice.message));
    out.add(&notice)
}

/// A script may have made the signatures too.
fn count(traced: &Stream, criterion: &DomainCriterion) -> Result<DomainPurity> {
    if !traced.has::<TestSignature>() {
        return bt_tracing::measure(traced, criterion, Suite::Refactored, |_| Ok(()));
    }
    let elements = criterion.elements_in(traced)?.len();
    let mut tally = Tally::new(criterion.domain.clone(), Suite::Refactored, elements);
    for signature in traced.each_since::<DomainCriterion, TestSignature>() {
        tally.count(&signature?);
    }
    Ok(tally.finish())
}

fn passed_through(script: &str, traced: &Stream) -> Result<Stream> {
    let scratch = Scratch::new()?;
    let file = scratch.path().join("traced.jsonl");
    traced.write(&mut BufWriter::new(File::create(&file).doing("create", &file)?))?;
    let mut command = Command::new("sh");
    command
        .args(["-c", script])
        .stdin(File::open(&file).doing("open", &file)?)
        .stdout(Stdio::piped());
    let mut child = Child::spawn(command).doing("run", "sh")?;
    let output = child.stdout.take().map_or(Ok(Stream::default()), Stream::read);
    let status = child.wait().doing("wait for", "sh")?;
    let failed = |cause: String| Error::input(format!("the script of --through failed: {cause}"));
    match output {
        Ok(_) if !status.success() => Err(failed(status.to_string())),
        output => output.map_err(|error| failed(error.to_string())),
    }
}
