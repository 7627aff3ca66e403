//! The cells of a data set's lines, as NM-TRAN splits them, and the numbers in those.

/// What a header has between its cells. NM-TRAN knows no semicolon, but spreadsheets write them.
const SEPARATORS: [char; 3] = [';', ',', '\t'];

pub struct Line<'a> {
    pub number: usize,
    pub cells: Vec<&'a str>,
}

/// The first line of names above the numbers.
pub struct Header<'a> {
    pub line: usize,
    pub cells: Vec<&'a str>,
    separator: Option<char>,
}

/// How a file begins.
pub enum Opening<'a> {
    Header(Header<'a>),
    Numbers,
    /// With words of which none is a name that was looked for.
    Other,
}

impl<'a> Opening<'a> {
    pub fn of(text: &'a str, is_name: impl Fn(&str) -> bool) -> Self {
        let mut opening = Self::Numbers;
        for (line, number) in text.lines().zip(1..).filter(|(line, _)| !is_blank(line)) {
            let names = line.trim_start_matches(['#', '@', ' ']);
            let separator = SEPARATORS
                .into_iter()
                .find(|&separator| names.contains(separator));
            let cells =
                separator.map_or_else(|| split(names), |separator| split_at(names, separator));
            let numbers = split(line)
                .into_iter()
                .filter(|cell| is_null(cell) || self::number(cell).is_some());
            if 2 * numbers.count() > split(line).len() && !line.starts_with('#') {
                break;
            }
            if cells.iter().filter(|cell| is_name(cell)).count() >= 2 {
                return Self::Header(Header {
                    line: number,
                    cells,
                    separator,
                });
            }
            if !line.starts_with('#') {
                opening = Self::Other;
            }
        }
        opening
    }
}

impl Header<'_> {
    /// A line that has the header's separator may have spaces or decimal commas within its cells.
    pub fn split<'l>(&self, line: &'l str) -> Vec<&'l str> {
        let cells = self.separator.map(|separator| split_at(line, separator));
        cells
            .filter(|cells| cells.len() >= self.cells.len() || self.separator == Some(';'))
            .unwrap_or_else(|| split(line))
    }
}

pub fn is_blank(line: &str) -> bool {
    line.chars()
        .all(|c| c.is_whitespace() || SEPARATORS.contains(&c))
}

/// At commas, tabs and spaces. Two commas or two tabs have an empty cell between them.
pub fn split(line: &str) -> Vec<&str> {
    let separator = if line.contains(',') { ',' } else { '\t' };
    let mut cells = Vec::new();
    for part in outside_quotes(line.trim_end(), |c| c == separator) {
        let words = outside_quotes(part, char::is_whitespace)
            .into_iter()
            .filter(|word| !word.is_empty());
        let before = cells.len();
        cells.extend(words.map(unquoted));
        if cells.len() == before {
            cells.push("");
        }
    }
    cells
}

fn split_at(line: &str, separator: char) -> Vec<&str> {
    outside_quotes(line, |c| c == separator)
        .into_iter()
        .map(unquoted)
        .collect()
}

fn outside_quotes(text: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let mut is_quoted = false;
    let ends_cell = |c: char| {
        is_quoted ^= c == '"';
        !is_quoted && is_separator(c)
    };
    text.split(ends_cell).collect()
}

fn unquoted(cell: &str) -> &str {
    cell.trim().trim_matches('"').trim()
}

pub fn is_null(cell: &str) -> bool {
    cell.is_empty() || cell == "."
}

/// As R and spreadsheets write a missing value. NONMEM would refuse it.
pub fn is_missing(cell: &str) -> bool {
    ["NA", "N/A", "#N/A", "NaN"]
        .iter()
        .any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// A sign alone is 0, and an exponent may have a D or no letter at all: `2-1` is 0.2.
pub fn number(cell: &str) -> Option<f64> {
    if cell == "+" || cell == "-" {
        return Some(0.0);
    }
    let mut text = cell
        .replace(['D', 'd'], "e")
        .replace(',', ".")
        .replace('−', "-");
    if let Some(sign) = text
        .rfind(['+', '-'])
        .filter(|&sign| text[..sign].ends_with(|c: char| c.is_ascii_digit() || c == '.'))
    {
        text.insert(sign, 'e');
    }
    text.parse().ok().filter(|number: &f64| number.is_finite())
}
