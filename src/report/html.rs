//! A page as one self-contained HTML file. All text is escaped here, and only here.

use std::fmt::{self, Write};

use super::page::{Block, Explorer, Page};
use crate::chart::svg::{self, Figure};
use crate::chart::{Chart, Glyph, Ink, Mark, Series};
use crate::files::printable;
use crate::files::table::Table;
use crate::store::{NOTICE, VERSION};

/// A page runs nothing and fetches nothing, and the browser is told so.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
const STYLE: &str = include_str!("page.css");
/// A table with lines of more characters than this gets the class `wide`.
const MAX_NARROW_TABLE: usize = 64;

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

impl fmt::Display for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let title = Escaped(&self.title);
        let viewport = "width=device-width, initial-scale=1";
        writeln!(f, "<!doctype html>")?;
        writeln!(f, r#"<html lang="en">"#)?;
        writeln!(f, r#"<meta charset="utf-8">"#)?;
        writeln!(f, r#"<meta name="viewport" content="{viewport}">"#)?;
        writeln!(
            f,
            r#"<meta http-equiv="Content-Security-Policy" content="{POLICY}">"#
        )?;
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
        Block::Instructions(steps) => {
            write!(f, r#"<ul class="instructions">"#)?;
            for step in steps {
                write!(f, "<li>{}</li>", Escaped(step))?;
            }
            writeln!(f, "</ul>")
        }
        Block::Table(_, table) => write_table(f, table),
        Block::Figure(_, chart) => write_figure(f, chart),
        Block::Explorer(explorer) => write_explorer(f, explorer),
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

/// It needs no script. Each regimen has a radio button that covers the part of the front nearest to
/// it, and the style sheet shows what follows the one that is checked.
fn write_explorer(f: &mut fmt::Formatter<'_>, explorer: &Explorer) -> fmt::Result {
    let front = explorer.front_figure();
    let backdrops = explorer.backdrop_figures();
    writeln!(
        f,
        r#"<section class="explorer" role="radiogroup" aria-label="The regimens of the front">"#
    )?;
    writeln!(
        f,
        r#"<p class="notice hint">Click a point of the front, and walk along it with the arrow keys.</p>"#
    )?;
    writeln!(
        f,
        r#"<figure class="front" role="img" aria-label="Front">{}</figure>"#,
        front.svg
    )?;
    for (place, (chart, figure)) in explorer.backdrops.iter().zip(&backdrops).enumerate() {
        let title = Escaped(&chart.title);
        writeln!(
            f,
            r#"<figure class="chart{place}" role="img" aria-label="{title}">{}</figure>"#,
            figure.svg
        )?;
    }
    let points: Vec<[f64; 2]> = explorer.choices.iter().map(|choice| choice.point).collect();
    for (index, cell) in front.cells(&points).iter().enumerate() {
        write_button(f, explorer, index, cell)?;
        write_choice(f, explorer, index, &front, &backdrops)?;
    }
    writeln!(f, "</section>")
}

fn write_button(
    f: &mut fmt::Formatter<'_>,
    explorer: &Explorer,
    index: usize,
    cell: &[[f64; 2]],
) -> fmt::Result {
    let corner = |&[x, y]: &[f64; 2]| format!("{:.2}% {:.2}%", 100.0 * x, 100.0 * y);
    let corners = cell.iter().map(corner).collect::<Vec<_>>().join(",");
    let title = Escaped(&explorer.choices[index].title);
    let checked = if index == explorer.chosen {
        " checked"
    } else {
        ""
    };
    write!(
        f,
        r#"<input type="radio" name="regimen" id="regimen{index}" aria-label="{title}""#
    )?;
    writeln!(f, r#" style="clip-path:polygon({corners})"{checked}>"#)
}

fn write_choice(
    f: &mut fmt::Formatter<'_>,
    explorer: &Explorer,
    index: usize,
    front: &Figure,
    backdrops: &[Figure],
) -> fmt::Result {
    let choice = &explorer.choices[index];
    let marker = Series::new(
        "",
        Mark::Points(Glyph::Selected),
        Ink::Plain,
        [choice.point],
    );
    writeln!(
        f,
        r#"<div class="regimen"><div class="front layer">{}</div>"#,
        front.layer(&[marker])
    )?;
    for (place, (figure, series)) in backdrops.iter().zip(&choice.series).enumerate() {
        writeln!(
            f,
            r#"<div class="chart{place} layer">{}</div>"#,
            figure.layer(series)
        )?;
    }
    write!(f, r#"<div class="about"><h3>{}"#, Escaped(&choice.title))?;
    if index + 1 < explorer.choices.len() {
        write!(f, r#"<label for="regimen{}">next</label>"#, index + 1)?;
    }
    if index > 0 {
        write!(f, r#"<label for="regimen{}">previous</label>"#, index - 1)?;
    }
    writeln!(f, "</h3>")?;
    for block in &choice.blocks {
        write_block(f, block)?;
    }
    writeln!(f, "</div>")?;
    write_table(f, &choice.figures)?;
    writeln!(f, "</div>")
}
