//! The JSON documents that the program writes.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use serde_json::ser::Formatter;
use serde_json::{Map, Value};

use super::{NOTICE, VERSION};
use crate::files::document::FORMAT;
use crate::planning::{Pick, Run};
use crate::scenario::{Regimen, Scenario};
use crate::search::Algorithm;

/// Where a regimen came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Origin {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub algorithm: Option<Algorithm>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pick: Option<Pick>,
    /// Whether someone changed it after the optimizer.
    pub edited: bool,
}

impl Origin {
    pub fn of(run: &Run, pick: Option<Pick>) -> Self {
        Self {
            algorithm: Some(run.algorithm),
            seed: Some(run.seed),
            pick,
            edited: false,
        }
    }
}

pub fn regimen(scenario: &Scenario, regimen: &Regimen, origin: Origin) -> String {
    #[derive(Serialize)]
    struct Body<'a> {
        #[serde(flatten)]
        origin: Origin,
        scenario: &'a Scenario,
        #[serde(flatten)]
        regimen: &'a Regimen,
        trajectory: Map<String, Value>,
    }
    document(&Body {
        origin,
        scenario,
        regimen,
        trajectory: trajectory(scenario, regimen),
    })
}

fn trajectory(scenario: &Scenario, regimen: &Regimen) -> Map<String, Value> {
    let course = regimen.trajectory(scenario);
    let mut object = Map::new();
    object.insert("day".to_owned(), course.day.into());
    for (output, values) in scenario.description().outputs.iter().zip(course.columns) {
        output.place.write(&mut object, values.into());
    }
    object
}

/// `body` under the format, the version and the notice.
pub fn document(body: &impl Serialize) -> String {
    #[derive(Serialize)]
    struct Document<'a, T> {
        format: u32,
        version: &'a str,
        notice: &'a str,
        #[serde(flatten)]
        body: T,
    }
    let mut bytes = Vec::new();
    Document {
        format: FORMAT,
        version: VERSION,
        notice: NOTICE,
        body,
    }
    .serialize(&mut serde_json::Serializer::with_formatter(
        &mut bytes,
        Outline::default(),
    ))
    .expect("results have only text keys, and memory takes any write");
    bytes.push(b'\n');
    String::from_utf8(bytes).expect("JSON is UTF-8")
}

/// Gives a line to each entry of the top two levels, and packs what is deeper: one regimen, one line.
#[derive(Default)]
struct Outline {
    depth: usize,
}

impl Outline {
    const INDENTS: [&str; 3] = ["\n", "\n  ", "\n    "];

    fn open(&mut self, writer: &mut (impl Write + ?Sized), bracket: &[u8]) -> io::Result<()> {
        self.depth += 1;
        writer.write_all(bracket)
    }

    fn entry(&self, writer: &mut (impl Write + ?Sized), first: bool) -> io::Result<()> {
        if !first {
            writer.write_all(b",")?;
        }
        Self::INDENTS
            .get(self.depth)
            .map_or(Ok(()), |indent| writer.write_all(indent.as_bytes()))
    }

    fn close(&mut self, writer: &mut (impl Write + ?Sized), bracket: &[u8]) -> io::Result<()> {
        self.depth -= 1;
        if self.depth < 2 {
            self.entry(writer, true)?;
        }
        writer.write_all(bracket)
    }
}

impl Formatter for Outline {
    fn begin_array<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.open(writer, b"[")
    }

    fn begin_array_value<W: Write + ?Sized>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> io::Result<()> {
        self.entry(writer, first)
    }

    fn end_array<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.close(writer, b"]")
    }

    fn begin_object<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.open(writer, b"{")
    }

    fn begin_object_key<W: Write + ?Sized>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> io::Result<()> {
        self.entry(writer, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        writer.write_all(if self.depth <= 2 { b": " } else { b":" })
    }

    fn end_object<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.close(writer, b"}")
    }

    /// JSON may carry the upper control characters bare, but a terminal would obey them.
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        writer: &mut W,
        fragment: &str,
    ) -> io::Result<()> {
        if fragment.bytes().all(|byte| byte < 0x7f) {
            return writer.write_all(fragment.as_bytes());
        }
        fragment.chars().try_for_each(|c| {
            if c.is_control() {
                write!(writer, "\\u{:04x}", c as u32)
            } else {
                write!(writer, "{c}")
            }
        })
    }
}
