//! A model's equations as they are written, for another program to solve.

use super::model::LINEAR_OUTPUT;
use super::{outline, residual};
use crate::model::equations::language::syntax::Statement;

/// The inside of the `model` block without its error models, line by line. Nothing outside the
/// block comes along, since that has not been checked.
pub fn equations(text: &str) -> Option<Vec<String>> {
    let outline = outline::read(text).ok()?;
    let mut kept = String::new();
    let mut from = outline.model_body.start;
    for statement in &outline.model {
        let Statement::Assignment(assignment) = statement else {
            continue;
        };
        if !assignment.has_tilde || !residual::is_error_model(&assignment.value, false) {
            continue;
        }
        kept.push_str(&text[from..assignment.target.span.start]);
        if assignment.target.call().is_some() {
            kept.extend([
                LINEAR_OUTPUT,
                " <- ",
                &text[assignment.target.span.start..assignment.target.span.end],
            ]);
        }
        let after = text[assignment.value.span.end..].trim_start_matches([' ', '\t', ';']);
        from = text.len() - after.len();
    }
    kept.push_str(&text[from..outline.model_body.end]);
    let kept = textwrap::dedent(
        &kept
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .replace('\t', "  "),
    );
    Some(
        kept.trim()
            .lines()
            .map(|line| line.trim_end().to_owned())
            .collect(),
    )
}
