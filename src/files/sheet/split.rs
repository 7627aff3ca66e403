//! From text to rows of cells, whether a character separates them or spaces align them.

use std::ops::Range;

use crate::files::InputError;

/// What stands between the cells of a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    Character(u8),
    /// Two spaces or more, so that a heading may have several words.
    Gap,
    Space,
}

pub struct SheetRow {
    pub line: usize,
    pub(super) cells: Vec<String>,
}

impl SheetRow {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// Whether the cell is empty, or says so as NONMEM, R and spreadsheets do.
    pub fn is_missing(&self, column: usize) -> bool {
        let cell = self.cell(column);
        ["", ".", "NA", "N/A", "#N/A", "NaN"]
            .iter()
            .any(|mark| cell.eq_ignore_ascii_case(mark))
    }

    /// The same for a value, which NONMEM's data sets also give a code when it is missing. A time of
    /// -99 is no such code.
    pub fn lacks_value(&self, column: usize) -> bool {
        const CODES: [f64; 3] = [-99.0, -999.0, -9999.0];
        let number = self.cell(column).replace(',', ".").parse();
        self.is_missing(column) || number.is_ok_and(|number| CODES.contains(&number))
    }

    /// Whether it holds nothing, or only a rule or a Markdown fence.
    fn is_blank(&self) -> bool {
        let is_rule = |cell: &str| cell.len() >= 3 && cell.chars().all(|c| "-=:+`".contains(c));
        self.cells
            .iter()
            .all(|cell| cell.is_empty() || is_rule(cell))
    }
}

/// The rows of `text` that hold anything.
pub fn rows(text: &str, separator: Separator) -> Box<dyn Iterator<Item = SheetRow> + '_> {
    let all: Box<dyn Iterator<Item = SheetRow>> = match separator {
        Separator::Character(character) => Box::new(separated(text, character)),
        Separator::Gap | Separator::Space => Box::new(spaced(text, separator)),
    };
    Box::new(all.filter(|row| !row.is_blank()))
}

/// A row between separating characters, as it is written.
pub struct RawRow {
    pub line: usize,
    pub cells: Vec<String>,
    /// Its place in the text, with the end of its line.
    pub bytes: Range<usize>,
}

pub fn records(text: &str, character: u8) -> impl Iterator<Item = RawRow> {
    let mut builder = csv::ReaderBuilder::new();
    builder
        .delimiter(character)
        .has_headers(false)
        .flexible(true);
    let mut reader = builder.from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    std::iter::from_fn(move || {
        let start = reader.position().clone();
        if !reader.read_record(&mut record).ok()? {
            return None;
        }
        // A record's position is that of any blank lines before it.
        let before = text.as_bytes()[start.byte() as usize..].iter();
        let blank = before.take_while(|&&byte| byte == b'\n').count();
        Some(RawRow {
            line: start.line() as usize + blank,
            cells: record.iter().map(str::to_owned).collect(),
            bytes: start.byte() as usize + blank..reader.position().byte() as usize,
        })
    })
}

fn separated(text: &str, character: u8) -> impl Iterator<Item = SheetRow> {
    records(text, character).map(|record| SheetRow {
        line: record.line,
        cells: record.cells.iter().map(|cell| cleaned(cell)).collect(),
    })
}

fn spaced(text: &str, separator: Separator) -> impl Iterator<Item = SheetRow> {
    text.lines().enumerate().map(move |(index, line)| {
        let cells = pieces(line, separator)
            .into_iter()
            .map(|piece| piece.text)
            .collect();
        SheetRow {
            line: index + 1,
            cells,
        }
    })
}

fn cleaned(cell: &str) -> String {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}');
    let unquoted = cell
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    unquoted.unwrap_or(cell).to_owned()
}

/// A cell of a spaced line, and the characters that it covers.
struct Piece {
    text: String,
    span: Range<usize>,
}

fn pieces(line: &str, separator: Separator) -> Vec<Piece> {
    let characters: Vec<char> = line.chars().collect();
    let mut spans: Vec<Range<usize>> = Vec::new();
    let mut quoted = false;
    let mut bracketed = false;
    for (place, &character) in characters.iter().enumerate() {
        if character.is_whitespace() {
            continue;
        }
        let continues = spans.last().is_some_and(|last| {
            // A unit belongs to the heading before it, and a leading `#` to what follows it.
            let belongs = matches!(character, '(' | '[') || characters[last.clone()] == ['#'];
            let one_space = characters[last.end..place] == [' '];
            let near = one_space && (separator == Separator::Gap || bracketed || belongs);
            last.end == place || quoted || near
        });
        match spans.last_mut() {
            Some(last) if continues => last.end = place + 1,
            _ => spans.push(place..place + 1),
        }
        match character {
            '"' => quoted = !quoted,
            '(' | '[' => bracketed = true,
            ')' | ']' => bracketed = false,
            _ => {}
        }
    }
    let piece = |span: Range<usize>| {
        let text: String = characters[span.clone()].iter().collect();
        Piece {
            text: cleaned(&text),
            span,
        }
    };
    spans.into_iter().map(piece).collect()
}

/// Gives each row of a spaced table one cell for each heading.
///
/// Spaces cannot show an empty cell, so a row of another length is placed by what stands above it.
pub fn align(
    text: &str,
    separator: Separator,
    header: &SheetRow,
    rows: &mut [SheetRow],
) -> Result<(), InputError> {
    let lines: Vec<&str> = text.lines().collect();
    let headings = pieces(lines[header.line - 1], separator);
    for row in rows {
        let Some(cells) = aligned(lines[row.line - 1], &headings) else {
            let problem = format!(
                "does not line up with the {} columns of the header; write `.` in an empty cell, \
                 and put a name with spaces in quotes",
                headings.len()
            );
            return Err(InputError::new(problem).on_line(Some(row.line)));
        };
        row.cells = cells;
    }
    Ok(())
}

fn aligned(line: &str, headings: &[Piece]) -> Option<Vec<String>> {
    let texts = |pieces: Vec<Piece>| pieces.into_iter().map(|piece| piece.text).collect();
    let wide = pieces(line, Separator::Gap);
    let words = pieces(line, Separator::Space);
    if wide.len() == headings.len() {
        return Some(texts(wide));
    }
    // Words with single spaces between them all were not lined up under anything.
    let is_lined_up = wide.len() > 1 || words.len() == 1;
    if is_lined_up && let Some(cells) = under_headings(wide, headings) {
        return Some(cells);
    }
    if words.len() == headings.len() {
        Some(texts(words))
    } else {
        None
    }
}

/// The cells of a row in which each piece stands under one heading, and alone there.
fn under_headings(pieces: Vec<Piece>, headings: &[Piece]) -> Option<Vec<String>> {
    let mut cells = vec![String::new(); headings.len()];
    for Piece { text, span } in pieces {
        let is_above =
            |heading: &Piece| heading.span.start < span.end && span.start < heading.span.end;
        let column = headings.iter().position(is_above)?;
        if headings[column + 1..].iter().any(is_above) || !cells[column].is_empty() {
            return None;
        }
        cells[column] = text;
    }
    Some(cells)
}
