//! Initial estimates in their spellings, and final ones from a run's files.

use super::super::super::nonmem::{self, Estimates};
use super::super::assert_near;
use super::{HEAD, with_code};
use crate::model::equations::definition::Definition;

const EXT: &str = "TABLE NO.     1: Stochastic Approximation: Problem=1 Subproblem=0
 ITERATION    THETA1       THETA2       SIGMA(1,1)   OMEGA(1,1)   OMEGA(2,1)   OMEGA(2,2)   OBJ
  -1000000000  9.00000E+00  3.00000E+00  9.00000E+00  9.00000E+00  0.00000E+00  9.00000E+00  1.0
TABLE NO.     2: Importance Sampling: Problem=1 Subproblem=0
 ITERATION    THETA1       THETA2       SIGMA(1,1)   OMEGA(1,1)   OMEGA(2,1)   OMEGA(2,2)   OBJ
            0  1.00000E+00  3.00000E+00  1.00000E+00  1.00000E-01  1.00000E-02  1.00000E-01  9.0
  -1000000000  1.50000E+00  3.00000E+00  4.00000E+00  2.00000E-01  5.00000E-02  3.00000E-01  2.0
  -1000000001  7.00000E-02  0.00000E+00  7.00000E-02  7.00000E-02  7.00000E-02  7.00000E-02  0.0
";

const LISTING: &str =
    " ********************       FINAL PARAMETER ESTIMATE       ********************
 ******************************************************************************

 THETA - VECTOR OF FIXED EFFECTS PARAMETERS   *********
         TH 1      TH 2
         1.50E+00  3.00E+00

 OMEGA - COV MATRIX FOR RANDOM EFFECTS - ETAS  ********
         ETA1      ETA2
 ETA1
+        2.00E-01
 ETA2
+        5.00E-02  3.00E-01

 SIGMA - COV MATRIX FOR RANDOM EFFECTS - EPSILONS  ****
         EPS1
 EPS1
+        4.00E+00

 OMEGA - CORR MATRIX FOR RANDOM EFFECTS - ETAS  *******
 ETA1
+        4.47E-01
";

fn thetas(definition: &Definition) -> Vec<f64> {
    definition
        .parameters
        .iter()
        .map(|theta| theta.value)
        .collect()
}

fn run(thetas: &str, results: Option<&str>) -> Result<Definition, String> {
    let text = format!(
        "{HEAD}\n$PRED\nY = THETA(1) + ETA(1) + ETA(2) + EPS(1)\n$THETA {thetas}\n$OMEGA BLOCK(2) 0.1 0.01 0.1\n$SIGMA 1\n$EST METHOD=1"
    );
    let finals = results.map(|results| Estimates::read(results, "run").unwrap().unwrap());
    nonmem::read(&text, finals.as_ref()).map_err(|error| error.in_text(&text).to_string())
}

#[test]
fn thetas_are_read_in_every_spelling() {
    let records = "$THETA 1 (0,2) (0, 3, INF) ; third\n (4 FIX) 5FIXED (-INF 6 9)x2\n$THE CL=7";
    let definition = with_code("X = THETA(CL)", records);
    assert_eq!(
        thetas(&definition),
        [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 6.0, 7.0]
    );
    assert_eq!(definition.parameters[2].label.as_deref(), Some("third"));
}

#[test]
fn omega_is_read_in_every_spelling() {
    for (records, [first, covariance, second]) in [
        ("4 9", [4.0, 0.0, 9.0]),
        ("(2 SD)\n$OMEGA 9 FIX", [4.0, 0.0, 9.0]),
        ("BLOCK(2) 4 3 9", [4.0, 3.0, 9.0]),
        ("BLOCK(2) SD CORR 2 0.5 3", [4.0, 3.0, 9.0]),
        ("BLOCK(2) CHOLESKY 2 1 3", [4.0, 2.0, 10.0]),
        ("BLOCK(2) VALUES(4, 1)", [4.0, 1.0, 4.0]),
        ("BLOCK(1) 4\n$OMEGA BLOCK SAME", [4.0, 0.0, 4.0]),
    ] {
        let omega = with_code("X = 1", &format!("$OMEGA {records}"))
            .omega
            .concat();
        assert_eq!(omega.len(), 4, "{records}");
        for (found, expected) in omega
            .into_iter()
            .zip([first, covariance, covariance, second])
        {
            assert_near(found, expected, records);
        }
    }
}

#[test]
fn the_last_steps_final_estimates_replace_the_initial_ones() {
    for results in [EXT, LISTING] {
        let definition = run("1 3 FIX", Some(results)).unwrap();
        assert_eq!(thetas(&definition), [1.5, 3.0]);
        assert_eq!(definition.omega, [[0.2, 0.05], [0.05, 0.3]]);
        assert!(definition.warnings.is_empty());
    }
}

#[test]
fn initial_estimates_that_were_to_be_improved_are_a_warning() {
    assert!(run("1 3 FIX", None).unwrap().warnings[0].contains("initial estimates"));
}

#[test]
fn the_results_of_another_model_are_refused() {
    assert!(
        run("1", Some(EXT))
            .unwrap_err()
            .contains("2 thetas where the model has 1")
    );
    assert!(
        run("1 2 FIX", Some(EXT))
            .unwrap_err()
            .contains("this theta is fixed")
    );
}
