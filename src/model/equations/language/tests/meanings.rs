//! Each construct gives the value that it has in rxode2.

use std::f64::consts::PI;

use nalgebra::DMatrix;

use super::super::is_model;
use super::{assert_near, evaluate, model, value, whole};
use crate::model::equations::definition::{Definition, ErrorModel};
use crate::model::equations::graph::{Formulas, Symbol};

fn states(definition: &Definition) -> Vec<&str> {
    definition.states.iter().map(|state| &*state.name).collect()
}

fn derivatives(definition: &Definition, covariates: &[f64]) -> Vec<f64> {
    let states = definition.states.iter();
    states
        .map(|state| evaluate(definition, state.derivative, covariates))
        .collect()
}

#[track_caller]
fn assert_values(cases: &[(&str, f64)]) {
    for &(text, expected) in cases {
        let definition = model(&format!("d/dt(gut) = 0; d/dt(blood) = 0; y <- {text}"));
        assert_near(value(&definition, "y", &[]), expected, text);
    }
}

#[test]
fn operators_have_the_precedence_of_r() {
    assert_values(&[
        ("-2^2", -4.0),
        ("2^-1 * 6", 3.0),
        ("2^3^2", 512.0),
        ("2**3", 8.0),
        ("10 - 4 - 3", 3.0),
        ("24 / 4 / 2", 3.0),
        ("2 * 7 %% 4", 6.0),
        ("-7 %% 4", -3.0),
        ("!1 == 2", 1.0),
        ("!0 & 0", 0.0),
        ("1 || 0 && 0", 1.0),
        ("t & 3", 1.0),
        ("1 + 2 < 4", 1.0),
        ("2L + .5 + 1e-3 + 1.E+1", 12.501),
        ("1 +\n 2 * # a remark\n 3", 7.0),
        ("(1\n + 2)", 3.0),
        ("time + TIME - t", 10.0),
    ]);
}

#[test]
fn functions_have_their_values() {
    assert_values(&[
        ("expit(0, 2, 6)", 4.0),
        ("expit(logit(0.3))", 0.3),
        ("logit(3, 2, 6)", -(3.0_f64.ln())),
        ("pnorm(1.959963984540054)", 0.975),
        ("pnorm(3, 3, 2)", 0.5),
        ("probit(0.975)", 1.959_963_984_540_054),
        ("probitInv(0, 1, 5)", 3.0),
        ("gammafn(5)", 24.0),
        ("gamma(-0.5)", -2.0 * PI.sqrt()),
        ("factorial(5)", 120.0),
        ("lgamma(4)", 6.0_f64.ln()),
        ("log10(1000) + log2(8) + log(81, 3)", 10.0),
        ("ceil(1.2) + floor(-1.2) + trunc(-1.7)", -1.0),
        ("round(2.5) + round(1.234, 2)", 4.23),
        ("sign(-t) + 10 * sign(0)", -1.0),
        ("min(4, t, 2) + max(1, t, 3)", 12.0),
        ("cos(pi)", -1.0),
        ("ifelse(t > 5, 1, 2)", 1.0),
    ]);
}

#[test]
fn functions_of_the_doses_are_nan_before_the_first() {
    assert_values(&[
        ("tad()", 2.0),
        ("tafd(gut)", 9.0),
        ("tlast() + tfirst(gut) + podo(gut)", 109.0),
        ("tad(blood)", f64::NAN),
        ("tad0(blood) + tad0(gut)", 2.0),
        ("tad(blood) != 1", 0.0),
        ("tad(blood) >= 0 | tad(blood) < 0", 0.0),
        ("tad(gut) != 1", 1.0),
        ("is.na(tad(blood))", 1.0),
    ]);
}

#[test]
fn transit_is_a_gamma_density_of_the_last_dose() {
    let definition = model("d/dt(a) <- transit(2, 6, 0.8); d/dt(b) <- transit(2, 6)");
    let derivatives = derivatives(&definition, &[]);
    // The rate is 0.5, and the dose was 2 ago.
    assert_near(derivatives[0], 80.0 * 0.5 * (-1.0_f64).exp() / 2.0, "dosed");
    assert_eq!(derivatives[1], 0.0);
}

#[test]
fn assignments_are_followed_in_order() {
    let definition = model("a.b = 1; c ~ a.b + 1; a.b <- 5; c * a.b -> d\nWT <- WT / 70");
    assert_eq!(value(&definition, "d", &[]), 10.0);
    assert_eq!(value(&definition, "WT", &[140.0]), 2.0);
    assert_eq!(definition.covariates, ["WT"]);
    assert!(definition.states.is_empty());
}

#[test]
fn branches_choose_values_derivatives_and_dosing() {
    let definition = model(
        "y <- 1
         if (A == 1) {
           y <- y + 1; y <- y * 10
           d/dt(x) <- 3
           f(x) <- 0.5
         }
         else if (A == 2) z <- y else { if (A > 3) y <- -y }",
    );
    let at = |name, a| value(&definition, name, &[a]);
    assert_eq!(
        [1.0, 2.0, 3.0, 4.0].map(|a| at("y", a)),
        [20.0, 1.0, 1.0, -1.0]
    );
    assert_eq!(at("z", 2.0), 1.0);
    assert!(at("z", 1.0).is_nan());
    assert_eq!(derivatives(&definition, &[1.0]), [3.0]);
    assert_eq!(derivatives(&definition, &[2.0]), [0.0]);
    let share = definition.states[0].bioavailability.unwrap();
    assert_eq!(
        [1.0, 2.0].map(|a| evaluate(&definition, share, &[a])),
        [0.5, 1.0]
    );
}

#[test]
fn states_are_numbered_by_cmt_and_then_by_their_derivatives() {
    let definition = model(
        "cmt(cp); cmt(c); cp <- b / 2; lag(b) <- 2
         d/dt(a) <- cp; d/dt(b) <- -d/dt(a); d/dt(c) <- a
         a(0) <- 4 + t; b(0) <- 2 * a",
    );
    assert_eq!(states(&definition), ["c", "a", "b"]);
    assert_eq!(derivatives(&definition, &[]), [2.0, 1.5, -1.5]);
    let initial = |index: usize| definition.graph.number(definition.states[index].initial);
    assert_eq!([0, 1, 2].map(initial), [Some(0.0), Some(4.0), Some(8.0)]);
    assert!(definition.states[2].lag.is_some());
}

#[test]
fn linear_compartments_stand_around_the_other_states() {
    let definition = model("d/dt(e) <- central; KA=2; Cl=3; V=10; Q=5; Vp=20; y <- linCmt()");
    assert_eq!(
        states(&definition),
        ["depot", "central", "e", "peripheral1"]
    );
    assert_near(value(&definition, "y", &[]), 0.2, "concentration");
    for (found, expected) in derivatives(&definition, &[])
        .into_iter()
        .zip([-2.0, 1.4, 2.0, 0.0])
    {
        assert_near(found, expected, "derivative");
    }
}

/// The concentration after a unit bolus, and its derivatives, at time 0. Six fix three phases.
fn bolus_response(parameters: &str) -> Vec<f64> {
    let definition = model(&format!("{parameters}; y <- linCmt()"));
    let size = definition.states.len();
    let of_unit = |node, state| {
        let formulas = Formulas::new(&definition.graph, &[node]);
        formulas.evaluate(|symbol| f64::from(symbol == Symbol::State(state)))[0]
    };
    let rates = DMatrix::from_fn(size, size, |i, j| {
        of_unit(definition.states[i].derivative, j)
    });
    let mut power = DMatrix::identity(size, size) * of_unit(definition.variables["y"], 0);
    let mut derivatives = Vec::new();
    for _ in 0..6 {
        derivatives.push(power[(0, 0)]);
        power = &rates * power;
    }
    derivatives
}

#[test]
fn every_parameterization_gives_its_exponentials() {
    let check = |parameters: &str, terms: &[(f64, f64)]| {
        for (order, found) in (0..).zip(bolus_response(parameters)) {
            let expected = terms.iter().map(|(rate, size)| size * (-rate).powi(order));
            assert_near(found, expected.sum(), parameters);
        }
    };
    for one in [
        "cl=2; v=4",
        "kel=0.5; vc=4",
        "alpha=0.5; A=0.25",
        "alpha=0.5; V=4",
    ] {
        check(one, &[(0.5, 0.25)]);
    }
    for two in [
        "k=2; k12=1; k21=2; v=1",
        "k20=2; k23=1; k32=2; v2=1",
        "cl=2; v1=1; q=1; v2=0.5",
        "CL=2; V2=1; Q=1; V3=0.5",
        "cl=2; v=1; cld=1; vt=0.5",
        "cl=2; v=1; q=1; vss=1.5",
        "alpha=4; beta=1; k21=2; v=1",
        "alpha=4; beta=1; aob=2; v=1",
        "alpha=4; beta=1; A=2/3; B=1/3",
        "alpha=4; beta=1; V=1.5; B=1/3",
    ] {
        check(two, &[(4.0, 2.0 / 3.0), (1.0, 1.0 / 3.0)]);
    }
    let three = "alpha=3; beta=1; gamma=0.2; A=0.5; B=0.3; C=0.1";
    check(three, &[(3.0, 0.5), (1.0, 0.3), (0.2, 0.1)]);
    assert_eq!(
        bolus_response("cl=1; v=2; q=4; vp=8; q2=1; vp2=4"),
        bolus_response("k=0.5; v=2; k12=2; k21=0.5; k13=0.5; k31=0.25"),
    );
}

#[test]
fn parameters_have_values_and_labels() {
    let definition = whole(
        r#"ini({
          a <- fixed(1); label("The \"first\"")
          b = c(0, 2) # The second
          c <- c(0, fix(3), 4); d <- FIX(0, 4, 5); e <- c(0, 5, fixed)
          f <- sqrt(c(1, 36, Inf)); backTransform("exp")
          eta ~ 1; label("Not of f")
        }); model({ y <- a })"#,
    );
    let parameters = &definition.parameters;
    let values: Vec<f64> = parameters.iter().map(|it| it.value).collect();
    assert_eq!(values, [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    assert_eq!(parameters[0].label.as_deref(), Some("The \"first\""));
    assert_eq!(parameters[1].label.as_deref(), Some("The second"));
    assert_eq!(parameters[5].label, None);
}

#[test]
fn every_way_to_write_a_block_gives_one_matrix() {
    for block in [
        "a + b ~ c(4, 3, 9)",
        "a + b ~\n fixed(4,\n 3, 9)",
        "a + b ~ fix(c(4, 3, 9)) | id",
        "a + b ~ sd(2, 3, 3)",
        "a + b ~ cor(4, 0.5, 9)",
        "a + b ~ sd(cor(2, 0.5, 3))",
        "a + b ~ cor(sd(c(2, 0.5, 3)))",
        "a + b ~ chol(2, 1.5, sqrt(6.75))",
        "a ~ 2^2; b ~ c(3, 9)",
    ] {
        let definition = whole(&format!("ini({{ z ~ 0; {block} }}); model({{ y <- a }})"));
        assert_eq!(definition.etas, ["z", "a", "b"]);
        let expected = [0.0, 0.0, 0.0, 0.0, 4.0, 3.0, 0.0, 3.0, 9.0];
        for (found, expected) in definition.omega.concat().into_iter().zip(expected) {
            assert_near(found, expected, block);
        }
    }
    whole("ini({ a + b ~ c(4, 6, 9) }); model({ y <- a })");
}

#[test]
fn each_output_has_its_error_model() {
    let definition = model(
        "cl = 1; v = 2; y <- 3 * central
         y ~ prop(0.1) + add(2) + combined2()
         y ~ lnorm(0.3) | urine
         linCmt() ~ add(4)",
    );
    let number = |node| evaluate(&definition, node, &[]);
    let mut found = Vec::new();
    for endpoint in &definition.endpoints {
        let deviations = match endpoint.error {
            ErrorModel::Likelihood(_) => Vec::new(),
            ErrorModel::Normal {
                additive,
                proportional,
            } => vec![additive, proportional],
            ErrorModel::LogNormal(deviation) => vec![deviation],
        };
        let deviations: Vec<f64> = deviations.into_iter().map(number).collect();
        found.push(format!(
            "{} {} {deviations:?}",
            endpoint.name,
            number(endpoint.prediction)
        ));
    }
    assert_eq!(
        found,
        ["y 3 [2.0, 0.1]", "urine 3 [0.3]", "rxLinCmt 0.5 [4.0, 0.0]"]
    );
}

#[test]
fn all_else_in_the_file_is_passed_over() {
    let text = "\u{feff}#' It's a model({ of roxygen\r\n\
        m <- function() {\r\n\
          about <- list(WT = list(units = c(time = 'kg')), note = \"ini({ \\\" x[1]$y\")\r\n\
          units <- list(dosing = c(time = 'mg'),\r\n time = \"h\")\r\n\
          model({\r\n y <- WT\r\n })\r\n\
        }\r\n\
        attr(m, 'message') <- r\"(a \" b)\" %>% f()";
    assert_eq!(whole(text).time_unit.as_deref(), Some("h"));
    assert_eq!(whole(text).first_lines["WT"], 7);
    assert!(is_model(text));
    assert!(!is_model("model_text = \"model({ y <- 1 })\""));
}
