//! Random code against a plain interpreter, and damaged control streams against panics.

use proptest::prelude::*;
use proptest::sample::select;

use super::super::damage::{assert_shows_place, damaged, repeatable, slips};
use super::super::{assert_near, read, value};
use super::with_code;

type Comparison = (&'static str, fn(&f64, &f64) -> bool);

const COMPARISONS: [Comparison; 8] = [
    (".LT.", f64::lt),
    (".le.", f64::le),
    (".GT.", f64::gt),
    (">=", f64::ge),
    (".EQ.", f64::eq),
    ("==", f64::eq),
    (".NE.", f64::ne),
    ("/=", f64::ne),
];

/// A statement that changes `X`, which may depend on the covariate `WT`.
#[derive(Clone, Debug)]
enum Statement {
    /// `X = factor * X + term`.
    Change(i8, i8),
    If {
        of_weight: bool,
        comparison: Comparison,
        level: i8,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
}

fn printed(statements: &[Statement]) -> String {
    let lines = statements.iter().map(|statement| match statement {
        Statement::Change(factor, term) => format!("X = ({factor})*X + ({term})\n"),
        Statement::If {
            of_weight,
            comparison,
            level,
            then,
            otherwise,
        } => {
            let name = if *of_weight { "WT" } else { "X" };
            let condition = format!("IF ({name}{}{level})", comparison.0);
            match (&then[..], &otherwise[..]) {
                ([Statement::Change(..)], []) => format!("{condition} {}", printed(then)),
                (_, [Statement::If { then: inner, .. }]) if inner.len() != 1 => {
                    format!(
                        "{condition} THEN\n{}ELSE {}",
                        printed(then),
                        printed(otherwise)
                    )
                }
                _ => format!(
                    "{condition} THEN\n{}ELSE\n{}ENDIF\n",
                    printed(then),
                    printed(otherwise)
                ),
            }
        }
    });
    lines.collect()
}

fn interpreted(statements: &[Statement], weight: f64, mut x: f64) -> f64 {
    for statement in statements {
        x = match statement {
            Statement::Change(factor, term) => f64::from(*factor) * x + f64::from(*term),
            Statement::If {
                of_weight,
                comparison,
                level,
                then,
                otherwise,
            } => {
                let compared = if *of_weight { weight } else { x };
                let holds = comparison.1(&compared, &f64::from(*level));
                interpreted(if holds { then } else { otherwise }, weight, x)
            }
        };
    }
    x
}

fn programs() -> impl Strategy<Value = Vec<Statement>> {
    let change = (-2..3_i8, -3..4_i8).prop_map(|(factor, term)| Statement::Change(factor, term));
    let statement = change.prop_recursive(4, 32, 4, |inner| {
        let block = || prop::collection::vec(inner.clone(), 0..3);
        (
            any::<bool>(),
            select(&COMPARISONS[..]),
            0..4_i8,
            block(),
            block(),
        )
            .prop_map(
                |(of_weight, comparison, level, then, otherwise)| Statement::If {
                    of_weight,
                    comparison,
                    level,
                    then,
                    otherwise,
                },
            )
    });
    prop::collection::vec(statement, 1..5)
}

const SOUND: &str = r#"$PROBLEM every construct
$ABBR REPLACE ETA(OCC_CL)=ETA(2,3)
$INPUT C ID DATE=DROP TIME AMT CONC=DV CMT WT OCC BLQ
$DATA "my data.csv" IGNORE=@ IGNORE=(WT.LT.1, C=x) TRANSLATE=(TIME/24/3)
$SUBROUTINES ADVAN13 TOL=9
$MODEL COMP=(GUT,DEFDOSE) COMP=(CENTRAL) COMP=(TUMOR)
$PK
"FIRST
" MXSTP01=9999
IF (NEWIND.NE.2) BWT = WT
IF (AMT.GT.0) TDOS = TIME
IF (TIME.EQ.0.AND.CMT.EQ.3) BASE = DV
MTIME(1) = THETA(3)
CL = THETA(1) * (BWT/70)**0.75 * &
  EXP(ETA(1) + ETA(OCC_CL)) ; clearance
IF (CL.GT.100) EXIT 1 10
S2 = THETA(2)
D1 = 1.5D0
A_0(3) = BASE
$DES
DADT(1) = -A(1) * (1 + MPAST(1))
DADT(2) = A(1) - CL / S2 * A(2)
DADT(3) = A(3) * (0.01 - A(2) * EXP(TDOS - T))
$ERROR
W = SQRT(SIGMA(1,1))
IF (CMT.EQ.3) THEN
  Y = LOG(A(3)) + EPS(2)
ELSE IF (BLQ == 1) THEN
  F_FLAG = 1
  Y = PHI((0.1 - F) / W)
ELSE
  F_FLAG = 0
  Y = F + EPS(1)
ENDIF
$THETA (0,2,9) 10 FIX (3)x1
$OMEGA 0.3 SD
$OMEGA BLOCK(1) 0.1
$OMEGA BLOCK SAME(1)
$SIGMA BLOCK(2) 0.1 0.01 0.2
$EST METHOD=1 INTER LAPLACE FILE=run.ext
"#;

const SLIPS: &[&str] = &[
    "",
    "(",
    ")",
    "\n",
    "\r",
    ",",
    ";",
    "=",
    "&",
    "+",
    "-",
    "**",
    ".",
    ".EQ.",
    ".AND.",
    "\"",
    "'",
    "$",
    "\n$PK\n",
    "\n$DES\n",
    "\n$PRED\n",
    "0",
    "9",
    "1D999",
    "é",
    "ß",
    "细",
    "\u{1b}",
    "\u{2028}",
    "IF ",
    "\nELSE\n",
    "\nENDIF\n",
    "A(1)",
    "F",
    "Y",
    "T",
    "TIME",
    "DV",
    "AMT",
    "EPS(1)",
    "SAME",
    "BLOCK",
    "FIX",
    "DROP",
    "x9",
];

#[test]
fn the_stream_that_is_damaged_is_sound() {
    let definition = super::whole(SOUND);
    assert_eq!(definition.covariates, ["WT", "OCC", "BASE"]);
    assert!(definition.occasions.is_some());
}

proptest! {
    #![proptest_config(repeatable())]

    #[test]
    fn branches_give_what_an_interpreter_does(program in programs(), weight in 0..4_i8) {
        let code = format!("X = WT\n{}", printed(&program));
        let weight = f64::from(weight);
        let found = value(&with_code(&code, ""), "X", &[weight]);
        assert_near(found, interpreted(&program, weight, weight), &code);
    }

    #[test]
    fn a_damaged_stream_is_refused_at_a_place_or_is_whole(slips in slips(SLIPS)) {
        let text = damaged(SOUND, &slips);
        match read(&text) {
            Err(error) => assert_shows_place(&error.in_text(&text).to_string()),
            Ok(definition) => {
                for state in &definition.states {
                    prop_assert!(definition.graph.is_of_patient(state.initial), "{text}");
                    prop_assert!(!state.name.is_empty(), "{text}");
                }
                prop_assert_eq!(definition.omega.concat().len(), definition.etas.len().pow(2));
            }
        }
    }
}
