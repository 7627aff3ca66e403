//! Whole scripts: models in strings, several models, piped changes, and the rarer forms of errors and covariates.

use super::super::{Variant, read};
use super::{assert_near, evaluate, model, value, whole};
use crate::model::equations::definition::{Definition, ErrorModel};

const BASE: &str = "base <- function() {
  ini({ k <- 2; eta ~ 0.1 })
  model({
    rate <- k * exp(eta)
    d/dt(x) <- -rate * x
  })
}\n";

fn named(text: &str, name: &str) -> Definition {
    let variant = Variant {
        name: Some(name.to_owned()),
        estimates: None,
    };
    read(text, &variant).unwrap()
}

#[test]
fn a_model_may_stand_in_a_string() {
    for script in [
        "m <- RxODE(\"\n y = 3 * t;\n d/dt(x) = y;\n\")",
        "ode <- 'y = 3 * t; d/dt(x) = y'\nm <- rxode2(model = ode)",
    ] {
        assert_near(value(&whole(script), "y", &[]), 30.0, script);
    }
}

#[test]
fn a_name_picks_among_a_scripts_models() {
    let script = format!(
        "{BASE}fast <- base |> ini(k = 5)\nother <- rxode2({{ rate <- 7 }})\nother <- rxode2({{ rate <- 9 }})"
    );
    for (name, rate) in [
        ("base", 2.0),
        ("fast", 5.0),
        ("other", 7.0),
        ("other#2", 9.0),
    ] {
        assert_near(value(&named(&script, name), "rate", &[]), rate, name);
    }
}

#[test]
fn piped_changes_take_effect_in_order() {
    let changed = |changes: &str| whole(&format!("{BASE}base <- base {changes}"));
    for (changes, rate) in [
        ("|> ini(k = 3) %>% ini(k = 4)", 4.0),
        ("|> ini({ k <- fix(6) })", 6.0),
        ("|> model(4 * k -> rate)", 8.0),
        ("|> model(rate <- k + extra) |> ini(extra = 10)", 12.0),
        ("|> model(rate <- 2 * rate, append = rate)", 4.0),
        (
            "|> model(half <- k / 2, append = FALSE) |> model(rate <- half)",
            1.0,
        ),
    ] {
        assert_near(value(&changed(changes), "rate", &[]), rate, changes);
    }
    assert_eq!(changed("|> ini(eta ~ 0.5)").omega, [[0.5]]);
    assert_eq!(changed("|> model(-rate)").covariates, ["rate"]);
}

#[test]
fn a_change_to_a_fit_is_a_warning_until_the_model_is_named() {
    let script = format!("{BASE}fit <- nlmixr2(base, data)\nfit |> ini(k = 3)");
    assert!(whole(&script).warnings[0].starts_with("Line 9 changes"));
    assert!(named(&script, "base").warnings.is_empty());
}

#[test]
fn a_change_that_r_may_not_keep_is_a_warning_until_the_model_is_named() {
    for line in [
        "base |> ini(k = 3) |> rxSolve(events)",
        "if (FALSE) { base <- base |> ini(k = 3) }",
        "faster <- function() { base <- base |> ini(k = 3) }",
        "base$iniDf$est[1] <- 3",
    ] {
        let script = format!("{BASE}{line}");
        assert!(whole(&script).warnings[0].contains("ine 8"), "{line}");
        let base = named(&script, "base");
        assert_near(value(&base, "rate", &[]), 2.0, line);
        assert!(base.warnings.is_empty(), "{line}");
    }
}

#[test]
fn a_copy_of_a_model_can_be_changed() {
    for lines in [
        "mod <- base()\nmod <- mod %>% ini(k = 3)",
        "ui <- rxode2(base); mod <- ui |> ini(k = 3)",
        "base |> ini(k = 3) -> mod",
    ] {
        assert_near(
            value(&named(&format!("{BASE}{lines}"), "mod"), "rate", &[]),
            3.0,
            lines,
        );
    }
    let in_place = whole(&format!("{BASE}base <- base()\nbase <- base |> ini(k = 3)"));
    assert_near(value(&in_place, "rate", &[]), 3.0, "in place");
}

#[test]
fn each_error_model_has_its_variance() {
    for (error, expected) in [
        ("add(3) + prop(0.5)", 9.0 + 4.0),
        ("add(3) + prop(0.5) + combined1()", 25.0),
        ("pow(3, 0.5)", 36.0),
        ("add(1) + pow(3, 0.5) + combined1()", 49.0),
        ("add(3) + prop(0.5) + var()", 3.0 + 8.0),
    ] {
        let definition = model(&format!("d/dt(x) <- 0; y <- 4 * x; y ~ {error}"));
        let ErrorModel::Normal {
            additive,
            proportional,
        } = definition.endpoints[0].error
        else {
            panic!("{error} is not normal");
        };
        let [additive, proportional] =
            [additive, proportional].map(|node| evaluate(&definition, node, &[]));
        assert_near(
            additive.powi(2) + (4.0 * proportional).powi(2),
            expected,
            error,
        );
    }
}

#[test]
fn a_covariate_may_be_text_and_a_near_miss_is_refused() {
    let definition = model("y <- 10 * (SEX == \"male\") + (SEX != 'child')");
    let levels = &definition.levels["SEX"];
    for (text, expected) in [("male", 11.0), ("child", 0.0), ("female", 1.0)] {
        let number = levels.number_of(text).unwrap();
        assert_near(value(&definition, "y", &[number]), expected, text);
    }
    for slip in ["Male", "m", "1"] {
        assert!(levels.number_of(slip).is_err(), "{slip}");
    }
}
