//! What records and abbreviated code mean. The states are 1, 2, 3 and so on.

use super::super::{NOW, assert_near, evaluate, value, whole};
use super::{HEAD, with_code, with_error};
use crate::model::Censoring;
use crate::model::equations::definition::{Definition, ErrorModel};

#[track_caller]
fn assert_derivatives(subroutines: &str, parameters: &str, expected: &[f64]) {
    let code = parameters.replace(' ', "\n");
    let definition = whole(&format!(
        "{HEAD}\n$SUB {subroutines}\n$PK\n{code}\n$ERROR\nY = F + EPS(1)\n$SIGMA 1"
    ));
    assert_eq!(definition.states.len(), expected.len(), "{subroutines}");
    for (state, &expected) in definition.states.iter().zip(expected) {
        assert_near(
            evaluate(&definition, state.derivative, &[]),
            expected,
            subroutines,
        );
    }
}

/// The mean and the variance of each output that has a normal error.
fn moments(definition: &Definition) -> Vec<[f64; 2]> {
    let at = |node| evaluate(definition, node, &[]);
    let mut all = Vec::new();
    for endpoint in &definition.endpoints {
        if let ErrorModel::Normal { additive, .. } = endpoint.error {
            all.push([at(endpoint.prediction), at(additive).powi(2)]);
        }
    }
    all
}

#[test]
fn one_compartment_follows_its_advan() {
    assert_derivatives("ADVAN1", "K=3", &[-3.0]);
    assert_derivatives("ADVAN1 TRANS2", "CL=6 V=2", &[-3.0]);
    assert_derivatives("ADVAN2 TRANS2", "KA=5 CL=6 V=2", &[-5.0, -1.0]);
    assert_derivatives("ADVAN10", "VM=8 KM=3", &[-2.0]);
}

/// K = 2, K12 = 2 and K21 = 3 have the exponents 6 and 1.
#[test]
fn every_trans_of_two_compartments_gives_the_same_flows() {
    for (trans, parameters) in [
        (1, "K=2 K12=2 K21=3"),
        (3, "CL=6 V=3 Q=6 VSS=5"),
        (4, "CL=6 V1=3 Q=6 V2=2"),
        (5, "ALPHA=6 BETA=1 AOB=1.5"),
        (6, "ALPHA=6 BETA=1 K21=3"),
    ] {
        assert_derivatives(&format!("ADVAN3 TRANS{trans}"), parameters, &[2.0, -4.0]);
    }
    assert_derivatives(
        "ADVAN4 TRANS4",
        "KA=1 CL=6 V2=3 Q=6 V3=2",
        &[-1.0, 2.0, -5.0],
    );
}

#[test]
fn three_compartments_follow_their_trans() {
    let flows = [9.0, -1.0, -10.0];
    assert_derivatives("ADVAN11", "K=2 K12=3 K21=2 K13=2 K31=4", &flows);
    assert_derivatives("ADVAN11 TRANS4", "CL=8 V1=4 Q2=12 V2=6 Q3=8 V3=2", &flows);
    assert_derivatives(
        "ADVAN12",
        "KA=1 K=2 K23=3 K32=2 K24=2 K42=4",
        &[-1.0, 9.0, 0.0, -12.0],
    );
    // The exponents 6, 3 and 1 are those of K = 2.25, K12 = 1 and K13 = 0.75.
    assert_derivatives(
        "ADVAN11 TRANS6",
        "ALPHA=6 BETA=3 GAMMA=1 K21=2 K31=4",
        &[12.0, -3.0, -11.25],
    );
}

#[test]
fn general_models_have_the_flows_that_they_name() {
    let compartments = "\n$MODEL COMP=(GUT,DEFDOSE) COMP=(BLOOD DEFOBS) COMP=FAT";
    assert_derivatives(
        &format!("ADVAN5{compartments}"),
        "K12=1 K2T3=2 K32=1 K20=4",
        &[-1.0, -8.0, 1.0],
    );
    assert_derivatives(
        &format!("ADVAN13 TOL=9{compartments}"),
        "K=2 $DES DADT(GUT)=-K*A(BLOOD) DADT(3)=T",
        &[-4.0, 0.0, NOW],
    );
}

#[test]
fn a_compartment_has_its_dosing_and_its_initial_amount() {
    let definition = with_code("X = 1\nF1 = 0.5\nALAG1 = 2\nD1 = 3\nR2 = 4\nA_0(2) = 5", "");
    let [depot, central] = &definition.states[..] else {
        panic!("ADVAN2 has two compartments");
    };
    let nodes = [
        depot.bioavailability,
        depot.lag,
        depot.duration,
        central.rate,
        Some(central.initial),
    ];
    let values = nodes.map(|node| evaluate(&definition, node.unwrap(), &[]));
    assert_eq!(values, [0.5, 2.0, 3.0, 4.0, 5.0]);
}

#[test]
fn code_has_the_meaning_of_fortran() {
    for (code, expected) in [
        ("X = -2**2", -4.0),
        ("X = 2**3**2", 512.0),
        ("X = 1.5D1 + .5E-0", 15.5),
        ("X = 1/2", 0.5),
        ("X = MOD(-7, 3) + INT(-1.7)", -2.0),
        ("x = 1 + &\n  2 ; a remark", 3.0),
        ("X = PHI(0) + GAMLN(2) + PSQRT(-1) + DEXP(0.D0)", 1.5),
        ("X = 1\nIF (WT.GT.60.AND.WT.LE.70) X = 2", 2.0),
        (
            "IF (WT < 50) THEN\nX = 1\nELSE IF (WT /= 70) THEN\nX = 2\nELSE\nX = 3\nEND IF",
            3.0,
        ),
        (
            "X = 1\nIF (ICALL.EQ.4) THEN\nCALL RANDOM(2, R)\nX = R\nENDIF",
            1.0,
        ),
        ("WT = WT / 7\nX = WT", 10.0),
    ] {
        let definition = with_code(code, "");
        let name = if code.starts_with('x') { "x" } else { "X" };
        assert_near(value(&definition, name, &[70.0]), expected, code);
    }
}

/// F is 4.
#[test]
fn the_variance_follows_from_the_derivative_by_each_eps() {
    for (error, sigma, expected) in [
        ("Y = F + EPS(1)", "0.3", [4.0, 0.3]),
        ("Y = F * EXP(ERR(1))", "0.1", [4.0, 1.6]),
        ("Y = F * (1 + EPS(1)) + EPS(2)", "0.1 2", [4.0, 3.6]),
        (
            "Y = F * (1 + EPS(1)) + EPS(2)",
            "BLOCK(2) 0.1 0.25 2",
            [4.0, 5.6],
        ),
        (
            "W = SQRT(9 + F**2)\nY = F + W * EPS(1)",
            "1 FIX",
            [4.0, 25.0],
        ),
        ("Y = LOG(F) + EPS(1)", "0.2", [4_f64.ln(), 0.2]),
    ] {
        let found = moments(&with_error(error, &format!("$SIGMA {sigma}")));
        assert_eq!(found.len(), 1, "{error}");
        assert_near(found[0][0], expected[0], error);
        assert_near(found[0][1], expected[1], error);
    }
}

#[test]
fn a_logarithm_is_also_an_output_on_its_own_scale() {
    let definition = with_error(
        "CP = F\nIPRED = 0\nIF (CP.GT.0) IPRED = LOG(CP)\nY = IPRED + EPS(1)",
        "$SIGMA 0.04",
    );
    let plain = &definition.endpoints[1];
    assert_eq!(plain.name, "CP");
    let ErrorModel::LogNormal(deviation) = plain.error else {
        panic!("its error is not log-normal");
    };
    assert_near(evaluate(&definition, deviation, &[]), 0.2, "the deviation");
}

#[test]
fn a_column_tells_outputs_apart_and_is_no_covariate() {
    let definition = with_error(
        "GUT = A(1)\nCP = A(2) / S2\nIF (OCC.EQ.1) Y = GUT + EPS(1)\nIF (OCC.EQ.2) Y = CP + EPS(2)",
        "$SIGMA 4 9",
    );
    let names: Vec<&str> = definition
        .endpoints
        .iter()
        .map(|endpoint| endpoint.name.as_str())
        .collect();
    assert_eq!(names, ["GUT", "CP"]);
    assert_eq!(moments(&definition), [[1.0, 4.0], [4.0, 9.0]]);
    assert!(definition.covariates.is_empty());
}

#[test]
fn method_m3_is_a_censored_measurement_and_any_other_likelihood_an_output() {
    let with_likelihood = |likelihood: &str| {
        with_error(
            &format!(
                "W = 0.1 * F\nIF (DV.GE.0.5) THEN\nF_FLAG = 0\nY = F + W * EPS(1)\nELSE\nF_FLAG = 1\nY = {likelihood}\nENDIF"
            ),
            "$SIGMA 1 FIX",
        )
    };
    let censored = with_likelihood("PHI((0.5 - F) / W)");
    assert_eq!(censored.endpoints.len(), 1);
    let observed = &censored.data_set.as_ref().unwrap().observed;
    let (side, limit) = observed.iter().find_map(|kind| kind.censoring).unwrap();
    assert_eq!(
        (side, evaluate(&censored, limit, &[])),
        (Censoring::Below, 0.5)
    );

    assert!(with_likelihood("PHI((0.5 - F) / (2 * W))").endpoints[1].is_likelihood());
}

#[test]
fn blocks_that_are_the_same_are_occasions_if_a_column_chooses_one() {
    let omega = "$OMEGA 0.3\n$OMEGA BLOCK(1) 0.1\n$OMEGA BLOCK(1) SAME";
    let definition = with_code(
        "KAPPA = 0\nIF (OCC.EQ.1) KAPPA = ETA(2)\nIF (OCC.EQ.2) KAPPA = ETA(3)\nX = EXP(ETA(1) + KAPPA)",
        omega,
    );
    let occasions = definition.occasions.unwrap();
    assert_eq!(occasions.covariate, "OCC");
    assert_eq!(occasions.effects, [[1, 2]]);
    assert!(
        with_code("X = EXP(ETA(1) + ETA(2) + ETA(3))", omega)
            .occasions
            .is_none()
    );
}

#[test]
fn a_replacement_may_name_several_elements() {
    let records = "$ABBR REPLACE THETA(CL,V,Q)=THETA(1 TO 3)\n$THETA 2 3 5";
    let definition = with_code("X = THETA(CL) / THETA(V) + THETA(Q)", records);
    assert_near(value(&definition, "X", &[]), 2.0 / 3.0 + 5.0, records);
}

#[test]
fn what_is_passed_over_has_a_note() {
    let definition = with_code(
        "\"FIRST\n\" USE PRDATA, ONLY: MXSTP01\n\" MXSTP01=2147483647\nX = 1",
        "$COV\n$TABLE ID\n$PROBLEM next\n$MIX",
    );
    let notes = definition.notes.join("\n");
    assert!(notes.contains("only the first is read"), "{notes}");
    assert!(notes.contains("the solver's limits"), "{notes}");
}
