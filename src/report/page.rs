//! A report as one self-contained HTML page. All text is escaped here, and only here.

use std::fmt::{self, Write};

use super::figures::Tone;
use crate::chart::{Chart, svg};
use crate::files::printable;
use crate::files::table::Table;
use crate::store::{NOTICE, VERSION, csv};

const STYLE: &str = include_str!("page.css");
/// A table with lines of more characters than this gets the class `wide`.
const MAX_NARROW_TABLE: usize = 64;

/// Displays as HTML.
pub struct Page {
    pub title: String,
    pub blocks: Vec<Block>,
}

pub enum Block {
    Heading(String),
    Text(String),
    Verdict(Tone, String),
    /// With the stem of its file name, for when it is written by itself.
    Table(String, Table),
    /// Likewise.
    Figure(String, Chart),
    /// Text that keeps its lines, folded under a title.
    Listing(String, String),
}

/// Displays text so that HTML takes none of it for markup.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(text) = self;
        for c in printable(text).chars() {
            match c {
                '<' | '>' | '&' | '"' | '\'' => write!(f, "&#{};", u32::from(c))?,
                _ => f.write_char(c)?,
            }
        }
        Ok(())
    }
}

impl Block {
    /// Figures and listings have no form for a terminal.
    fn text(&self) -> Option<String> {
        match self {
            Self::Heading(text) => {
                let underline = "=".repeat(text.chars().count());
                Some(format!("\n{text}\n{underline}\n"))
            }
            Self::Text(text) => Some(format!("{text}\n")),
            Self::Verdict(tone, text) => Some(format!("{} {text}\n", tone.sign())),
            Self::Table(_, table) => Some(format!("\n{table}")),
            Self::Figure(..) | Self::Listing(..) => None,
        }
    }
}

impl Page {
    /// The page without its figures and listings, for a terminal.
    pub fn text(&self) -> String {
        let mut body = String::new();
        for (index, block) in self.blocks.iter().enumerate() {
            let next = self.blocks.get(index + 1);
            // The heading of a listing goes with it.
            if matches!(block, Block::Heading(_)) && matches!(next, Some(Block::Listing(..))) {
                continue;
            }
            if let Some(text) = block.text() {
                body.push_str(&text);
            }
        }
        format!("{}\n{body}\n{NOTICE}\n", self.title)
    }

    /// Each table's file name and CSV.
    pub fn tables(&self) -> impl Iterator<Item = (String, String)> {
        self.blocks.iter().filter_map(|block| match block {
            Block::Table(name, table) => Some((format!("{name}.csv"), csv::write(table))),
            _ => None,
        })
    }

    /// Each figure's file name and SVG.
    pub fn figures(&self) -> impl Iterator<Item = (String, String)> {
        self.blocks.iter().filter_map(|block| match block {
            Block::Figure(name, chart) => Some((format!("{name}.svg"), svg::figure(chart))),
            _ => None,
        })
    }
}

impl fmt::Display for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let title = Escaped(&self.title);
        let viewport = "width=device-width, initial-scale=1";
        writeln!(f, "<!doctype html>")?;
        writeln!(f, r#"<html lang="en">"#)?;
        writeln!(f, r#"<meta charset="utf-8">"#)?;
        writeln!(f, r#"<meta name="viewport" content="{viewport}">"#)?;
        writeln!(f, "<title>{title}</title>")?;
        writeln!(f, "<style>\n{STYLE}</style>")?;
        writeln!(f, "<main>")?;
        writeln!(f, "<h1>{title}</h1>")?;
        writeln!(
            f,
            r#"<p class="notice">{NOTICE} Made by tamossa {VERSION}.</p>"#
        )?;
        for block in &self.blocks {
            write_block(f, block)?;
        }
        writeln!(f, "</main>")?;
        writeln!(f, "</html>")
    }
}

fn write_block(f: &mut fmt::Formatter<'_>, block: &Block) -> fmt::Result {
    match block {
        Block::Heading(text) => writeln!(f, "<h2>{}</h2>", Escaped(text)),
        Block::Text(text) => writeln!(f, "<p>{}</p>", Escaped(text)),
        Block::Verdict(tone, text) => {
            let sign = tone.sign();
            writeln!(f, r#"<p class="{tone:?}">{sign} {}</p>"#, Escaped(text))
        }
        Block::Table(_, table) => write_table(f, table),
        Block::Figure(_, chart) => write_figure(f, chart),
        Block::Listing(title, text) => write_listing(f, title, text),
    }
}

fn write_table(f: &mut fmt::Formatter<'_>, table: &Table) -> fmt::Result {
    let class = if is_wide(table) {
        "table wide"
    } else {
        "table"
    };
    write!(f, r#"<div class="{class}"><table>"#)?;
    writeln!(f, "<caption>{}</caption>", Escaped(&table.title))?;
    write!(f, "<tr>")?;
    for heading in &table.header {
        write!(f, "<th>{}</th>", Escaped(heading))?;
    }
    write!(f, "</tr>")?;
    for row in &table.rows {
        write!(f, "\n<tr>")?;
        for cell in row {
            write!(f, "<td>{}</td>", Escaped(&cell.shown))?;
        }
        write!(f, "</tr>")?;
    }
    writeln!(f, "</table></div>")
}

fn is_wide(table: &Table) -> bool {
    let lines = table.lines();
    lines
        .first()
        .is_some_and(|header| header.chars().count() > MAX_NARROW_TABLE)
}

fn write_figure(f: &mut fmt::Formatter<'_>, chart: &Chart) -> fmt::Result {
    let title = Escaped(&chart.title);
    write!(f, r#"<figure role="img" aria-label="{title}">"#)?;
    writeln!(f, "{}</figure>", svg::figure(chart))
}

fn write_listing(f: &mut fmt::Formatter<'_>, title: &str, text: &str) -> fmt::Result {
    write!(f, "<details><summary>{}</summary><pre>", Escaped(title))?;
    // Line by line, since escaping would spell out the line breaks.
    for line in text.lines() {
        writeln!(f, "{}", Escaped(line))?;
    }
    writeln!(f, "</pre></details>")
}
