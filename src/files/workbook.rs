//! The worksheets of an `.xlsx`, `.xls` or `.ods` file, each as the CSV that says the same. A
//! worksheet's row numbers are its text's line numbers.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Cursor;

use calamine::{Data, Reader, Sheets, Xlsx};

use super::InputError;
use super::sheet::unambiguous;

const MAX_ROWS: u32 = 100_000;
const MAX_COLUMNS: u32 = 1000;
/// That hold anything, in one worksheet.
const MAX_CELLS: usize = 5_000_000;
const SECONDS_PER_DAY: f64 = 86_400.0;
/// A cell formatted as a time that is below this many days, the year 1954, is no date.
const EARLIEST_DATE: f64 = 20_000.0;

pub struct Worksheet {
    pub name: String,
    /// A mistake in one worksheet does not keep another from being read.
    pub text: Result<String, InputError>,
}

/// By row and column, from 0.
type Cells = BTreeMap<(u32, u32), String>;

/// Whether a file starts like a zip archive or a compound document, as workbooks do.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// Those that hold anything, in their order.
pub fn worksheets(bytes: &[u8]) -> Result<Vec<Worksheet>, InputError> {
    let mut workbook =
        calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(unreadable)?;
    let mut names = workbook.sheets_metadata().to_vec();
    names.retain(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let mut worksheets = Vec::new();
    for name in names.into_iter().map(|sheet| sheet.name) {
        let cells = match &mut workbook {
            Sheets::Xlsx(xlsx) => streamed_cells(xlsx, &name),
            other => cells_of(other, &name),
        };
        if !cells.as_ref().is_ok_and(Cells::is_empty) {
            let in_worksheet = |error: InputError| error.under(&format!("worksheet {name}"));
            let text = cells.map(|cells| csv_of(&cells)).map_err(in_worksheet);
            worksheets.push(Worksheet { name, text });
        }
    }
    Ok(worksheets)
}

fn unreadable(cause: impl Display) -> InputError {
    InputError::new(format!(
        "cannot be read as a workbook ({cause}); save it again as .xlsx, .ods or CSV, without a password"
    ))
}

/// One by one, so that a stray cell far out is refused before any room is made for it.
fn streamed_cells(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Cells, InputError> {
    let mut cells = Cells::new();
    let mut reader = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
    while let Some(cell) = reader.next_cell_with_formula().map_err(unreadable)? {
        let value = Data::from(cell.value);
        if cell.formula.is_some() && value == Data::Empty {
            let problem =
                "has a formula without its result; open the file in a spreadsheet, and save it";
            return Err(InputError::new(problem).on_line(Some(cell.pos.0 as usize + 1)));
        }
        add(&mut cells, cell.pos, &value)?;
    }
    Ok(cells)
}

fn cells_of(workbook: &mut Sheets<Cursor<&[u8]>>, name: &str) -> Result<Cells, InputError> {
    let range = workbook.worksheet_range(name).map_err(unreadable)?;
    let (top, left) = range.start().unwrap_or_default();
    let mut cells = Cells::new();
    for (row, column, value) in range.used_cells() {
        add(&mut cells, (top + row as u32, left + column as u32), value)?;
    }
    Ok(cells)
}

fn add(cells: &mut Cells, (row, column): (u32, u32), value: &Data) -> Result<(), InputError> {
    let text = text_of(value);
    if text.trim().is_empty() {
        return Ok(());
    }
    if row >= MAX_ROWS || column >= MAX_COLUMNS || cells.len() >= MAX_CELLS {
        let problem = format!(
            "is past the limit of {MAX_ROWS} rows, {MAX_COLUMNS} columns and {MAX_CELLS} cells"
        );
        return Err(InputError::new(problem).on_line(Some(row as usize + 1)));
    }
    cells.insert((row, column), text);
    Ok(())
}

fn text_of(value: &Data) -> String {
    match value {
        Data::Float(number) => unambiguous(*number),
        Data::DateTime(time) if time.is_duration() || time.as_f64() < EARLIEST_DATE => {
            clock(time.as_f64() * SECONDS_PER_DAY)
        }
        Data::DateTime(time) => match time.as_datetime() {
            Some(moment) => moment.to_string().replace(" 00:00:00", ""),
            None => time.to_string(),
        },
        Data::DurationIso(text) => seconds_of(text).map_or_else(|| text.clone(), clock),
        other => other.to_string().replace(['\n', '\r'], " "),
    }
}

fn clock(seconds: f64) -> String {
    let seconds = seconds.round() as u64;
    format!(
        "{:02}:{:02}:{:02}",
        seconds / 3600,
        seconds / 60 % 60,
        seconds % 60
    )
}

/// Of a time as an `.ods` file has it: `PT09H15M00S`.
fn seconds_of(duration: &str) -> Option<f64> {
    let (hours, rest) = duration.strip_prefix("PT")?.split_once('H')?;
    let (minutes, seconds) = rest.strip_suffix('S')?.split_once('M')?;
    let [hours, minutes, seconds] = [hours, minutes, seconds].map(|part| part.parse::<f64>().ok());
    Some(3600.0 * hours? + 60.0 * minutes? + seconds?)
}

fn csv_of(cells: &Cells) -> String {
    let width = cells
        .keys()
        .map(|&(_, column)| column + 1)
        .max()
        .unwrap_or(0);
    let height = cells.keys().next_back().map_or(0, |&(row, _)| row + 1);
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in 0..height {
        let mut record = vec![""; width as usize];
        for (&(_, column), text) in cells.range((row, 0)..(row + 1, 0)) {
            record[column as usize] = text;
        }
        writer
            .write_record(&record)
            .expect("memory takes any write");
    }
    String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
}
