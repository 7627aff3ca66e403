//! The rows under a sheet's header: which are data, which are comments, and which are broken.

use super::column::{Column, known_cells};
use super::header::Header;
use super::number::is_number;
use super::split::{self, Separator, SheetRow};
use crate::files::InputError;
use crate::files::list::on_lines;

/// How many known columns hold a number, with or without a `#` before it.
fn count_numbers(row: &SheetRow, columns: &[Column]) -> usize {
    known_cells(row, columns)
        .filter(|cell| is_number(cell.trim_start_matches(['#', ' '])))
        .count()
}

/// Whether a row that starts with `#` is a comment, and not data such as `# 1` for a first cycle.
fn is_comment(row: &SheetRow, columns: &[Column], separator: Separator) -> bool {
    let numbers = count_numbers(row, columns);
    // Spaces make cells of a comment's words, so a longer row is not a full one there.
    let is_full = match separator {
        Separator::Character(_) => row.cells.len() >= columns.len(),
        Separator::Gap | Separator::Space => row.cells.len() == columns.len(),
    };
    if is_full { numbers == 0 } else { numbers < 2 }
}

/// The rows under the header, without the comments.
pub fn rows_under(
    text: &str,
    header: &Header,
    columns: &[Column],
    max_rows: usize,
    remarks: &mut Vec<String>,
) -> Result<Vec<SheetRow>, InputError> {
    let mut rows = Vec::new();
    let mut titled = false;
    let mut comments = Vec::new();
    let mut numbered = Vec::new();
    for row in split::rows(text, header.separator) {
        if row.line < header.row.line {
            if count_numbers(&row, columns) >= 2 {
                let problem = "looks like data, but stands above the header; move it below";
                return Err(InputError::new(problem).on_line(Some(row.line)));
            }
            titled = true;
        }
        if row.line <= header.row.line {
            continue;
        }
        check_quotes(&row, header.separator, columns.len())?;
        if row.cell(0).starts_with('#') {
            if is_comment(&row, columns, header.separator) {
                comments.push(row.line);
                continue;
            }
            numbered.push(row.line);
        }
        if rows.len() == max_rows {
            return Err(InputError::new(format!(
                "has more than the limit of {max_rows} rows"
            )));
        }
        rows.push(row);
    }
    if !matches!(header.separator, Separator::Character(_)) {
        split::align(text, header.separator, &header.row, &mut rows)?;
    }
    for row in &rows {
        check_cells(row, columns)?;
    }
    if titled {
        remarks.push("what stands above the header row is not read".to_owned());
    }
    if !comments.is_empty() {
        remarks.push(format!("comments not read: {}", on_lines(&comments)));
    }
    if !numbered.is_empty() {
        remarks.push(format!(
            "read as data in spite of the `#`: {}",
            on_lines(&numbered)
        ));
    }
    Ok(rows)
}

fn check_quotes(row: &SheetRow, separator: Separator, width: usize) -> Result<(), InputError> {
    let Separator::Character(character) = separator else {
        return Ok(());
    };
    let is_a_row = |line: &str| line.split(char::from(character)).count() >= width;
    if row
        .cells
        .iter()
        .any(|cell| cell.lines().skip(1).any(is_a_row))
    {
        let problem = "opens a quote that takes in the rows below; close or remove it";
        return Err(InputError::new(problem).on_line(Some(row.line)));
    }
    Ok(())
}

fn check_cells(row: &SheetRow, columns: &[Column]) -> Result<(), InputError> {
    if row
        .cells
        .iter()
        .skip(columns.len())
        .any(|cell| !cell.is_empty())
    {
        let problem = "has more cells than the header; if a number has a decimal comma, use a \
                       point or put it in quotes";
        return Err(InputError::new(problem).on_line(Some(row.line)));
    }
    let marked = row
        .cell(0)
        .strip_prefix('#')
        .is_some_and(|rest| is_number(rest.trim()));
    if marked && columns[0].known {
        let problem = "has a `#` before a number, so the row may or may not count; remove the `#`, \
                       or the row";
        return Err(InputError::at(&columns[0].name, problem).on_line(Some(row.line)));
    }
    Ok(())
}
