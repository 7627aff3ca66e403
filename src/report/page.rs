//! A report as data, which gives HTML, text for a terminal, and files of its tables and figures.

use super::sentences::figures::Tone;
use crate::chart::svg::{self, Figure};
use crate::chart::{Chart, Series};
use crate::files::table::Table;
use crate::scenario::Scenario;
use crate::store::{NOTICE, csv};

/// In pixels. Two of the charts stand beside the front.
const BACKDROP_HEIGHT: i32 = 220;
const FRONT_HEIGHT: i32 = 2 * BACKDROP_HEIGHT;

/// Displays as HTML.
pub struct Page {
    pub title: String,
    pub blocks: Vec<Block>,
}

pub enum Block {
    Heading(String),
    Text(String),
    Verdict(Tone, String),
    /// The steps of a protocol.
    Instructions(Vec<String>),
    /// With the stem of its file name, for when it is written by itself.
    Table(String, Table),
    /// Likewise.
    Figure(String, Chart),
    /// Text that keeps its lines, folded under a title.
    Listing(String, String),
    Explorer(Box<Explorer>),
}

/// A front from which the reader picks a regimen to see.
pub struct Explorer {
    pub front: Chart,
    /// Up to three charts without a regimen, whose axes suit all.
    pub backdrops: Vec<Chart>,
    pub choices: Vec<Choice>,
    /// The one that shows at first.
    pub chosen: usize,
}

pub struct Choice {
    pub title: String,
    /// Where it is on the front.
    pub point: [f64; 2],
    pub blocks: Vec<Block>,
    pub figures: Table,
    /// What it lays over each backdrop.
    pub series: Vec<Vec<Series>>,
}

impl Explorer {
    pub fn front_figure(&self) -> Figure {
        Figure::new(&self.front, FRONT_HEIGHT)
    }

    pub fn backdrop_figures(&self) -> Vec<Figure> {
        let figure = |chart| Figure::new(chart, BACKDROP_HEIGHT);
        self.backdrops.iter().map(figure).collect()
    }
}

impl Block {
    pub fn verdicts(sentences: Vec<(Tone, String)>) -> Vec<Self> {
        let verdict = |(tone, text)| Self::Verdict(tone, text);
        sentences.into_iter().map(verdict).collect()
    }

    /// Figures and listings have no form for a terminal.
    fn text(&self) -> Option<String> {
        match self {
            Self::Heading(text) => {
                let underline = "=".repeat(text.chars().count());
                Some(format!("\n{text}\n{underline}\n"))
            }
            Self::Text(text) => Some(format!("{text}\n")),
            Self::Verdict(tone, text) => Some(format!("{} {text}\n", tone.sign())),
            Self::Instructions(steps) => Some(format!("{}\n", steps.join(" "))),
            Self::Table(_, table) => Some(format!("\n{table}")),
            Self::Figure(..) | Self::Listing(..) | Self::Explorer(_) => None,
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
            Block::Explorer(explorer) => {
                Some(("front.svg".to_owned(), explorer.front_figure().svg))
            }
            _ => None,
        })
    }
}

/// Ends a page with all that is needed to repeat it.
pub fn with_scenario(scenario: &Scenario, mut blocks: Vec<Block>) -> Page {
    blocks.extend([
        Block::Heading("Scenario".to_owned()),
        Block::Listing("Every value, as TOML".to_owned(), scenario.to_toml()),
    ]);
    Page {
        title: scenario.name.to_string(),
        blocks,
    }
}
