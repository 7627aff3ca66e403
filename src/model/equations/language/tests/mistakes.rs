//! What is wrong, unsupported or too large is refused by name and line.

use super::{model, read};

#[track_caller]
fn refusal(text: &str) -> String {
    read(text).unwrap_err().in_text(text).to_string()
}

#[track_caller]
pub fn assert_refused(text: &str, part: &str) {
    let message = refusal(text);
    assert!(message.starts_with("line 2: "), "{message}");
    assert!(message.contains(part), "`{part}` is not in: {message}");
}

#[test]
fn mistakes_in_the_equations_are_named() {
    for (line, part) in [
        ("y <- exq(1)", "did you mean `exp`?"),
        ("y <- rxnorm(0, 1)", "`rxnorm()` is not supported"),
        ("y <- exp(1, 2)", "does not take 2 arguments"),
        ("y <- log(8, base = 2)", "by name"),
        ("y <- (1 + 2", "`(` is never closed"),
        ("y <- 'a", "quote is never closed"),
        ("y <- 2x", "product with `*`"),
        ("y <- 1 < t < 3", "cannot be chained"),
        ("y <- THETA[1]", "vectors"),
        ("y <- 2 * SEX == 'f'", "text"),
        ("y <- amt", "event table"),
        ("y <- probit(t)", "plain number"),
        ("y <- k; k <- 1", "`k` is used before it is set"),
        ("+ 2", "end that one with the operator"),
        ("while (t < 1) y <- 1", "`while` is not supported"),
        ("if (t = 1) y <- 1", "`==`"),
        ("bolus(1, 2)", "`bolus()` is not supported"),
        ("central <- 1", "is a state"),
        ("t <- 1", "reserved"),
        ("f(centrl) <- 1", "did you mean `central`?"),
        ("gut(0) <- 1", "`gut` is not a state"),
        ("cmt(gut)", "no `d/dt(gut)`"),
        ("y <- d/dt(gut); d/dt(gut) <- 1", "before it is set"),
        (
            "central ~ add(1) + boxCox(2)",
            "`boxCox()` is not supported",
        ),
        ("central ~ pow(1)", "a factor and a power"),
        ("central ~ add(1) + lnorm(2)", "not supported"),
        ("central ~ add(t)", "changes with time"),
        ("central ~ add(1); central ~ prop(1)", "two error models"),
        ("y ~ add(1)", "assign the prediction"),
    ] {
        assert_refused(&format!("model({{ d/dt(central) <- 1\n{line}\n}})"), part);
    }
}

#[test]
fn unclear_linear_compartments_are_refused() {
    for (names, part) in [
        ("cl = 1", "finds no `v`"),
        ("cl = 1; v = 1; q = 1", "of `q`"),
        ("cl = 1; v = 1; vc = 2", "mean the same"),
        ("k = 1; v = 1; k12 = 1", "finds no `k21`"),
        ("cl = 1; v = 1; d/dt(central) = 1", "already"),
        ("cl = 1; v = 1; x = linCmt(); cl = 2", "other values"),
    ] {
        assert_refused(&format!("model({{\n{names}; y <- linCmt() }})"), part);
    }
}

#[test]
fn mistakes_in_ini_are_named() {
    for (line, part) in [
        ("a <- 1; a <- 2", "set twice"),
        ("a <- log(-1)", "finite"),
        ("a <- c(1, 0, 2)", "outside its bounds"),
        ("a <- b", "only numbers"),
        ("a ~ -1", "negative"),
        ("a + b ~ c(1, 2)", "needs 3 numbers"),
        ("a + b ~ c(1, 1.01, 1)", "semi-definite"),
        ("a + b ~ c(0, 0.1, 1)", "semi-definite"),
        ("a + b + c ~ cor(1, 0.9, 1, -0.9, 0.9, 1)", "semi-definite"),
        ("a ~ 1 | study", "groups of patients"),
        ("a ~ 1 | occ; b ~ 1 | visit", "by `occ` already"),
        ("a ~ 1; b ~ c(0.1, 1) | occ", "cannot be correlated"),
    ] {
        assert_refused(&format!("ini({{\n{line}\n}}); model({{ y <- 1 }})"), part);
    }
}

#[test]
fn a_change_that_cannot_be_followed_is_not_skipped() {
    for (change, part) in [
        ("ini(b = 2)", "does not use `b`"),
        ("model(z <- 2)", "no such line"),
        ("rxRename(b = a)", "`rxRename()` is not supported"),
    ] {
        assert_refused(&format!("model({{ y <- a }}) |>\n {change}"), part);
    }
    assert_refused("model({ y <- 1 })\nmodel({ y <- 2 })", "several models");
}

#[test]
fn another_language_is_named() {
    for (opening, language) in [
        ("$PARAM CL = 1", "an mrgsolve model"),
        ("[LONGITUDINAL]", "a Monolix model"),
        ("<sbml level=\"3\">", "an SBML model"),
    ] {
        assert_refused(&format!("\n{opening}\n"), language);
    }
}

#[test]
fn the_place_is_shown_under_the_message() {
    let text = "model({\n\ty <- 1 + wrong(2) # \u{1b}[31m\n})";
    let error = read(text).unwrap_err().in_text(text);
    let message = error.to_string();
    let rows: Vec<&str> = message.lines().collect();
    assert_eq!(rows[1], " 2 | y <- 1 + wrong(2) # \\u{1b}[31m");
    assert_eq!(rows[2], "   |          ^^^^^^^^");
    assert_eq!(error.without_excerpt().to_string(), rows[0]);
}

#[test]
fn a_long_line_is_cut_around_the_place() {
    let sum = "1 + ".repeat(500);
    let message = refusal(&format!("model({{ y <- {sum} @ {sum} }})"));
    let rows: Vec<&str> = message.lines().collect();
    assert!(rows[1].len() < 120, "{message}");
    assert_eq!(rows[1].find('@'), rows[2].find('^'));
}

#[test]
fn what_passes_a_limit_is_refused() {
    let numbered = |count: usize, line: &str| -> String {
        (0..count)
            .map(|i| line.replace('#', &i.to_string()))
            .collect()
    };
    for (equations, part) in [
        (format!("y <- {}", "(".repeat(100_000)), "nested"),
        (format!("y <- {}1", "-".repeat(100_000)), "nested"),
        (format!("y <- {}1", "t^".repeat(100_000)), "nested"),
        (format!("y <- {}", "exp(".repeat(100_000)), "nested"),
        ("if (t) y = 1 else ".repeat(1000), "nested"),
        ("{".repeat(100_000), "nested"),
        (numbered(101, "d/dt(x#) <- 1;"), "100 states"),
        (numbered(30_000, "y <- t + #;"), "50000 operations"),
        (numbered(10_001, "y# <- 1;"), "10000 names"),
        ("y".repeat(201), "200 characters"),
    ] {
        assert_refused(&format!("model({{\n{equations} }})"), part);
    }
    assert_refused(
        &format!("ini({{\n{} }})model({{y=1}})", numbered(51, "e# ~ 1;")),
        "50 etas",
    );
    assert!(refusal(&" ".repeat(2 << 20)).contains("1 MB"));
}

#[test]
fn a_long_sum_is_not_deep() {
    let definition = model(&format!("y <- {}0", "1 + ".repeat(20_000)));
    assert_eq!(
        definition.graph.number(definition.variables["y"]),
        Some(20_000.0)
    );
    model(&format!("y <- {}t{}", "abs(".repeat(95), ")".repeat(95)));
}
