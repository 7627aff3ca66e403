//! Finds the `ini` and `model` blocks and the unit of time, and passes over all other R.

use crate::model::equations::language::error::{Result, Span};
use crate::model::equations::language::parser;
use crate::model::equations::language::syntax::Statement;
use crate::model::equations::language::token::{self, Kind, Token};

/// Functions of rxode2 and nlmixr2lib that make another model of the one that is piped to them.
const REWRITERS: [&str; 14] = [
    "rxRename",
    "rxAppendModel",
    "zeroRe",
    "addEta",
    "addResErr",
    "addDepot",
    "removeDepot",
    "addComp",
    "removeComp",
    "addTransit",
    "removeTransit",
    "addBioavailability",
    "addLag",
    "convertMM",
];

pub struct Outline<'t> {
    pub ini: Vec<Statement<'t>>,
    /// The arguments of each `update()`.
    pub updates: Vec<Statement<'t>>,
    pub model: Vec<Statement<'t>>,
    pub model_span: Span,
    /// What stands between the braces of the model.
    pub model_body: Span,
    pub time_unit: Option<String>,
}

struct Block<'t> {
    statements: Vec<Statement<'t>>,
    /// Of its name.
    span: Span,
    body: Span,
}

pub fn read(text: &str) -> Result<Outline<'_>> {
    let tokens = token::split(text)?;
    let mut ini = None;
    let mut model = None;
    let mut updates = Vec::new();
    let mut time_unit = None;
    let mut open_parentheses = 0_usize;
    let mut place = 0;
    while let Some(token) = tokens.get(place) {
        let rest = &tokens[place..];
        let is_called = is_mark(rest.get(1), "(");
        match token.kind {
            Kind::Name("ini") if is_called => place = block(text, &tokens, place, &mut ini)?,
            Kind::Name("model") if is_called => place = block(text, &tokens, place, &mut model)?,
            _ if opens_model(rest) => place = block(text, &tokens, place, &mut model)?,
            Kind::Name("update") if is_called && is_piped(&tokens[..place]) => {
                let (arguments, end) = parser::arguments(text, &tokens, place + 1)?;
                updates.extend(arguments);
                place = end;
            }
            Kind::Name("update") if is_called && names_the_model(rest, &tokens, model.as_ref()) => {
                let (arguments, end) = parser::arguments(text, &tokens, place + 3)?;
                updates.extend(arguments);
                place = end;
            }
            Kind::Name(name)
                if is_called && is_piped(&tokens[..place]) && REWRITERS.contains(&name) =>
            {
                let problem = format!("a model that is piped to `{name}()` is not supported");
                return Err(token
                    .span
                    .error(problem, "print the result in R, and save that"));
            }
            Kind::Name("units") if time_unit.is_none() && open_parentheses == 0 => {
                time_unit = unit_of_time(&rest[1..]);
            }
            Kind::Mark("(") if !opens_function(&rest[1..]) => open_parentheses += 1,
            Kind::Mark(")") => open_parentheses = open_parentheses.saturating_sub(1),
            _ => {}
        }
        place += 1;
    }
    let Some(model) = model else {
        let fix = "put the equations between `model({` and `})`, as for nlmixr2";
        return Err(Span::default().error("there is no `model({ })` block", fix));
    };
    if model.statements.is_empty() {
        return Err(model
            .span
            .error("the model is empty", "write its equations in this block"));
    }
    Ok(Outline {
        ini: ini.map(|block| block.statements).unwrap_or_default(),
        updates,
        model: model.statements,
        model_span: model.span,
        model_body: model.body,
        time_unit,
    })
}

pub fn has_model(tokens: &[Token]) -> bool {
    tokens.windows(3).any(opens_model)
}

fn opens_model(tokens: &[Token]) -> bool {
    matches!(
        tokens[0].kind,
        Kind::Name("model" | "rxode2" | "RxODE" | "rxode")
    ) && is_mark(tokens.get(1), "(")
        && is_mark(tokens.get(2), "{")
}

/// As in `rxode2(function() { ... })`, whose metadata are still the model's own.
fn opens_function(tokens: &[Token]) -> bool {
    tokens
        .first()
        .is_some_and(|token| token.kind == Kind::Name("function"))
}

/// Whether the first argument of `call` was assigned before the `model` block began.
fn names_the_model(call: &[Token], tokens: &[Token], model: Option<&Block>) -> bool {
    let (Some(argument), Some(model)) = (call.get(2), model) else {
        return false;
    };
    let is_assignment = |pair: &[Token]| {
        pair[0].kind == argument.kind && matches!(pair[1].kind, Kind::Mark("<-" | "="))
    };
    let mut before = tokens
        .windows(2)
        .take_while(|pair| pair[0].span.start < model.span.start);
    is_mark(call.get(3), ",") && before.any(is_assignment)
}

/// Whether `before` ends in a pipe, and perhaps a package's name.
fn is_piped(before: &[Token]) -> bool {
    let package = if is_mark(before.last(), "::") { 2 } else { 0 };
    let last = before.iter().rev().nth(package);
    ["|>", "%>%", "%<>%"].iter().any(|pipe| is_mark(last, pipe))
}

fn is_mark(token: Option<&Token>, mark: &str) -> bool {
    token.is_some_and(|token| token.kind == Kind::Mark(mark))
}

/// Reads the block that is named at `start` into `found`, and gives the place of its last token.
fn block<'t>(
    text: &'t str,
    tokens: &[Token<'t>],
    start: usize,
    found: &mut Option<Block<'t>>,
) -> Result<usize> {
    let span = tokens[start].span;
    let name = &text[span.start..span.end];
    if found.is_some() {
        let problem = format!("a second `{name}()` is not supported");
        return Err(span.error(
            problem,
            "keep one model in the file, and make changes in it",
        ));
    }
    if !is_mark(tokens.get(start + 2), "{") {
        let problem = format!("`{name}()` without braces is not supported");
        return Err(span.error(problem, format!("write `{name}({{ ... }})`")));
    }
    let (statements, end) = parser::block(text, tokens, start + 2)?;
    if !is_mark(tokens.get(end), ")") {
        let problem = format!("this `}}` ends `{name}({{`, but no `)` follows");
        return Err(tokens[end - 1]
            .span
            .error(problem, "add it, or check the braces above"));
    }
    let body = Span {
        start: tokens[start + 2].span.end,
        end: tokens[end - 1].span.start,
    };
    *found = Some(Block {
        statements,
        span,
        body,
    });
    Ok(end)
}

/// The `time` of `<- list(time = "hour", ...)`.
fn unit_of_time(tokens: &[Token]) -> Option<String> {
    let (opening, entries) = tokens.split_first_chunk::<3>()?;
    let [
        Kind::Mark("<-" | "="),
        Kind::Name("list" | "c"),
        Kind::Mark("("),
    ] = opening.map(|token| token.kind)
    else {
        return None;
    };
    let mut depth = 0_usize;
    for entry in entries.windows(3) {
        match [entry[0].kind, entry[1].kind, entry[2].kind] {
            [
                Kind::Name("time") | Kind::Text("time"),
                Kind::Mark("="),
                Kind::Text(unit),
            ] if depth == 0 => {
                return Some(unit.to_owned());
            }
            [Kind::Mark("("), ..] => depth += 1,
            [Kind::Mark(")"), ..] => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}
