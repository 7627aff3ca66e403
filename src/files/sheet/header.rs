//! Finding the header of a sheet.

use super::layout::Layout;
use super::split::{self, Separator, SheetRow};

/// How far down the header is looked for.
const MAX_TITLE_ROWS: usize = 50;

pub struct Header {
    pub row: SheetRow,
    pub separator: Separator,
    /// How many of its headings were looked for.
    known: usize,
}

/// The row that has the most of the layout's headings, if any row has one.
pub fn find(text: &str, layout: &Layout) -> Option<Header> {
    let characters = [b',', b';', b'\t', b'|'].map(Separator::Character);
    let separated = best(text, layout, &characters, 0);
    let found = separated.as_ref().map_or(0, |header| header.known);
    // Spaces come last, since the words of a title can pass for headings.
    if found >= 2 {
        return separated;
    }
    best(text, layout, &[Separator::Gap, Separator::Space], found).or(separated)
}

/// The first of the rows with the most known headings, if that is more than `to_beat`.
fn best(
    text: &str,
    layout: &Layout,
    separators: &[Separator],
    mut to_beat: usize,
) -> Option<Header> {
    let is_known = |cell: &&String| layout.knows(cell);
    let mut best = None;
    for &separator in separators {
        for row in split::rows(text, separator).take(MAX_TITLE_ROWS) {
            let known = row.cells.iter().filter(is_known).count();
            // A single known word counts only if it is set well apart or heads a short row.
            let is_prose = separator == Separator::Space && known == 1 && row.cells.len() > 3;
            if known > to_beat && !is_prose {
                to_beat = known;
                best = Some(Header {
                    row,
                    separator,
                    known,
                });
            }
        }
    }
    best
}
