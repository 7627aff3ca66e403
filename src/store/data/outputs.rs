//! Which of a model's outputs a row of an event table measures, by its `DVID` or its `CMT`.

use crate::files::InputError;
use crate::files::sheet::{Sheet, SheetRow};
use crate::model::equations::definition::Definition;

pub struct OutputFinder<'a> {
    sheet: &'a Sheet,
    definition: &'a Definition,
    /// For each output, the states that it is computed from.
    sources: Vec<Vec<usize>>,
    /// Whether all observations name one compartment, which then need not say much.
    is_uniform: bool,
}

impl<'a> OutputFinder<'a> {
    pub fn new(sheet: &'a Sheet, definition: &'a Definition, rows: &[&SheetRow]) -> Self {
        let sources = definition
            .endpoints
            .iter()
            .map(|endpoint| definition.graph.states_in(&[endpoint.prediction]))
            .collect();
        let is_uniform = sheet.column("cmt").is_none_or(|column| {
            rows.windows(2)
                .all(|pair| pair[0].cell(column) == pair[1].cell(column))
        });
        Self {
            sheet,
            definition,
            sources,
            is_uniform,
        }
    }

    /// Its place among the model's endpoints.
    pub fn output_of(&self, row: &SheetRow) -> Result<usize, InputError> {
        let stated = |heading: &str| {
            let column = self.sheet.column(heading)?;
            (!row.is_missing(column) && row.cell(column) != "0").then_some(column)
        };
        let only = (self.definition.endpoints.len() == 1).then_some(0);
        let (column, output) = match (stated("dvid"), stated("cmt")) {
            (Some(column), _) => (column, self.by_dvid(row.cell(column))),
            (None, Some(column)) => {
                let output = self.by_compartment(row.cell(column));
                (column, output.or(only.filter(|_| self.is_uniform)))
            }
            (None, None) => {
                let problem = format!("does not say what is measured; {}", self.fix());
                return only.ok_or_else(|| InputError::new(problem).on_line(Some(row.line)));
            }
        };
        output.ok_or_else(|| {
            let problem = format!(
                "`{}` does not name one output; {}",
                row.cell(column),
                self.fix()
            );
            self.sheet.error(row, column, problem)
        })
    }

    fn fix(&self) -> String {
        let endpoints = self.definition.endpoints.iter().zip(1..);
        let pairs: Vec<String> = endpoints
            .map(|(endpoint, number)| format!("{number} is {}", endpoint.name))
            .collect();
        if pairs.is_empty() {
            return "give the model one, with a line such as `conc ~ prop(sd)`".to_owned();
        }
        format!(
            "give CMT its name, or DVID its number: {}",
            pairs.join(", ")
        )
    }

    fn named(&self, name: &str) -> Option<usize> {
        let endpoints = || self.definition.endpoints.iter();
        let exact = endpoints().position(|endpoint| endpoint.name == name);
        exact.or_else(|| endpoints().position(|endpoint| endpoint.name.eq_ignore_ascii_case(name)))
    }

    /// From 0, for a cell that counts from 1.
    fn place_in(&self, cell: &str) -> Option<usize> {
        let number = self
            .sheet
            .read_number(cell)
            .ok()
            .filter(|number| number.fract() == 0.0)?;
        (number as usize).checked_sub(1)
    }

    fn by_dvid(&self, cell: &str) -> Option<usize> {
        let numbered = self
            .place_in(cell)
            .filter(|&place| place < self.sources.len());
        numbered.or_else(|| self.named(cell))
    }

    /// rxode2 numbers the outputs on from the states, but for those that are states themselves. A
    /// state stands for the output of its name, or else for the one that follows from it.
    fn by_compartment(&self, cell: &str) -> Option<usize> {
        let Definition {
            states,
            endpoints,
            peripherals,
            ..
        } = self.definition;
        let numbered = states.len() - peripherals;
        let is_state = |&output: &usize| {
            states
                .iter()
                .any(|state| state.name == endpoints[output].name)
        };
        let state = match self.place_in(cell) {
            Some(place) if place >= numbered => {
                let mut outputs = (0..endpoints.len()).filter(|output| !is_state(output));
                return outputs.nth(place - numbered);
            }
            Some(place) => place,
            None if self.named(cell).is_some() => return self.named(cell),
            None => states
                .iter()
                .position(|state| state.name.eq_ignore_ascii_case(cell))?,
        };
        if let Some(output) = endpoints
            .iter()
            .position(|endpoint| endpoint.name == states[state].name)
        {
            return Some(output);
        }
        let mut outputs =
            (0..self.sources.len()).filter(|&output| self.sources[output].contains(&state));
        outputs.next().filter(|_| outputs.next().is_none())
    }
}
