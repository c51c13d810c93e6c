//! The coverage matrix, as records and in the files that GZoltar writes.

use crate::{CoverageRow, CoveredStatement, coverage::Coverage};
use bt_host::write_file;
use bt_lab::Program;
use bt_stream::{Result, records::Suite};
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
    program.statements.iter().enumerate().map(column).collect()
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

/// GZoltar's columns are lines, so the statements that start on one line share a column.
pub fn write_gzoltar(dir: &Path, program: &Program, coverage: &Coverage) -> Result<()> {
    let (mut spectra, mut numbers) = ("name\n".to_owned(), HashMap::new());
    let mut column_of = Vec::new();
    for column in columns(program) {
        let (name, next) = (format!("{}:{}\n", column.method, column.line), numbers.len());
        column_of.push(*numbers.entry(name).or_insert_with_key(|name| {
            spectra += name;
            next
        }));
    }
    let (mut tests, mut matrix) = ("name,outcome,runtime,stacktrace\n".to_owned(), Vec::new());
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
        tests += &format!("{},{outcome},{nanoseconds},{failure}\n", name.replace([',', '\n'], " "));
    }
    write_file(&dir.join("spectra.csv"), spectra.as_bytes())?;
    write_file(&dir.join("tests.csv"), tests.as_bytes())?;
    write_file(&dir.join("matrix.txt"), &matrix)
}
