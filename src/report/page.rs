//! A report as one self-contained HTML page. All text is escaped here, and only here.

use std::fmt::{self, Write};

use super::figures::Tone;
use crate::chart::{Chart, svg};
use crate::files::printable;
use crate::files::table::Table;
use crate::store::{NOTICE, VERSION, csv};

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
    Figure(String, Chart),
    /// Text that keeps its lines, folded under a title.
    Listing(String, String),
}

struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        printable(self.0).chars().try_for_each(|c| match c {
            '<' | '>' | '&' | '"' | '\'' => write!(f, "&#{};", c as u32),
            _ => f.write_char(c),
        })
    }
}

impl Page {
    /// The page without its figures, for a terminal.
    pub fn text(&self) -> String {
        let block = |(index, block): (usize, &Block)| match block {
            Block::Heading(_) if matches!(self.blocks.get(index + 1), Some(Block::Listing(..))) => {
                None
            }
            Block::Heading(text) => {
                Some(format!("\n{text}\n{}\n", "=".repeat(text.chars().count())))
            }
            Block::Text(text) => Some(format!("{text}\n")),
            Block::Verdict(tone, text) => Some(format!("{} {text}\n", tone.sign())),
            Block::Table(_, table) => Some(format!("\n{table}")),
            Block::Figure(..) | Block::Listing(..) => None,
        };
        format!(
            "{}\n{}\n{NOTICE}\n",
            self.title,
            self.blocks
                .iter()
                .enumerate()
                .filter_map(block)
                .collect::<String>()
        )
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
        writeln!(
            f,
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">"
        )?;
        writeln!(
            f,
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">"
        )?;
        writeln!(
            f,
            "<title>{title}</title>\n<style>\n{}</style>\n<main>",
            include_str!("page.css")
        )?;
        writeln!(
            f,
            "<h1>{title}</h1>\n<p class=\"notice\">{NOTICE} Made by tamossa {VERSION}.</p>"
        )?;
        for block in &self.blocks {
            match block {
                Block::Heading(text) => writeln!(f, "<h2>{}</h2>", Escaped(text))?,
                Block::Text(text) => writeln!(f, "<p>{}</p>", Escaped(text))?,
                Block::Verdict(tone, text) => {
                    writeln!(
                        f,
                        "<p class=\"{tone:?}\">{} {}</p>",
                        tone.sign(),
                        Escaped(text)
                    )?;
                }
                Block::Table(_, table) => write_table(f, table)?,
                Block::Figure(_, chart) => {
                    writeln!(
                        f,
                        "<figure role=\"img\" aria-label=\"{}\">{}</figure>",
                        Escaped(&chart.title),
                        svg::figure(chart)
                    )?;
                }
                Block::Listing(title, text) => {
                    write!(f, "<details><summary>{}</summary><pre>", Escaped(title))?;
                    text.lines()
                        .try_for_each(|line| writeln!(f, "{}", Escaped(line)))?;
                    writeln!(f, "</pre></details>")?;
                }
            }
        }
        writeln!(f, "</main>\n</html>")
    }
}

fn write_table(f: &mut fmt::Formatter<'_>, table: &Table) -> fmt::Result {
    let wide = if table
        .lines()
        .first()
        .is_some_and(|line| line.chars().count() > 64)
    {
        " wide"
    } else {
        ""
    };
    write!(
        f,
        "<div class=\"table{wide}\"><table><caption>{}</caption>\n<tr>",
        Escaped(&table.title)
    )?;
    table
        .header
        .iter()
        .try_for_each(|heading| write!(f, "<th>{}</th>", Escaped(heading)))?;
    for row in &table.rows {
        write!(f, "</tr>\n<tr>")?;
        row.iter()
            .try_for_each(|cell| write!(f, "<td>{}</td>", Escaped(&cell.shown)))?;
    }
    writeln!(f, "</tr></table></div>")
}
