//! A protocol's formulas in words, with the values of its choices filled in.

use super::arithmetic::Scope;
use super::error::{Result, Span};
use super::parser;
use super::syntax::{Call, Form, Link, Operator, Tree};
use crate::model::equations::graph::{Builder, Expr, Formulas, Graph};
use crate::number::trimmed;

/// Enough for any number that a person wrote, and too few for the noise of arithmetic.
const DIGITS: usize = 10;

pub struct Wording<'a> {
    pub choices: Vec<(&'a str, f64)>,
    /// What any other name is called. The second argument says whether its first value is meant.
    pub noun: &'a dyn Fn(&str, bool) -> String,
}

#[derive(Debug, PartialEq)]
pub enum Condition {
    Always,
    Never,
    Words(String),
}

/// What a formula makes of a drug's dose so far.
#[derive(Debug, PartialEq)]
pub enum DoseChange {
    To(f64),
    Plus(f64),
    Times(f64),
    Words(String),
}

/// How tightly a phrase holds together, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Power,
    Whole,
}

enum Phrase {
    Number(f64),
    Words(String, Level),
}

impl Wording<'_> {
    /// Of a text that has been read as a formula before.
    pub fn condition(&self, text: &str) -> Condition {
        let Ok(tree) = parser::formula(text) else {
            return Condition::Words(text.to_owned());
        };
        let phrase = self.phrase(&tree);
        match phrase.truth() {
            Some(true) => Condition::Always,
            Some(false) => Condition::Never,
            None => Condition::Words(phrase.into_condition().within(Level::Or)),
        }
    }

    pub fn dose(&self, text: &str, drug: &str) -> DoseChange {
        let Ok(tree) = parser::formula(text) else {
            return DoseChange::Words(text.to_owned());
        };
        if let Some(change) = self.plain_change(&tree, drug) {
            return change;
        }
        match self.phrase(&tree) {
            Phrase::Number(amount) => DoseChange::To(amount),
            Phrase::Words(words, _) => DoseChange::Words(words),
        }
    }

    /// That of one operator between the drug and a number.
    fn plain_change(&self, tree: &Tree, drug: &str) -> Option<DoseChange> {
        let (first, [link]) = tree.chain() else {
            return (tree.name() == Some(drug)).then_some(DoseChange::Plus(0.0));
        };
        let is_drug_first = first.name() == Some(drug);
        let other = if is_drug_first {
            &link.operand
        } else {
            Some(first).filter(|_| link.operand.name() == Some(drug))?
        };
        let number = self.number(other, &[])?;
        match link.operator {
            Operator::Add => Some(DoseChange::Plus(number)),
            Operator::Subtract if is_drug_first => Some(DoseChange::Plus(-number)),
            Operator::Multiply => Some(DoseChange::Times(number)),
            Operator::Divide if is_drug_first => Some(DoseChange::Times(number.recip())),
            _ => None,
        }
    }

    /// The value of a chain, if it has only numbers and choices.
    fn number(&self, first: &Tree, links: &[Link]) -> Option<f64> {
        let builder = Builder::new(Graph::default());
        let mut scope = Choices {
            builder: &builder,
            values: &self.choices,
        };
        let node = scope.chain(first, links).ok()?.node;
        Some(Formulas::new(&builder.finish(), &[node]).evaluate(|_| f64::NAN)[0])
    }

    fn phrase(&self, tree: &Tree) -> Phrase {
        if let Some(number) = self.number(tree, &[]) {
            return Phrase::Number(number);
        }
        match &tree.form {
            Form::Number(number) => Phrase::Number(*number),
            Form::Name(name) | Form::Text(name) => {
                Phrase::Words((self.noun)(name, false), Level::Whole)
            }
            Form::Call(call) => Phrase::Words(self.call(call), Level::Whole),
            Form::Negative(inner) => {
                let inner = self.phrase(inner).within(Level::Power);
                Phrase::Words(format!("-{inner}"), Level::Product)
            }
            Form::Not(inner) => {
                let inner = self.phrase(inner).into_condition().within(Level::Whole);
                Phrase::Words(format!("not {inner}"), Level::Comparison)
            }
            Form::Chain(first, links) => self.chain(first, links),
        }
    }

    fn call(&self, call: &Call) -> String {
        if let ("first", [test]) = (call.name, &call.arguments[..]) {
            return (self.noun)(test.name().unwrap_or_default(), true);
        }
        let argument = |tree| self.phrase(tree).within(Level::Or);
        let arguments: Vec<String> = call.arguments.iter().map(argument).collect();
        match (call.name, &arguments[..]) {
            ("min", [a, b]) => format!("the lesser of {a} and {b}"),
            ("max", [a, b]) => format!("the greater of {a} and {b}"),
            (name, _) => format!("{name}({})", arguments.join(", ")),
        }
    }

    fn chain(&self, first: &Tree, links: &[Link]) -> Phrase {
        let mut phrase = self.phrase(first);
        for (place, link) in links.iter().enumerate() {
            phrase = match self.number(first, &links[..=place]) {
                Some(number) => Phrase::Number(number),
                None => joined(phrase, link.operator, self.phrase(&link.operand)),
            };
        }
        phrase
    }
}

fn joined(left: Phrase, operator: Operator, right: Phrase) -> Phrase {
    let (words, level) = words_for(operator);
    if level <= Level::And {
        // A true side settles an `or`, and a false one an `and`. Any other number changes nothing.
        let settles = operator == Operator::Or;
        return match (left.truth(), right.truth()) {
            (Some(truth), _) | (_, Some(truth)) if truth == settles => {
                Phrase::Number(f64::from(settles))
            }
            (Some(_), _) => right.into_condition(),
            (_, Some(_)) => left.into_condition(),
            (None, None) => {
                let [left, right] = [left, right].map(|side| side.into_condition().beside(level));
                Phrase::Words(format!("{left} {words} {right}"), level)
            }
        };
    }
    match (operator, &right) {
        (Operator::Greater | Operator::AtLeast, Phrase::Number(f64::INFINITY))
        | (Operator::Less | Operator::AtMost, Phrase::Number(f64::NEG_INFINITY)) => {
            Phrase::Number(0.0)
        }
        _ => {
            let tighter = match level {
                Level::Comparison => Level::Sum,
                Level::Sum => Level::Product,
                Level::Product => Level::Power,
                _ => Level::Whole,
            };
            let is_left_to_right = matches!(level, Level::Sum | Level::Product);
            let left = left.within(if is_left_to_right { level } else { tighter });
            Phrase::Words(format!("{left} {words} {}", right.within(tighter)), level)
        }
    }
}

fn words_for(operator: Operator) -> (&'static str, Level) {
    match operator {
        Operator::Or => ("or", Level::Or),
        Operator::And => ("and", Level::And),
        Operator::Less => ("is below", Level::Comparison),
        Operator::AtMost => ("is at most", Level::Comparison),
        Operator::Greater => ("is above", Level::Comparison),
        Operator::AtLeast => ("is at least", Level::Comparison),
        Operator::Equal => ("is", Level::Comparison),
        Operator::Unequal => ("is not", Level::Comparison),
        Operator::Add => ("+", Level::Sum),
        Operator::Subtract => ("-", Level::Sum),
        Operator::Multiply => ("×", Level::Product),
        Operator::Divide => ("/", Level::Product),
        Operator::Remainder => ("modulo", Level::Power),
        Operator::Power => ("^", Level::Power),
    }
}

impl Phrase {
    /// Whether it holds, if that is the same at every visit.
    fn truth(&self) -> Option<bool> {
        match self {
            Self::Number(number) => Some(number.abs() > 0.0),
            Self::Words(..) => None,
        }
    }

    fn into_condition(self) -> Self {
        match self {
            Self::Words(words, level) if level > Level::Comparison => {
                Self::Words(format!("{words} is not 0"), Level::Comparison)
            }
            other => other,
        }
    }

    /// In brackets, if it is looser than `level`.
    fn within(self, level: Level) -> String {
        match self {
            Self::Number(number) => trimmed(number, DIGITS),
            Self::Words(words, held) if held < level => format!("({words})"),
            Self::Words(words, _) => words,
        }
    }

    /// As a side of an `and` or an `or`. One of the other kind gets brackets, since readers do not
    /// agree on which binds first.
    fn beside(self, level: Level) -> String {
        match self {
            Self::Words(words, held) if held == level => words,
            other => other.within(Level::Comparison),
        }
    }
}

/// A scope in which only the choices have a value.
struct Choices<'b> {
    builder: &'b Builder,
    values: &'b [(&'b str, f64)],
}

impl<'b, 't> Scope<'b, 't> for Choices<'b> {
    fn builder(&self) -> &'b Builder {
        self.builder
    }

    fn name(&mut self, name: &'t str, span: Span) -> Result<Expr<'b>> {
        match self.values.iter().find(|&&(choice, _)| choice == name) {
            Some(&(_, value)) => Ok(self.builder.constant(value)),
            None => Err(span.error("is no choice", "")),
        }
    }

    fn call(&mut self, _: &Call<'t>) -> Result<Option<Expr<'b>>> {
        Ok(None)
    }

    fn functions(&self) -> Vec<&'static str> {
        Vec::new()
    }
}

#[cfg(test)]
mod tests {
    use super::{Condition, DoseChange, Wording};

    fn noun(name: &str, is_first: bool) -> String {
        format!("{}{name}", if is_first { "first " } else { "" })
    }

    fn wording() -> Wording<'static> {
        Wording {
            choices: vec![("low", 0.1), ("high", f64::INFINITY), ("off", 0.0)],
            noun: &noun,
        }
    }

    #[test]
    fn conditions_keep_their_meaning() {
        let cases = [
            ("x < 3 * low", "x is below 0.3"),
            ("1 - low >= x / first(x)", "0.9 is at least x / first x"),
            (
                "x - (y - 1) > 2 * (x + y)",
                "x - (y - 1) is above 2 × (x + y)",
            ),
            (
                "x < 1 | y < 2 & z",
                "x is below 1 or (y is below 2 and z is not 0)",
            ),
            ("x > high | !(y == 1)", "not (y is 1)"),
            ("low & x != 2", "x is not 2"),
        ];
        for (text, words) in cases {
            assert_eq!(wording().condition(text), Condition::Words(words.into()));
        }
        assert_eq!(wording().condition("x > high & y < 1"), Condition::Never);
        assert_eq!(wording().condition("off & y < 1"), Condition::Never);
        assert_eq!(wording().condition("y < 1 | low < 1"), Condition::Always);
    }

    #[test]
    fn only_a_plain_change_of_the_drug_itself_is_named_as_one() {
        let cases = [
            ("a - 100 * low", DoseChange::Plus(-10.0)),
            ("0.75 * a", DoseChange::Times(0.75)),
            ("a / 2", DoseChange::Times(0.5)),
            ("50 + off", DoseChange::To(50.0)),
            ("100 - a", DoseChange::Words("100 - a".into())),
            ("b - 10", DoseChange::Words("b - 10".into())),
        ];
        for (text, change) in cases {
            assert_eq!(wording().dose(text, "a"), change, "{text}");
        }
    }
}
