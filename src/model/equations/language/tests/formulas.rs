//! A scenario's formulas.

use super::super::{formula, inequality, variable};
use super::{evaluate, model};
use crate::model::Side;
use crate::model::equations::definition::{Definition, Measure, Spell, Summary};

const DRUGS: [&str; 2] = ["Folinic acid", "5-FU"];

fn patient() -> Definition {
    model("base <- 2 * WT; d/dt(blood) <- -blood; count <- blood / base")
}

#[test]
fn equal_measures_stand_once() {
    let mut definition = patient();
    let text = "base * lowest(count) + 10 * final(count) + lowest(blood / base)";
    let node = formula(&mut definition, text, &DRUGS).unwrap();
    assert_eq!(evaluate(&definition, node, &[3.0]), 27.0);
    let of = definition.variables["count"];
    let lowest = Measure::Over {
        summary: Summary::Lowest,
        of,
        span: None,
    };
    assert_eq!(definition.measures, [lowest, Measure::At { of, day: None }]);
}

#[test]
fn each_measure_takes_its_arguments() {
    let mut definition = patient();
    let of = definition.variables["count"];
    let base = definition.variables["base"];
    let zero = definition.graph.constant(0.0);
    let excess = variable(&mut definition, "count - t").unwrap();
    for (text, expected) in [
        (
            "at(count, base)",
            Measure::At {
                of,
                day: Some(base),
            },
        ),
        (
            "mean(count, 0, base)",
            Measure::Over {
                summary: Summary::Mean,
                of,
                span: Some([zero, base]),
            },
        ),
        (
            "longest_below(count, base)",
            Measure::Against {
                spell: Spell::LongestBelow,
                of,
                level: base,
            },
        ),
        (
            "time_above(count, t)",
            Measure::Against {
                spell: Spell::TimeAbove,
                of: excess,
                level: zero,
            },
        ),
        ("before_doses(count)", Measure::BeforeDoses { of }),
        ("total(5-fu)", Measure::Total(1)),
        ("total(folinic acid)", Measure::Total(0)),
        ("total('5-FU')", Measure::Total(1)),
        ("total(`Folinic acid`)", Measure::Total(0)),
        ("cost", Measure::Cost),
        ("duration()", Measure::Duration),
    ] {
        definition.measures.clear();
        formula(&mut definition, text, &DRUGS).unwrap();
        assert_eq!(definition.measures, [expected], "{text}");
    }
}

#[test]
fn an_inequality_has_two_sides() {
    for (sign, expected) in [
        ("<=", Side::AtMost),
        ("<", Side::AtMost),
        ("≤", Side::AtMost),
        (">=", Side::AtLeast),
        (">", Side::AtLeast),
        ("≥", Side::AtLeast),
    ] {
        let mut definition = patient();
        let text = format!("2 * mean(count > 1) + 1 {sign} base - 1");
        let (left, side, right) = inequality(&mut definition, &text, &DRUGS).unwrap();
        assert_eq!(side, expected);
        assert_eq!(
            [left, right].map(|node| evaluate(&definition, node, &[3.0])),
            [3.0, 5.0]
        );
    }
    for text in ["cost", "cost == 1", "1 < cost < 2", "cost < 1 & cost > 0"] {
        assert!(inequality(&mut patient(), text, &DRUGS).is_err(), "{text}");
    }
}

#[test]
fn a_mistake_is_named_and_leaves_no_measure() {
    for (text, part) in [
        ("cost + count", "`final(count)`"),
        ("tad()", "`final(tad())`"),
        ("final(cuont)", "did you mean `count`?"),
        ("lowets(count)", "did you mean `lowest`?"),
        ("final(count - lowest(count))", "do not nest"),
        ("at(count, t)", "this day changes"),
        ("at(count, -1)", "no such day"),
        ("at(count)", "`at(x, day)`"),
        ("mean(count, 5, 2)", "empty"),
        ("total(folinic)", "did you mean `Folinic acid`?"),
        ("", "ends too soon"),
    ] {
        let mut definition = patient();
        let error = formula(&mut definition, text, &DRUGS).unwrap_err();
        let message = error.in_formula(text, "objectives.a").to_string();
        assert!(message.starts_with("objectives.a: "), "{message}");
        assert!(
            message.contains(part) && message.ends_with('^'),
            "{message}"
        );
        assert_eq!(definition.measures, []);
        assert_eq!(definition.covariates, ["WT"]);
    }
    assert!(variable(&mut patient(), "final(count)").is_err());
}
