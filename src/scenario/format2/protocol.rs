//! A scenario's `[protocol]`: its tests and rules, and the days that its drugs then have.

use std::cell::RefCell;
use std::collections::HashMap;

use serde_json::Value;

use super::fields::{self, Doses, Fields, Formula, Skip};
use super::{choices, names, timetables};
use crate::files::{InputError, Name, Notes, printable};
use crate::model::equations::definition::Endpoint;
use crate::model::equations::definition::{Definition, ErrorModel};
use crate::model::equations::graph::Operation;
use crate::model::equations::graph::{Binary, Builder, Graph, Known, Node, Symbol, Unary};
use crate::model::equations::language::{self, Vocabulary};
use crate::model::equations::protocol::{Past, Protocol, Rule, Test, TestError};
use crate::model::equations::specification::Specification;
use crate::scenario::keys::drug;

/// Fills in the days that a protocol lets a drug leave out. Without one, they are needed.
pub fn complete_days(tree: &mut Value) -> Result<(), InputError> {
    let has_protocol = tree.get("protocol").is_some();
    let drugs = tree["drugs"].as_array_mut().into_iter().flatten();
    for (index, drug) in drugs
        .enumerate()
        .filter(|(_, drug)| drug.get("days").is_none())
    {
        if !has_protocol {
            let problem = format!("is missing; it must be {}", drug::DAYS.kind.allowed());
            return Err(InputError::at(format!("drugs[{index}].days"), problem));
        }
        drug["days"] = vec![0].into();
    }
    Ok(())
}

pub fn add(
    fields: &Fields,
    specification: &mut Specification,
    notes: &mut Notes,
) -> Result<(), InputError> {
    let Some(stated) = &fields.protocol else {
        return check_without_protocol(fields);
    };
    check_drugs(&fields.drugs)?;
    let tests = stated
        .tests
        .iter()
        .map(|(name, test)| self::test(name, test, &mut specification.definition));
    let tests = tests.collect::<Result<Vec<_>, _>>()?;
    let reader = Reader {
        builder: Builder::new(Graph::default()),
        texts: RefCell::default(),
        vocabulary: Vocabulary {
            definition: &specification.definition,
            choices: fields.choose.keys().map(String::as_str).collect(),
            tests: stated.tests.keys().map(String::as_str).collect(),
            drugs: fields.drugs.iter().map(|drug| drug.name.raw()).collect(),
        },
    };
    reader.check_names()?;
    let rule = |(place, rule)| reader.rule(rule, &format!("protocol.rules[{place}]"));
    let rules: Vec<Rule> = stated
        .rules
        .iter()
        .enumerate()
        .map(rule)
        .collect::<Result<_, _>>()?;
    let cycles = stated
        .cycles
        .as_ref()
        .map(|cycles| reader.of_choices(cycles, "protocol.cycles"));
    let protocol = Protocol {
        choices: choices::read(&fields.choose)?,
        tests,
        rules,
        every: reader.of_choices(&stated.every, "protocol.every")?,
        cycles: cycles.transpose()?,
        times: reader.times(&fields.drugs)?,
        days: specification
            .drugs
            .iter()
            .map(|drug| drug.days.clone())
            .collect(),
        start: reader.start(&stated.start)?,
        past: Past::default(),
        graph: reader.builder.finish(),
        texts: reader.texts.into_inner(),
    };
    note_unused(&protocol, notes);
    specification.protocol = Some(protocol);
    timetables::lay_out(specification)
}

fn check_without_protocol(fields: &Fields) -> Result<(), InputError> {
    if !fields.choose.is_empty() {
        let problem = "needs a [protocol] whose formulas use the choices; without one, the search sets each dose";
        return Err(InputError::at("choose", problem));
    }
    let is_formula = |drug: &fields::Drug| {
        matches!(
            drug.repeat,
            Some(fields::Repeat {
                times: Formula::Text(_),
                ..
            })
        )
    };
    match fields.drugs.iter().position(is_formula) {
        Some(index) => Err(InputError::at(
            format!("drugs[{index}].repeat.times"),
            "is a formula, which needs a [protocol]; give a whole number",
        )),
        None => Ok(()),
    }
}

fn check_drugs(drugs: &[fields::Drug]) -> Result<(), InputError> {
    for (index, drug) in drugs.iter().enumerate() {
        let (key, fix) = if drug.skippable {
            ("skippable", "write a rule with `skip = true`")
        } else if drug.window > 0 {
            ("window", "write a rule with a `delay`")
        } else if drug.min_gap.is_some() {
            ("min_gap", "`every` and the drug's `days` set the gaps")
        } else {
            continue;
        };
        let problem = format!("does not apply under a protocol; remove it, and {fix}");
        return Err(InputError::at(format!("drugs[{index}].{key}"), problem));
    }
    Ok(())
}

fn test(
    name: &str,
    stated: &fields::Test,
    definition: &mut Definition,
) -> Result<Test, InputError> {
    let field = format!("protocol.tests.{name}.of");
    let variable = stated.of.trim();
    let of = language::variable(definition, variable)
        .map_err(|error| error.in_formula(variable, &field))?;
    if definition.etas.iter().any(|eta| eta == variable) {
        return Err(InputError::at(
            field,
            "is an eta, which no test can measure; name a variable of the model",
        ));
    }
    // A control stream has many names for what it observes, and we have chosen among them.
    let has_aliases = definition.data_set.is_some();
    let is_it = |endpoint: &Endpoint| {
        endpoint.name == variable || (has_aliases && endpoint.prediction == of)
    };
    let endpoint = definition.endpoints.iter().position(is_it);
    let is_related = |endpoint: &Endpoint| definition.share_a_state(endpoint.prediction, of);
    if endpoint.is_none() && definition.endpoints.iter().any(is_related) {
        definition.warnings.push(format!(
            "The test {name} has no residual error, since {variable} is no output. Test an output, or give it one under [errors]"
        ));
    }
    Ok(Test {
        name: name.to_owned(),
        variable: printable(variable),
        of,
        error: endpoint.and_then(|endpoint| error_of(endpoint, definition)),
        day: stated.day,
    })
}

fn error_of(place: usize, definition: &mut Definition) -> Option<TestError> {
    let endpoint = &definition.endpoints[place];
    let graph = &mut definition.graph;
    let standard_deviation = match endpoint.error {
        ErrorModel::LogNormal(of_logarithm) => of_logarithm,
        ErrorModel::Likelihood(_) => return None,
        ErrorModel::Normal {
            additive,
            proportional,
        } => {
            let proportional = graph.binary(Binary::Multiply, proportional, endpoint.prediction);
            let [first, second] =
                [additive, proportional].map(|part| graph.binary(Binary::Multiply, part, part));
            let mut variance = graph.binary(Binary::Add, first, second);
            if let Some(exponent) = endpoint.exponent {
                let linear = graph.binary(Binary::Multiply, exponent, endpoint.prediction);
                let of_factor = graph.binary(Binary::Multiply, linear, linear);
                let rest = graph.binary(Binary::Subtract, variance, of_factor);
                variance = graph.unary(Unary::Abs, rest);
            }
            graph.unary(Unary::Sqrt, variance)
        }
    };
    Some(TestError {
        endpoint: place,
        standard_deviation,
        is_log_normal: endpoint.is_log_normal(),
        exponent: endpoint.exponent,
    })
}

fn note_unused(protocol: &Protocol, notes: &mut Notes) {
    let mut formulas = protocol.of_visits();
    formulas.extend(
        protocol
            .of_timetable()
            .into_iter()
            .map(|(_, formula)| formula),
    );
    let used = protocol.choices_in(&formulas);
    for (_, choice) in protocol
        .choices
        .iter()
        .enumerate()
        .filter(|(place, _)| !used.contains(place))
    {
        notes.push(format!(
            "no formula of the protocol uses the choice `{}`",
            choice.name
        ));
    }
}

struct Reader<'a> {
    builder: Builder,
    texts: RefCell<HashMap<Node, String>>,
    vocabulary: Vocabulary<'a>,
}

impl Reader<'_> {
    /// A choice or a test must be fit for a formula, and mean only one thing there.
    fn check_names(&self) -> Result<(), InputError> {
        const MAX_LENGTH: usize = 60;
        let all = self.vocabulary.names();
        for &(name, known) in &all {
            let field = match known {
                Known::Choice(_) => format!("choose.{name}"),
                Known::Test(_) => format!("protocol.tests.{name}"),
                _ => continue,
            };
            let is_allowed = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '.');
            if !name.starts_with(char::is_alphabetic)
                || !name.chars().all(is_allowed)
                || name.len() > MAX_LENGTH
            {
                let problem = format!(
                    "cannot stand in a formula; begin with a letter, and use up to {MAX_LENGTH} letters, digits and `_`"
                );
                return Err(InputError::at(field, problem));
            }
            let mut others = all
                .iter()
                .filter(|&&(other, meaning)| other == name && meaning != known);
            if let Some((_, meaning)) = others.next() {
                let what = match meaning {
                    Known::Choice(_) => "a choice",
                    Known::Test(_) => "a test",
                    Known::Dose(_) => "a drug",
                    Known::Covariate(_) => "a covariate",
                    _ => "what every rule knows of a visit",
                };
                return Err(InputError::at(
                    field,
                    format!("is also the name of {what}; rename it"),
                ));
            }
        }
        Ok(())
    }

    fn text(&self, text: &str, field: &str) -> Result<Node, InputError> {
        let node = self.vocabulary.formula(&self.builder, text);
        let node = node.map_err(|error| error.in_formula(text, field))?;
        self.texts.borrow_mut().insert(node, text.to_owned());
        Ok(node)
    }

    fn formula(&self, formula: &Formula, field: &str) -> Result<Node, InputError> {
        self.text(&formula.text(), field)
    }

    /// The name of the first thing in `formula` that is `unwanted`.
    fn first_unwanted(&self, formula: Node, unwanted: impl Fn(Known) -> bool) -> Option<String> {
        let symbols = self.builder.graph().symbols_in(&[formula]);
        let is_in_it = |known: Known| {
            let first = if let Known::Test(test) = known {
                Known::FirstTest(test)
            } else {
                known
            };
            symbols.contains(&Symbol::Known(known)) || symbols.contains(&Symbol::Known(first))
        };
        let mut names = self.vocabulary.names().into_iter();
        names
            .find(|&(_, known)| unwanted(known) && is_in_it(known))
            .map(|(name, _)| name.to_owned())
    }

    fn of_choices(&self, formula: &Formula, field: &str) -> Result<Node, InputError> {
        let node = self.formula(formula, field)?;
        match self.first_unwanted(node, |known| !matches!(known, Known::Choice(_))) {
            Some(name) => Err(InputError::at(
                field,
                format!(
                    "uses `{name}`, but is the same for every patient and visit; use only numbers and choices"
                ),
            )),
            None => Ok(node),
        }
    }

    fn times(&self, drugs: &[fields::Drug]) -> Result<Vec<Node>, InputError> {
        let times = |(index, drug): (usize, &fields::Drug)| match &drug.repeat {
            Some(repeat) => self.of_choices(&repeat.times, &format!("drugs[{index}].repeat.times")),
            None => Ok(self.builder.constant(1.0).node),
        };
        drugs.iter().enumerate().map(times).collect()
    }

    fn drug(&self, name: &str, field: &str) -> Result<usize, InputError> {
        let drugs = &self.vocabulary.drugs;
        drugs
            .iter()
            .position(|&drug| Name::from(drug).is(name))
            .ok_or_else(|| {
                InputError::at(
                    field,
                    format!(
                        "`{name}` is no drug of the scenario; {}",
                        names::suggestion(name, drugs)
                    ),
                )
            })
    }

    /// For each drug, if it is given one.
    fn doses(&self, doses: &Doses, field: &str) -> Result<Vec<Option<Node>>, InputError> {
        let drugs = &self.vocabulary.drugs;
        let mut nodes = vec![None; drugs.len()];
        match doses {
            Doses::OfTheOnlyDrug(dose) if drugs.len() == 1 => {
                nodes[0] = Some(self.formula(dose, field)?);
            }
            Doses::ByDrug(doses) if !doses.is_empty() => {
                for (name, dose) in doses {
                    let field = format!("{field}.{name}");
                    nodes[self.drug(name, &field)?] = Some(self.formula(dose, &field)?);
                }
            }
            _ => {
                let pairs: Vec<String> = drugs.iter().map(|name| format!("{name} = ...")).collect();
                return Err(InputError::at(
                    field,
                    format!("must name its drugs: {{ {} }}", pairs.join(", ")),
                ));
            }
        }
        Ok(nodes)
    }

    fn start(&self, doses: &Doses) -> Result<Vec<Node>, InputError> {
        const FIELD: &str = "protocol.start";
        let of_drug = |(dose, drug): (Option<Node>, &&str)| {
            let dose = dose.ok_or_else(|| {
                InputError::at(
                    FIELD,
                    format!("lacks {drug}; give each drug its first dose"),
                )
            })?;
            match self.first_unwanted(dose, |known| matches!(known, Known::Dose(_))) {
                Some(name) => Err(InputError::at(
                    FIELD,
                    format!(
                        "uses `{name}`, which has no dose before the first cycle; use a number or a choice"
                    ),
                )),
                None => Ok(dose),
            }
        };
        self.doses(doses, FIELD)?
            .into_iter()
            .zip(&self.vocabulary.drugs)
            .map(of_drug)
            .collect()
    }

    fn rule(&self, stated: &fields::Rule, field: &str) -> Result<Rule, InputError> {
        let under = |key: &str| format!("{field}.{key}");
        let drugs = self.vocabulary.drugs.len();
        let mut rule = Rule {
            when: self.text(&stated.when, &under("when"))?,
            stops: stated.stop,
            delay: None,
            skips: vec![matches!(stated.skip, Some(Skip::All(true))); drugs],
            doses: vec![None; drugs],
        };
        let operation = self.builder.graph().operation(rule.when);
        if matches!(operation, Operation::Symbol(Symbol::Known(Known::Test(_)))) {
            let problem =
                "is a test, not a condition; compare it with a number, as in `count < 1.5`";
            return Err(InputError::at(under("when"), problem));
        }
        if let Some(delay) = &stated.delay {
            rule.delay = Some(self.of_choices(delay, &under("delay"))?);
        }
        if let Some(Skip::Drugs(names)) = &stated.skip {
            for name in names {
                rule.skips[self.drug(name, &under("skip"))?] = true;
            }
        }
        if let Some(doses) = &stated.dose {
            rule.doses = self.doses(doses, &under("dose"))?;
        }
        let changes_cycle = rule.skips.contains(&true) || stated.dose.is_some();
        let problem = match usize::from(rule.stops)
            + usize::from(rule.delay.is_some())
            + usize::from(changes_cycle)
        {
            0 => "does nothing; add `stop = true`, a `delay`, `skip = true` or a `dose`",
            1 => return Ok(rule),
            _ => {
                "does too much: a stop or a delay ends the visit, and nothing else changes; write a rule for each"
            }
        };
        Err(InputError::at(field, problem))
    }
}
