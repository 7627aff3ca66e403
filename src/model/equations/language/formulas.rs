//! A scenario's expressions: of the model's variables, and of the measures taken from a course.

use indexmap::{IndexMap, IndexSet};

use super::arithmetic::Scope;
use super::error::{Result, SourceError, Span, nearest};
use super::limits::MAX_MEASURES;
use super::r::residual;
use super::syntax::{Call, DERIVATIVE, Form, Operator, Tree};
use super::{doses, functions, parser};
use crate::files::Name;
use crate::model::Side;
use crate::model::equations::definition::{
    Count, Definition, ErrorModel, Measure, Spell, Statistic, Summary,
};
use crate::model::equations::graph::{Builder, Expr, Node, Symbol};

#[derive(Clone, Copy)]
enum Kind {
    Final,
    At,
    Over(Summary),
    Against(Spell),
    BeforeDoses,
    Total,
    Plain(Measure),
}

const MEASURES: [(&str, Kind); 14] = [
    ("final", Kind::Final),
    ("at", Kind::At),
    ("lowest", Kind::Over(Summary::Lowest)),
    ("highest", Kind::Over(Summary::Highest)),
    ("integral", Kind::Over(Summary::Integral)),
    ("mean", Kind::Over(Summary::Mean)),
    ("time_below", Kind::Against(Spell::TimeBelow)),
    ("time_above", Kind::Against(Spell::TimeAbove)),
    ("longest_below", Kind::Against(Spell::LongestBelow)),
    ("first_above", Kind::Against(Spell::FirstAbove)),
    ("before_doses", Kind::BeforeDoses),
    ("total", Kind::Total),
    ("cost", Kind::Plain(Measure::Cost)),
    ("duration", Kind::Plain(Measure::Duration)),
];

/// A model's own variable of one of these names keeps its meaning.
const COUNTS: [(&str, Count); 4] = [
    ("cycles", Count::Cycles),
    ("days_delayed", Count::DaysDelayed),
    ("reductions", Count::Reductions),
    ("stopped", Count::Stopped),
];

const STATISTICS: [&str; 4] = ["average", "median", "percentile", "share"];

/// `A(2)` is the amount in the second compartment, as in NONMEM.
const AMOUNT: &str = "A";

/// Arithmetic on measures, on their statistics, and on what follows from the patient alone.
pub fn formula(definition: &mut Definition, text: &str, drugs: &[&str]) -> Result<Node> {
    let tree = parser::formula(text)?;
    extend(definition, drugs, Place::Formula, |scope| {
        Ok(scope.value(&tree)?.node)
    })
}

/// Two formulas with `<=` or `>=` between them. `<` and `>` mean the same.
pub fn inequality(
    definition: &mut Definition,
    text: &str,
    drugs: &[&str],
) -> Result<(Node, Side, Node)> {
    let tree = parser::formula(text)?;
    let wrong = || {
        let fix = "write one `A <= B` or `A >= B`, such as `lowest(x) >= 1`";
        tree.span.error("this is not an inequality", fix)
    };
    let (first, links) = tree.chain();
    let (last, others) = links.split_last().ok_or_else(wrong)?;
    let side = match last.operator {
        Operator::Less | Operator::AtMost => Side::AtMost,
        Operator::Greater | Operator::AtLeast => Side::AtLeast,
        _ => return Err(wrong()),
    };
    extend(definition, drugs, Place::Formula, |scope| {
        let left = scope.chain(first, others)?;
        let right = scope.value(&last.operand)?;
        Ok((left.node, side, right.node))
    })
}

/// Any expression of the model's variables, without measures.
pub fn variable(definition: &mut Definition, text: &str) -> Result<Node> {
    let tree = parser::formula(text)?;
    extend(definition, &[], Place::Variable, |scope| {
        Ok(scope.value(&tree)?.node)
    })
}

/// Such as `add(0.1) + prop(0.2)`, for `prediction`.
pub fn error_model(
    definition: &mut Definition,
    prediction: Node,
    text: &str,
) -> Result<ErrorModel> {
    let tree = parser::formula(text)?;
    extend(definition, &[], Place::Variable, |scope| {
        Ok(residual::read(scope, scope.builder.expr(prediction), &tree)?.error)
    })
}

/// The names in a formula that the model does not have.
pub fn unknown_names(definition: &Definition, text: &str) -> Vec<String> {
    let mut names = IndexSet::new();
    if let Ok(tree) = parser::formula(text) {
        tree.add_names(&mut names);
    }
    let known = names_of(definition);
    names
        .into_iter()
        .filter(|name| {
            !known.contains_key(name)
                && functions::constant(name).is_none()
                && !doses::is_time(name)
        })
        .map(str::to_owned)
        .collect()
}

/// Lets `write` add to the definition's graph. Its measures are kept only if it succeeds.
fn extend<T>(
    definition: &mut Definition,
    drugs: &[&str],
    place: Place,
    write: impl FnOnce(&mut Formula) -> Result<T>,
) -> Result<T> {
    let builder = Builder::new(std::mem::take(&mut definition.graph));
    let mut scope = Formula {
        builder: &builder,
        definition,
        names: names_of(definition),
        drugs,
        measures: definition.measures.clone(),
        place,
        is_in_statistic: false,
    };
    let written = write(&mut scope);
    if written.is_ok() {
        definition.measures = scope.measures;
    }
    definition.graph = builder.finish();
    written
}

#[derive(Clone, Copy)]
enum Meaning {
    Node(Node),
    Symbol(Symbol),
}

/// Where two share a name, the later one here has it.
fn names_of(definition: &Definition) -> IndexMap<&str, Meaning> {
    let mut names = IndexMap::new();
    for endpoint in &definition.endpoints {
        names.insert(endpoint.name.as_str(), Meaning::Node(endpoint.prediction));
    }
    for (index, state) in definition.states.iter().enumerate() {
        names.insert(&state.name, Meaning::Symbol(Symbol::State(index)));
    }
    for (index, parameter) in definition.parameters.iter().enumerate() {
        names.insert(&parameter.name, Meaning::Symbol(Symbol::Parameter(index)));
    }
    for (index, name) in definition.etas.iter().enumerate() {
        names.insert(name, Meaning::Symbol(Symbol::Eta(index)));
    }
    for (index, name) in definition.covariates.iter().enumerate() {
        names.insert(name, Meaning::Symbol(Symbol::Covariate(index)));
    }
    for (name, &node) in &definition.variables {
        names.insert(name, Meaning::Node(node));
    }
    names
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// Outside all measures, where nothing may change with time.
    Formula,
    Measure,
    Variable,
}

struct Formula<'b> {
    builder: &'b Builder,
    /// Without its graph, which the builder holds.
    definition: &'b Definition,
    names: IndexMap<&'b str, Meaning>,
    drugs: &'b [&'b str],
    measures: Vec<Measure>,
    place: Place,
    is_in_statistic: bool,
}

impl<'b> Formula<'b> {
    fn is_of_patient(&self, value: Expr) -> bool {
        self.builder.graph().is_of_patient(value.node)
    }

    /// Refuses `value`, which is written as `written`, if it changes with time outside a measure.
    fn steady(&self, value: Expr<'b>, written: &str, span: Span) -> Result<Expr<'b>> {
        if self.place == Place::Formula && !self.is_of_patient(value) {
            let fix = format!(
                "take one number from it, such as `final({written})`, `lowest({written})`, \
                 `highest({written})` or `mean({written})`"
            );
            return Err(span.error(format!("`{written}` changes with time"), fix));
        }
        Ok(value)
    }

    fn take(&mut self, measure: Measure, span: Span) -> Result<Expr<'b>> {
        let known = self.measures.iter().position(|&other| other == measure);
        let index = known.unwrap_or(self.measures.len());
        if index == MAX_MEASURES {
            let problem = format!("the scenario takes more than {MAX_MEASURES} measures");
            return Err(span.error(problem, "remove some"));
        }
        if known.is_none() {
            self.measures.push(measure);
        }
        Ok(self.builder.symbol(Symbol::Measure(index)))
    }

    fn measure(&mut self, kind: Kind, call: &Call) -> Result<Measure> {
        Ok(match (kind, call.arguments.as_slice()) {
            (Kind::Plain(measure), []) => measure,
            (
                Kind::Total,
                [
                    Tree {
                        form: Form::Text(drug),
                        span,
                    },
                ],
            ) => Measure::Total(self.drug(drug, *span)?),
            (Kind::Final, [of]) => Measure::At {
                of: self.value(of)?.node,
                day: None,
            },
            (Kind::At, [of, day]) => Measure::At {
                of: self.value(of)?.node,
                day: Some(self.day(day)?),
            },
            (Kind::Over(summary), [of]) => Measure::Over {
                summary,
                of: self.value(of)?.node,
                span: None,
            },
            (Kind::Over(summary), [of, from, to]) => Measure::Over {
                summary,
                of: self.value(of)?.node,
                span: Some(self.days(from, to)?),
            },
            (Kind::Against(spell), [of, level]) => self.against(spell, of, level)?,
            (Kind::BeforeDoses, [of]) => Measure::BeforeDoses {
                of: self.value(of)?.node,
            },
            _ => return Err(wrong_arguments(kind, call)),
        })
    }

    fn statistic(&mut self, call: &Call) -> Result<Expr<'b>> {
        let name = call.name;
        if self.place != Place::Formula {
            let fix = format!("put it around the measure, as in `{name}(lowest(x))`");
            let problem = format!("the statistic `{name}` cannot stand here");
            return Err(call.span.error(problem, fix));
        }
        if self.is_in_statistic {
            let fix = "each patient has one value, so take each statistic alone";
            return Err(call
                .span
                .error("a statistic cannot stand inside a statistic", fix));
        }
        let (statistic, of) = match (name, call.arguments.as_slice()) {
            ("average", [of]) => (Statistic::Average, of),
            ("median", [of]) => (Statistic::Quantile(0.5), of),
            ("share", [of]) => (Statistic::Share, of),
            ("percentile", [of, percent]) => (Statistic::Quantile(self.share(percent)?), of),
            _ => {
                let fix = "write `average(x)`, `median(x)`, `percentile(x, 10)` or `share(x < 1)`";
                return Err(call
                    .span
                    .error(format!("`{name}` takes other arguments"), fix));
            }
        };
        self.is_in_statistic = true;
        let of = self.value(of)?.node;
        self.is_in_statistic = false;
        self.take(Measure::Statistic { statistic, of }, call.span)
    }

    fn share(&mut self, percent: &Tree) -> Result<f64> {
        let node = self.value(percent)?.node;
        match self.builder.graph().number(node) {
            Some(percent) if (0.0..=100.0).contains(&percent) => Ok(percent / 100.0),
            _ => Err(percent
                .span
                .error("there is no such percentile", "give a number from 0 to 100")),
        }
    }

    /// A level that changes with time is moved to the other side.
    fn against(&mut self, spell: Spell, of: &Tree, level: &Tree) -> Result<Measure> {
        let mut of = self.value(of)?;
        let mut level = self.value(level)?;
        if !self.is_of_patient(level) {
            of = of - level;
            level = self.builder.constant(0.0);
        }
        Ok(Measure::Against {
            spell,
            of: of.node,
            level: level.node,
        })
    }

    fn day(&mut self, tree: &Tree) -> Result<Node> {
        let day = self.value(tree)?;
        if !self.is_of_patient(day) {
            let fix = "give a number, or a constant of the model";
            return Err(tree.span.error("this day changes with time", fix));
        }
        let number = self.builder.graph().number(day.node);
        if number.is_some_and(|day| !day.is_finite() || day < 0.0) {
            return Err(tree.span.error("there is no such day", "days count from 0"));
        }
        Ok(day.node)
    }

    fn days(&mut self, from: &Tree, to: &Tree) -> Result<[Node; 2]> {
        let days = [self.day(from)?, self.day(to)?];
        if let [Some(first), Some(last)] = days.map(|day| self.builder.graph().number(day))
            && first >= last
        {
            let span = from.span.to(to.span);
            return Err(span.error("this span of days is empty", "give the earlier day first"));
        }
        Ok(days)
    }

    fn drug(&self, name: &str, span: Span) -> Result<usize> {
        let exact = self.drugs.iter().position(|&drug| drug == name);
        let alike = || {
            self.drugs
                .iter()
                .position(|&drug| Name::from(drug).is(name))
        };
        exact.or_else(alike).ok_or_else(|| {
            let fix = nearest(name, self.drugs, "name one of the scenario's drugs");
            span.error("the scenario has no such drug", fix)
        })
    }

    fn amount(&self, call: &Call) -> Result<Expr<'b>> {
        let count = self.definition.states.len();
        let written = match &call.arguments[..] {
            [
                Tree {
                    form: Form::Number(written),
                    ..
                },
            ] => Some(*written),
            _ => None,
        };
        let number = (1..=count).find(|&number| written == Some(number as f64));
        let number = number.ok_or_else(|| {
            call.span.error(
                "there is no such compartment",
                format!("give a number from 1 to {count}"),
            )
        })?;
        self.steady(
            self.builder.symbol(Symbol::State(number - 1)),
            &format!("{AMOUNT}({number})"),
            call.span,
        )
    }

    fn misplaced(&self, name: &str, span: Span) -> SourceError {
        let fix = match self.place {
            Place::Measure => "measures do not nest: take each alone, and combine them outside",
            _ => "use only the model's variables",
        };
        span.error(format!("the measure `{name}` cannot stand here"), fix)
    }
}

fn kind_of(name: &str) -> Option<Kind> {
    let found = MEASURES.iter().find(|(known, _)| *known == name);
    found.map(|&(_, kind)| kind)
}

fn wrong_arguments(kind: Kind, call: &Call) -> SourceError {
    let name = call.name;
    let usage = match kind {
        Kind::Final | Kind::BeforeDoses => format!("`{name}(x)`"),
        Kind::At => format!("`{name}(x, day)`"),
        Kind::Over(_) => format!("`{name}(x)` or `{name}(x, from, to)`"),
        Kind::Against(_) => format!("`{name}(x, level)`"),
        Kind::Total => format!("`{name}(drug)`"),
        Kind::Plain(_) => format!("`{name}`"),
    };
    call.span.error(
        format!("`{name}` takes other arguments"),
        format!("write {usage}"),
    )
}

impl<'b, 't> Scope<'b, 't> for Formula<'b> {
    fn builder(&self) -> &'b Builder {
        self.builder
    }

    fn name(&mut self, name: &'t str, span: Span) -> Result<Expr<'b>> {
        if let (Some(Kind::Plain(measure)), Place::Formula) = (kind_of(name), self.place) {
            return self.take(measure, span);
        }
        let count = COUNTS.iter().find(|(known, _)| *known == name);
        if let Some(&(_, count)) = count.filter(|_| !self.names.contains_key(name)) {
            return match self.place {
                Place::Formula => self.take(Measure::Count(count), span),
                _ => Err(self.misplaced(name, span)),
            };
        }
        let value = match (self.names.get(name), functions::constant(name)) {
            (Some(&Meaning::Node(node)), _) => self.builder.expr(node),
            (Some(&Meaning::Symbol(symbol)), _) => self.builder.symbol(symbol),
            (None, Some(number)) => self.builder.constant(number),
            _ if doses::is_time(name) => self.builder.symbol(Symbol::Time),
            _ if matches!(kind_of(name), Some(Kind::Plain(_))) => {
                return Err(self.misplaced(name, span));
            }
            _ => {
                let mut known: Vec<&str> = self.names.keys().copied().collect();
                if self.place == Place::Formula {
                    known.extend(["cost", "duration"]);
                    known.extend(COUNTS.map(|(name, _)| name));
                }
                let fix = nearest(name, &known, "`tamossa check` on the model lists its names");
                return Err(span.error(format!("the model has no `{name}`"), fix));
            }
        };
        self.steady(value, name, span)
    }

    fn call(&mut self, call: &Call<'t>) -> Result<Option<Expr<'b>>> {
        if STATISTICS.contains(&call.name) {
            return self.statistic(call).map(Some);
        }
        if let Some(kind) = kind_of(call.name) {
            if self.place != Place::Formula {
                return Err(self.misplaced(call.name, call.span));
            }
            self.place = Place::Measure;
            let measure = self.measure(kind, call)?;
            self.place = Place::Formula;
            return self.take(measure, call.span).map(Some);
        }
        let states = &self.definition.states;
        let names: Vec<&str> = states.iter().map(|state| state.name.as_str()).collect();
        if call.name == AMOUNT {
            return self.amount(call).map(Some);
        }
        let value = if call.name == DERIVATIVE {
            Some(
                self.builder
                    .expr(states[doses::state_of(call, &names)?].derivative),
            )
        } else {
            doses::look_back(self.builder, call, &names)?
        };
        let written = format!("{}({})", call.name, call.compartment().unwrap_or_default());
        value
            .map(|value| self.steady(value, &written, call.span))
            .transpose()
    }

    fn functions(&self) -> Vec<&'static str> {
        let measures = MEASURES.map(|(name, _)| name);
        [
            &measures[..],
            &STATISTICS,
            &doses::FUNCTIONS,
            &[DERIVATIVE, AMOUNT],
        ]
        .concat()
    }
}
