//! Having the build's formatter go over the files that we changed or added.

use crate::refactoring::Refactoring;
use bt_java::{Source, member_methods, whole_diff};
use bt_stream::{
    Result,
    records::{Emitted, Notice, NoticeKind, Project},
};
use std::{collections::HashMap, ops::RangeInclusive};

/// Gives a notice for each formatter that failed. The files then stay as we wrote them.
pub fn apply(project: &Project, refactoring: &mut Refactoring) -> Result<Vec<Notice>> {
    let sources = refactoring.files.iter().filter(|file| file.path.ends_with(".java"));
    let sources = sources.map(|file| (file.path.as_str(), file.after.as_slice())).collect();
    let mut formatting = bt_project::format(project, &sources)?;
    for file in &mut refactoring.files {
        let Some(formatted) = formatting.files.remove(&file.path) else { continue };
        if let Some((_, module)) = project.test_sources().find(|it| it.0 == file.path) {
            let records =
                refactoring.emitted.iter_mut().filter(|emitted| emitted.file == file.path);
            let [plain, formatted] = [&file.after, &formatted]
                .map(|it| Source::decode(it.clone(), &module.test.encoding));
            follow(records, &plain?, &formatted?)?;
        }
        file.after = formatted;
    }
    let notice = |(subject, message): (String, String)| Notice {
        kind: NoticeKind::Other,
        subject,
        message: format!(
            "the formatter failed, so run it on the emitted project yourself, or pass --no-format: {}",
            message.trim()
        ),
    };
    Ok(formatting.failures.into_iter().map(notice).collect())
}

/// Brings the lines and diffs of the records up to date with the formatted file.
fn follow<'e>(
    records: impl Iterator<Item = &'e mut Emitted>,
    plain: &Source,
    formatted: &Source,
) -> Result<()> {
    let before = outline(plain)?;
    let after: HashMap<_, _> = outline(formatted)?.into_iter().collect();
    let lines = Vec::from_iter(formatted.written().lines());
    for record in records {
        let later = &before[before.partition_point(|(_, lines)| *lines.end() < record.line)..];
        let own = later.iter().take_while(|(_, lines)| *lines.end() <= record.end_line);
        let moved = own.filter_map(|(signature, _)| after.get(signature));
        let moved = moved.flat_map(|lines| [*lines.start(), *lines.end()]);
        let (Some(first), Some(last)) = (moved.clone().min(), moved.max()) else { continue };
        (record.line, record.end_line) = (first, last);
        let old = record.diff.lines().filter_map(|line| line.strip_prefix([' ', '-']));
        let new = lines.iter().copied().take(last).skip(first - 1);
        let [old, new] = [Vec::from_iter(old), new.collect()].map(|lines| lines.join("\n") + "\n");
        record.diff = whole_diff(&old, &new);
    }
    Ok(())
}

/// The lines of each method, under a name that formatting does not change.
fn outline(source: &Source) -> Result<Vec<(String, RangeInclusive<usize>)>> {
    let tree = bt_java::parse(source)?;
    let describe = |method: bt_java::MemberMethod| {
        let parameters =
            method.node.child_by_field_name("parameters").map_or("", |it| source.text_of(it));
        let parameters: String = parameters.split_whitespace().collect();
        let lines = source.line(method.node.start_byte())..=source.line(method.node.end_byte());
        (format!("{}#{}{parameters}", method.class, source.text_of(method.name)), lines)
    };
    Ok(member_methods(&tree, source)?.into_iter().map(describe).collect())
}
