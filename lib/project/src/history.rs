//! What the files of a Git checkout held at an earlier commit.
//!
//! Only Git's objects and references are read, so not even the index is refreshed.

use bt_host::{Child, Scratch, write_file};
use bt_stream::{Error, IoContext, Result};
use std::{
    fs::File,
    io::Read,
    path::Path,
    process::{Command, Stdio},
};

/// The contents of `files` where the checkout's branch left `revision`, or at HEAD. A file that was
/// not there has none. Without a `revision`, there is no answer for a folder that Git does not know.
pub fn earlier_contents(
    root: &Path,
    files: &[&str],
    revision: Option<&str>,
) -> Result<Option<Vec<Option<Vec<u8>>>>> {
    let base = git(
        root,
        &["merge-base", "--end-of-options", revision.unwrap_or("HEAD"), "HEAD"],
        Stdio::null(),
    );
    let commit = match (base, revision) {
        (Some(commit), _) => String::from_utf8_lossy(&commit).trim().to_owned(),
        (None, None) => return Ok(None),
        (None, Some(revision)) => {
            return Err(Error::input(format!(
                "--since {revision}: Git knows no such ancestor of HEAD in {}; name a branch or a commit that has been fetched",
                root.display()
            )));
        }
    };
    let scratch = Scratch::new()?;
    let list = scratch.path().join("objects");
    let request = |file: &&str| format!("{commit}:./{}\n", file.replace('\n', "?"));
    write_file(&list, String::from_iter(files.iter().map(request)).as_bytes())?;
    let input = File::open(&list).doing("open", &list)?;
    let answer = git(root, &["cat-file", "--batch"], input.into()).unwrap_or_default();
    let mut rest = &answer[..];
    let contents = Vec::from_iter(files.iter().map(|_| next_object(&mut rest)));
    Ok(contents.iter().any(Option::is_some).then_some(contents))
}

/// Each is a line `ID TYPE SIZE`, its bytes and a line end, or only a line that ends in `missing`.
fn next_object(rest: &mut &[u8]) -> Option<Vec<u8>> {
    let (header, after) = rest.split_at(rest.iter().position(|byte| *byte == b'\n')? + 1);
    *rest = after;
    let size: usize = str::from_utf8(header).ok()?.trim_end().rsplit(' ').next()?.parse().ok()?;
    *rest = after.get(size + 1..)?;
    Some(after[..size].to_vec())
}

fn git(root: &Path, arguments: &[&str], input: Stdio) -> Option<Vec<u8>> {
    let mut command = Command::new("git");
    // A partial clone would otherwise fetch what it lacks into the user's repository.
    command.env("GIT_NO_LAZY_FETCH", "1").arg("-C").arg(root).args(arguments);
    command.stdin(input).stdout(Stdio::piped()).stderr(Stdio::null());
    let (mut child, mut output) = (Child::spawn(command).ok()?, Vec::new());
    child.stdout.take()?.read_to_end(&mut output).ok()?;
    child.wait().ok()?.success().then_some(output)
}
