//! A protocol's formulas. They see only what a clinic would know: never an eta, nor a state.

use super::arithmetic::Scope;
use super::error::{Result, SourceError, Span, nearest};
use super::syntax::{Call, Form, Tree};
use super::{functions, parser};
use crate::model::equations::definition::Definition;
use crate::model::equations::graph::{Builder, Expr, Known, Node, Symbol};

const FIRST: &str = "first";
const OF_VISIT: [(&str, Known); 3] = [
    ("cycle", Known::Cycle),
    ("day", Known::Day),
    ("days_delayed_now", Known::DaysDelayed),
];

/// The names that a protocol's formulas may use.
pub struct Vocabulary<'a> {
    pub definition: &'a Definition,
    pub choices: Vec<&'a str>,
    pub tests: Vec<&'a str>,
    pub drugs: Vec<&'a str>,
}

impl Vocabulary<'_> {
    /// Writes a formula into `builder`.
    pub fn formula(&self, builder: &Builder, text: &str) -> Result<Node> {
        let tree = parser::formula(text)?;
        let mut scope = Rule {
            builder,
            vocabulary: self,
        };
        Ok(scope.value(&tree)?.node)
    }

    /// Every name, with what it stands for. Of two that are the same, the first counts.
    pub fn names(&self) -> Vec<(&str, Known)> {
        let mut names = OF_VISIT.to_vec();
        names.extend(self.choices.iter().copied().zip((0..).map(Known::Choice)));
        names.extend(self.tests.iter().copied().zip((0..).map(Known::Test)));
        names.extend(self.drugs.iter().copied().zip((0..).map(Known::Dose)));
        let covariates = self.definition.covariates.iter().map(String::as_str);
        names.extend(covariates.zip((0..).map(Known::Covariate)));
        names
    }

    fn unknown(&self, name: &str, span: Span) -> SourceError {
        let definition = self.definition;
        let hidden = |what: &str, fix: &str| {
            span.error(
                format!("`{name}` is {what} of the model, which no clinic can see"),
                fix,
            )
        };
        let measure = format!(
            "measure it: add `my_test = {{ of = \"{name}\" }}` under [protocol.tests], and name that"
        );
        if definition.etas.iter().any(|eta| eta == name) {
            hidden("an eta", "go by a test or a covariate")
        } else if definition.states.iter().any(|state| state.name == name) {
            hidden("a state", &measure)
        } else if definition
            .parameters
            .iter()
            .any(|parameter| parameter.name == name)
        {
            hidden("a parameter", "write its value, or make a choice of it")
        } else if definition.variables.contains_key(name) {
            hidden("a variable", &measure)
        } else {
            let known: Vec<&str> = self.names().into_iter().map(|(name, _)| name).collect();
            let fix = nearest(name, &known, "add it under [choose] or [protocol.tests]");
            span.error(
                format!("`{name}` is no choice, test, drug or covariate"),
                fix,
            )
        }
    }
}

struct Rule<'b> {
    builder: &'b Builder,
    vocabulary: &'b Vocabulary<'b>,
}

impl<'b, 't> Scope<'b, 't> for Rule<'b> {
    fn builder(&self) -> &'b Builder {
        self.builder
    }

    fn name(&mut self, name: &'t str, span: Span) -> Result<Expr<'b>> {
        let names = self.vocabulary.names();
        let known = names.into_iter().find(|&(known, _)| known == name);
        match (known, functions::constant(name)) {
            (Some((_, known)), _) => Ok(self.builder.symbol(Symbol::Known(known))),
            (None, Some(number)) => Ok(self.builder.constant(number)),
            (None, None) => Err(self.vocabulary.unknown(name, span)),
        }
    }

    fn call(&mut self, call: &Call<'t>) -> Result<Option<Expr<'b>>> {
        if call.name != FIRST {
            return Ok(None);
        }
        let tests = &self.vocabulary.tests;
        let [
            Tree {
                form: Form::Name(name),
                span,
            },
        ] = call.arguments.as_slice()
        else {
            return Err(call
                .span
                .error("`first` takes other arguments", "write `first(test)`"));
        };
        let Some(test) = tests.iter().position(|test| test == name) else {
            let fix = nearest(name, tests, "add it under [protocol.tests]");
            return Err(span.error(format!("`{name}` is no test"), fix));
        };
        Ok(Some(
            self.builder.symbol(Symbol::Known(Known::FirstTest(test))),
        ))
    }

    fn functions(&self) -> Vec<&'static str> {
        vec![FIRST]
    }
}
