//! What the tests of control streams share.

mod estimates;
mod meanings;
mod mistakes;
mod properties;

use super::whole;
use crate::model::equations::definition::Definition;

const HEAD: &str = "$PROBLEM test\n$INPUT ID TIME AMT DV CMT WT OCC\n$DATA data.csv IGNORE=@";

/// With the error of `$ERROR`, and the `rest` of the records.
#[track_caller]
fn with_error(error: &str, rest: &str) -> Definition {
    whole(&format!(
        "{HEAD}\n$SUB ADVAN2\n$PK\nKA = 1\nK = 2\nS2 = 0.5\n$ERROR\n{error}\n{rest}"
    ))
}

/// With this code in `$PK`, for a depot and a central compartment.
#[track_caller]
fn with_code(code: &str, rest: &str) -> Definition {
    whole(&format!(
        "{HEAD}\n$SUB ADVAN2\n$PK\n{code}\nKA = 1\nK = X\n$ERROR\nY = F + EPS(1)\n$SIGMA 1\n{rest}"
    ))
}
