//! Numbers as people write them, with either decimal mark and with digits in groups.

/// What a file shows about the way it writes numbers.
pub struct Notation {
    /// The decimal mark, if the file shows one and only one.
    decimal: Option<char>,
    commas_likely: bool,
}

impl Notation {
    /// So that it reads back in one way only.
    pub fn write(&self, number: f64) -> String {
        let text = unambiguous(number);
        match self.decimal {
            Some(',') => text.replace('.', ","),
            _ => text,
        }
    }

    /// Learns from `cells`. Files with `semicolons` mostly come from countries with decimal commas.
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>, semicolons: bool) -> Self {
        let marks: Vec<char> = cells.filter_map(evident_mark).collect();
        let decimal = match (marks.contains(&'.'), marks.contains(&',')) {
            (true, false) => Some('.'),
            (false, true) => Some(','),
            _ => None,
        };
        Self {
            decimal,
            commas_likely: semicolons || marks.contains(&','),
        }
    }

    /// The number in `cell`, or what is wrong with it.
    pub fn read(&self, cell: &str) -> Result<f64, String> {
        if cell.is_empty() {
            return Err("is empty; give a number".to_owned());
        }
        let mark = match (evident_mark(cell), self.decimal) {
            (Some(mark), _) => mark,
            _ if !cell.contains(['.', ',']) || parse(cell, '.').is_none() => '.',
            (None, Some(mark)) => mark,
            (None, None) if !cell.contains(',') && !self.commas_likely => '.',
            _ => {
                let whole = cell.replace(['.', ','], "");
                let decimal = cell.replace(',', ".");
                return Err(format!(
                    "`{cell}` could be {whole} or {decimal}; write {whole} or {decimal}0"
                ));
            }
        };
        parse(cell, mark).ok_or_else(|| format!("`{cell}` is not a number; give digits only"))
    }
}

/// A number with a decimal point that cannot be taken for a mark between thousands.
pub fn unambiguous(number: f64) -> String {
    let mut text = number.to_string();
    if text.contains('.') && evident_mark(&text).is_none() {
        text.push('0');
    }
    text
}

/// Whether `cell` is a number with either decimal mark.
pub fn is_number(cell: &str) -> bool {
    parse(cell, '.').is_some() || parse(cell, ',').is_some()
}

/// The decimal mark of a number that can be read in one way only. 1,234 and 1.234 have none.
fn evident_mark(cell: &str) -> Option<char> {
    match (parse(cell, '.'), parse(cell, ',')) {
        (Some(_), None) => Some('.'),
        (None, Some(_)) => Some(','),
        _ => None,
    }
}

/// Reads a number with this decimal mark. Any other mark or space must part groups of three digits.
fn parse(cell: &str, mark: char) -> Option<f64> {
    let (whole, fraction) = cell.split_once(mark).unwrap_or((cell, ""));
    let groups: Vec<&str> = whole
        .split(['.', ',', ' ', '\u{a0}', '\u{202f}', '\'', '’'])
        .collect();
    let is_group =
        |group: &&str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    let leads = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
    if groups.len() > 1 && !(leads && groups[1..].iter().all(is_group)) {
        return None;
    }
    let point = if cell.contains(mark) { "." } else { "" };
    format!("{}{point}{fraction}", groups.concat())
        .replace('−', "-")
        .parse()
        .ok()
}
