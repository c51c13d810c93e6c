//! The coverage matrix, as records and in the files that GZoltar writes.

use crate::{CoverageRow, CoveredStatement, binary_names, coverage::Coverage};
use bt_host::OutputFile;
use bt_lab::{Program, Subject, main_source};
use bt_stream::{Error, Result, Stream, cell::inert, records::Suite};
use std::{collections::HashMap, path::Path};

pub fn columns(program: &Program) -> Vec<CoveredStatement> {
    let column = |(index, statement): (usize, &bt_lab::Statement)| {
        let method = program.method_of(index);
        let parameters: String = method.parameters.join(",").split_whitespace().collect();
        CoveredStatement {
            index,
            file: statement.file.to_owned(),
            line: statement.position.line,
            column: statement.position.column,
            method: format!(
                "{}${}#{}({parameters})",
                method.package,
                method.classes.join("$"),
                method.name
            ),
        }
    };
    program
        .statements
        .iter()
        .enumerate()
        .filter(|(at, _)| program.declared_by(*at).is_none())
        .map(column)
        .collect()
}

pub fn rows(coverage: &Coverage, suite: Suite) -> impl Iterator<Item = CoverageRow> {
    coverage.rows.iter().map(move |row| CoverageRow {
        suite,
        test: row.test.id.to_string(),
        fragment: row.fragment.clone(),
        failed: row.failed,
        statements: row.statements.clone(),
    })
}

/// The places of GZoltar's three files.
pub struct GzoltarFiles(Vec<OutputFile>);

impl GzoltarFiles {
    pub fn claim(dir: &Path, input: &Stream) -> Result<GzoltarFiles> {
        let claim = |name| {
            let mut file = OutputFile::claim_in(dir, name)?;
            bt_project::protect_inputs(input, &mut file).map(|()| file)
        };
        let files = ["spectra.csv", "tests.csv", "matrix.txt"].into_iter().map(claim);
        files.collect::<Result<_>>().map(GzoltarFiles)
    }

    pub fn write(self, subject: &Subject, program: &Program, coverage: &Coverage) -> Result<()> {
        let contents = gzoltar(&renamed(subject, program)?, coverage)
            .map_err(|error| Error::input(format!("cannot write CSV: {error}")))?;
        OutputFile::write_all(self.0.into_iter().zip(contents))
    }
}

/// The columns, with the names that GZoltar gives to their methods.
fn renamed(subject: &Subject, program: &Program) -> Result<Vec<CoveredStatement>> {
    let mut columns = columns(program);
    for own in columns.chunk_by_mut(|a, b| a.file == b.file) {
        let bodies = binary_names::bodies(&main_source(&subject.project, &own[0].file)?)?;
        for column in own {
            let start = program.contexts[column.index].range.start;
            let Some(body) = bodies.iter().rfind(|it| it.range.contains(&start)) else { continue };
            let parameters =
                column.method.split_once('(').filter(|_| !body.is_lambda).map_or(")", |it| it.1);
            let package = &program.method_of(column.index).package;
            column.method = format!("{package}${}#{}({parameters}", body.class, body.method);
        }
    }
    Ok(columns)
}

/// GZoltar's columns are lines, so the statements that start on one line of a file share a column.
fn gzoltar(columns: &[CoveredStatement], coverage: &Coverage) -> csv::Result<[Vec<u8>; 3]> {
    let (mut spectra, mut numbers) = ("name\n".to_owned(), HashMap::new());
    let mut column_of = Vec::new();
    for column in columns {
        // GZoltar's readers take the whole line for the name, so it cannot be quoted.
        let method = column.method.replace('"', "'").split(',').map(inert).collect::<Vec<_>>();
        let (name, next) = (format!("{}:{}\n", method.join(","), column.line), numbers.len());
        column_of.push(*numbers.entry((name, &column.file)).or_insert_with_key(|(name, _)| {
            spectra += name;
            next
        }));
    }
    let (mut tests, mut matrix) = (csv::Writer::from_writer(Vec::new()), Vec::new());
    tests.write_record(["name", "outcome", "runtime", "stacktrace"])?;
    let mut explained = None;
    for row in &coverage.rows {
        let start = matrix.len();
        matrix.extend(b"0 ".repeat(numbers.len()));
        row.statements.iter().for_each(|one| matrix[start + 2 * column_of[*one]] = b'1');
        matrix.extend(if row.failed { b"-\n" } else { b"+\n" });
        let test = &row.test;
        let name = match &row.fragment {
            Some(fragment) => {
                test.id.as_str().replace(&format!("#{}", test.name), &format!("#{fragment}"))
            }
            None => test.id.to_string(),
        };
        // Only the first failure of a test is known, and only the time of the whole test.
        let is_first = row.failed && explained.replace(&test.id) != Some(&test.id);
        let failure = test.failure.as_deref().filter(|_| is_first).unwrap_or_default();
        let nanoseconds = if row.fragment.is_some() { 0 } else { test.duration_ms * 1_000_000 };
        let outcome = if row.failed { "FAIL" } else { "PASS" };
        // Readers that split at each comma must still find the outcome in the second place.
        let name = inert(name.replace([',', '\n'], " "));
        tests.write_record([&name, outcome, &nanoseconds.to_string(), &inert(failure)])?;
    }
    Ok([spectra.into_bytes(), tests.into_inner().map_err(|error| error.into_error())?, matrix])
}
