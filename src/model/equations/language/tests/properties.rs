//! Random expressions against plain arithmetic, and damaged texts against panics.

use proptest::prelude::*;
use proptest::sample::select;

use super::super::{formula, inequality};
use super::damage::{assert_shows_place, damaged, repeatable, slips};
use super::{NOW, assert_near, model, read, value, whole};

/// R's levels of precedence, as its manual lists them, from the loosest.
const NOT: u8 = 3;
const COMPARISON: u8 = 4;
const SIGN: u8 = 8;
const POWER: u8 = 9;
const ATOM: u8 = 10;
const OPERATORS: [(&str, u8); 14] = [
    ("||", 1),
    ("&", 2),
    ("<", COMPARISON),
    ("<=", COMPARISON),
    (">", COMPARISON),
    (">=", COMPARISON),
    ("==", COMPARISON),
    ("!=", COMPARISON),
    ("+", 5),
    ("-", 5),
    ("*", 6),
    ("/", 6),
    ("%%", 7),
    ("^", POWER),
];

/// An expression with no more parentheses than it needs, and its value.
#[derive(Clone, Debug)]
struct Printed {
    text: String,
    level: u8,
    value: f64,
}

impl Printed {
    fn at_least(&self, level: u8) -> String {
        if self.level >= level {
            self.text.clone()
        } else {
            format!("({})", self.text)
        }
    }

    fn prefixed(self, sign: &str) -> Self {
        let (level, value) = match sign {
            "-" => (SIGN, -self.value),
            _ => (NOT, f64::from(self.value == 0.0)),
        };
        let text = format!("{sign}{}", self.at_least(level));
        Self { text, level, value }
    }

    /// Only `self` where the result would rest on rounding, or not be a modest number.
    fn joined(self, (operator, level): (&str, u8), space: &str, right: &Self) -> Self {
        let (a, b) = (self.value, right.value);
        let value = match operator {
            "||" => f64::from(a != 0.0 || b != 0.0),
            "&" => f64::from(a != 0.0 && b != 0.0),
            "<" => f64::from(a < b),
            "<=" => f64::from(a <= b),
            ">" => f64::from(a > b),
            ">=" => f64::from(a >= b),
            "==" => f64::from(a == b),
            "!=" => f64::from(a != b),
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" => a / b,
            "%%" => a % b,
            _ if b.fract() == 0.0 => a.powi(b as i32),
            _ => f64::NAN,
        };
        let is_exact = (value * 256.0).fract() == 0.0 && value.abs() < 1e4;
        if !is_exact || (operator == "^" && b.abs() > 8.0) {
            return self;
        }
        let left = self.at_least(level + u8::from(level == POWER || level == COMPARISON));
        let right = right.at_least(if level == POWER { SIGN } else { level + 1 });
        let text = format!("{left} {operator}{space}{right}");
        Self { text, level, value }
    }
}

fn expressions() -> impl Strategy<Value = Printed> {
    let atoms = vec![
        ("t", NOW),
        ("0", 0.0),
        ("1L", 1.0),
        ("2", 2.0),
        ("3.", 3.0),
        (".5", 0.5),
    ];
    let atom = select(atoms).prop_map(|(text, value)| Printed {
        text: text.to_owned(),
        level: ATOM,
        value,
    });
    atom.prop_recursive(6, 64, 2, |inner| {
        let space = select(&[" ", "\n", " # a remark\n  "][..]);
        prop_oneof![
            1 => (inner.clone(), select(&["-", "!"][..]))
                .prop_map(|(operand, sign)| operand.prefixed(sign)),
            4 => (inner.clone(), select(&OPERATORS[..]), space, inner)
                .prop_map(|(a, operator, space, b)| a.joined(operator, space, &b)),
        ]
    })
}

const SOUND: &str = r#"m <- function() {
  units <- list(time = "h", dosing = 'mg')
  ini({
    lcl <- log(c(0.1, 2, 9)); label("Clearance")
    v <- fixed(10) # Volume
    a + b ~ sd(cor(0.3, 0.5, 0.2)); e ~ c(0.01, 0.1) | id
  })
  model({
    cl <- exp(lcl + a) * (WT / 70)^0.75; ka = 1; q = 2; vp = 3
    cp <- linCmt()
    cmt(gut)
    if (tad(depot) > 2 && !SEX) { k <- 1 } else if (t %% 24 < 1) k <- 2 else k ~ -e
    d/dt(gut) <- transit(3, 2) - k * gut
    d/dt(x) <- max(cp, 0) - d/dt(gut) * expit(b, 0, 2)
    x(0) <- gut + 1; f(gut) <- 0
        cp ~ add(0.1) + prop(v) | plasma
  })
}
m <- m |> ini(v = 12, o ~ 0.1 | OCC) %>% model(ka <- exp(o) * (RACE == "a"), append = TRUE)"#;
const SOUND_LIMIT: &str = "mean(cp, 0, v) / total(5-FU) + time_below(x, 2) >= cost - at(x, 1)";

const SLIPS: &[&str] = &[
    "", "(", ")", "{", "}", "\n", "\r", ",", ";", "~", "<-", "->", "=", "|", "+", "-", "^", "%",
    "\"", "`", "#", "\\", "0", "1e999", "NaN", ".", "é", "≤", "细", "\u{1b}", "\u{2028}", "if ",
    " else ", "c()", "d/dt", "linCmt()", "x", "cor(", "fixed", "model({", "r\"(", "$",
];

proptest! {
    #![proptest_config(repeatable())]

    #[test]
    fn a_printed_expression_reads_back_to_its_value(printed in expressions()) {
        let definition = model(&format!("y <- {}", printed.text));
        assert_near(value(&definition, "y", &[]), printed.value, &printed.text);
    }

    #[test]
    fn a_damaged_model_is_refused_at_a_place_or_is_whole(slips in slips(SLIPS)) {
        let text = damaged(SOUND, &slips);
        match read(&text) {
            Err(error) => assert_shows_place(&error.in_text(&text).to_string()),
            Ok(definition) => {
                for state in &definition.states {
                    prop_assert!(definition.graph.is_of_patient(state.initial));
                }
                for name in &definition.covariates {
                    prop_assert!(definition.first_lines.contains_key(name), "{text}");
                }
                prop_assert_eq!(definition.omega.concat().len(), definition.etas.len().pow(2));
            }
        }
    }

    #[test]
    fn a_damaged_formula_is_refused_at_a_place_or_read(slips in slips(SLIPS)) {
        let mut definition = whole(SOUND);
        inequality(&mut definition, SOUND_LIMIT, &["5-FU"]).unwrap();
        let text = damaged(SOUND_LIMIT, &slips);
        let as_formula = formula(&mut definition, &text, &["5-FU"]).err();
        let as_limit = inequality(&mut definition, &text, &["5-FU"]).err();
        for error in as_formula.into_iter().chain(as_limit) {
            assert_shows_place(&error.in_formula(&text, "limit").to_string());
        }
    }
}
