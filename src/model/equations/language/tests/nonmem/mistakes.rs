//! What is wrong, unsupported or too large in a control stream is refused by name and line.

use super::super::mistakes::assert_refused;
use super::with_code;

const REST: &str = "$INPUT ID TIME AMT DV WT\n$ERROR\nY = F + EPS(1)\n$THETA 1\n$OMEGA 1\n$SIGMA 1";

/// `code` begins on line 2.
#[track_caller]
fn assert_code_is_refused(code: &str, part: &str) {
    assert_refused(&format!("$PK\n{code}\nK = X\n$SUB ADVAN1\n{REST}"), part);
}

#[test]
fn mistakes_in_the_code_are_named() {
    for (code, part) in [
        ("X = WGT", "`WGT` is no column of $INPUT"),
        ("X = THETA(2)", "there is no THETA(2)"),
        ("X = THETA(WT)", "not a plain number"),
        ("X = EXQ(1)", "did you mean `EXP`?"),
        ("X = (1 + 2", "never closed"),
        ("X = 2 ^ 3", "not expected"),
        ("X =", "set to nothing"),
        ("+ 2", "end that one with `&`"),
        ("IF (WT.GT.1) THEN\nX = 1", "add an ENDIF"),
        ("ENDIF", "ends no IF"),
        ("X = A(1)", "an amount in $PK"),
        ("X = MIXNUM", "`MIXNUM`"),
        ("X = X + AMT", "keeps a value from row to row"),
        ("IF (NEWIND.NE.2) X = EXP(ETA(1))", "NONMEM makes it 0"),
        ("X = DV", "depend on `DV`"),
        ("DO WHILE (WT.GT.1)\nX = 1\nENDDO", "not supported"),
        (
            "CALL SUPP(0, 1)\nX = 1",
            "`CALL SUPP(0, 1)` is not supported",
        ),
        ("\" X = 2\nX = 1", "verbatim Fortran"),
        ("TSCALE = 24\nX = 1", "`TSCALE`"),
    ] {
        assert_code_is_refused(code, part);
    }
}

#[test]
fn an_amount_from_the_row_before_is_not_taken_for_zero() {
    for code in [
        "IF (NEWIND.NE.2) OLD = 0\nX = F - OLD\nOLD = F",
        "IF (NEWIND.NE.2) X = F\nX = MAX(X, F)",
        "IF (WT.EQ.1) X = 0\nX = X + F",
        "IF (NEWIND.NE.2) COM(1) = 0\nX = F - COM(1)\nCOM(1) = F",
    ] {
        let stream = format!(
            "$ERROR\n{code}\n$PK\nK = 1\n$SUB ADVAN1\n{}",
            REST.replace("F +", "X +")
        );
        assert_refused(&stream, "from row to row");
    }
}

#[test]
fn what_no_prediction_depends_on_is_not_refused() {
    let definition = with_code("COUNT = COUNT + 1\nGROUP = MIXEST\nX = WT", "");
    assert_eq!(definition.covariates, ["WT"]);
}

#[test]
fn mistakes_in_the_records_are_named() {
    for (record, part) in [
        ("$MIX", "`$MIX` is not supported"),
        ("$THTEA 1", "no record that is known"),
        ("$SUB ADVAN2", "need `KA`"),
        ("$SUB ADVAN1 TRANS4", "does not go with the ADVAN"),
        ("$SUB ADVAN6", "needs a $MODEL"),
        ("$SUB ADVAN1 OTHER=extra.f90", "Fortran"),
        ("$THETA (2, 1, 3)", "outside its bounds"),
        ("$THETA 1 CL", "a comment starts with `;`"),
        ("$OMEGA BLOCK(2) 1 2", "needs 3 numbers"),
        ("$OMEGA BLOCK(2) 1 2 1", "semi-definite"),
        ("$OMEGA BLOCK SAME", "no block before"),
        ("$INPUT CONT", "`CONT` is not supported"),
        ("$DATA data.csv IGNORE=(WGT.GT.1)", "`WGT` is no column"),
        (
            "$DATA data.csv IGNORE=(WT.GT.1) ACCEPT=(WT.LT.9)",
            "both have a list",
        ),
    ] {
        assert_refused(&format!("$PROBLEM\n{record}\n$PK\nK = 1\n{REST}"), part);
    }
}

#[test]
fn what_passes_a_limit_is_refused() {
    for (code, part) in [
        (format!("X = {}", "(".repeat(100_000)), "nested"),
        (format!("X = {}1", "WT**".repeat(100_000)), "nested"),
        (format!("{}X = 1", "IF (WT.GT.1) ".repeat(1000)), "nested"),
    ] {
        assert_code_is_refused(&code, part);
    }
    for (record, part) in [
        ("$OMEGA BLOCK(999999999) 1".to_owned(), "from 1 to 200"),
        (
            format!("$THETA {}", "(1)x200 ".repeat(1000)),
            "too many parameters",
        ),
        (format!("$INPUT {}", "DROP ".repeat(1001)), "1000 columns"),
        (
            "$SUB ADVAN6\n$MODEL NCOMP=101".to_owned(),
            "100 compartments",
        ),
    ] {
        assert_refused(&format!("$PROBLEM\n{record}\n$PK\nK = 1\n{REST}"), part);
    }
}
