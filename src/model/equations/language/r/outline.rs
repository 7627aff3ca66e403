//! Finds a script's models, the changes that are made to them, and the unit of time. It passes over all other R.

use super::models::{Change, Model, Models, Origin};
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
const COMPILERS: [&str; 3] = ["rxode2", "RxODE", "rxode"];
/// With no other argument, these give the model as it is.
const COPIERS: [&str; 3] = ["nlmixr2", "nlmixr", "as.rxUi"];
const PIPES: [&str; 3] = ["|>", "%>%", "%<>%"];

/// The script's statement at hand, within one pair of braces.
#[derive(Clone, Copy, Default)]
struct Scope<'t> {
    /// What it assigns to, and the first name in the value.
    target: Option<&'t str>,
    head: Option<&'t str>,
    /// The model that it has made so far.
    model: Option<usize>,
    /// The latest model that was defined within these braces.
    defined: Option<usize>,
    open_parentheses: usize,
}

struct Reader<'s, 't> {
    text: &'t str,
    tokens: &'s [Token<'t>],
    scopes: Vec<Scope<'t>>,
    found: Models<'t>,
    /// A block that waits for its model.
    ini: Option<Vec<Statement<'t>>>,
    time_unit: Option<String>,
    /// Of those that are no function's own.
    open_parentheses: usize,
}

pub fn read(text: &str) -> Result<Models<'_>> {
    let tokens = token::split(text)?;
    let mut reader = Reader {
        text,
        tokens: &tokens,
        scopes: vec![Scope::default()],
        found: Models::default(),
        ini: None,
        time_unit: None,
        open_parentheses: 0,
    };
    let mut place = 0;
    while place < tokens.len() {
        reader.follow_statements(place)?;
        place = reader.take(place)? + 1;
    }
    // What stands after the only model is that model's too.
    if let Some(last) = reader
        .found
        .all
        .iter_mut()
        .rfind(|model| model.is_original())
    {
        last.ini = last.ini.take().or(reader.ini);
    }
    reader.found.time_unit = reader.time_unit;
    Ok(reader.found)
}

pub fn has_model(tokens: &[Token]) -> bool {
    (0..tokens.len())
        .any(|place| opens_block(&tokens[place..]) || string_of_model(tokens, place).is_some())
}

impl<'t> Reader<'_, 't> {
    fn scope(&mut self) -> &mut Scope<'t> {
        let innermost = self.scopes.len() - 1;
        &mut self.scopes[innermost]
    }

    /// Notes where a statement begins, and what it assigns.
    fn follow_statements(&mut self, place: usize) -> Result<()> {
        let rest = &self.tokens[place..];
        let before = self.tokens[..place].last().map(|token| token.kind);
        let is_after_operator =
            matches!(before, Some(Kind::Mark(mark)) if !["}", ")", "]"].contains(&mark));
        let begins = matches!(before, None | Some(Kind::Mark(";" | "{")))
            || (rest[0].starts_line && !is_after_operator);
        let is_assignment = ["<-", "=", "<<-"]
            .iter()
            .any(|arrow| is_mark(rest.get(1), arrow));
        let scope = self.scope();
        if begins && scope.open_parentheses == 0 && rest[0].kind != Kind::Mark("{") {
            let assigns = is_assignment || is_mark(rest.get(1), "%<>%");
            scope.target = name_of(rest.first()).filter(|_| assigns);
            scope.head = rest
                .iter()
                .skip(if is_assignment { 2 } else { 0 })
                .take(1)
                .find_map(|token| name_of(Some(token)));
            scope.model = None;
            if is_assignment {
                self.note_copy(&rest[2..])?;
            } else if self.assigns_to_a_part(rest) {
                self.found.passed_over.push(rest[0].span);
            }
        }
        Ok(())
    }

    /// After `copy <- base`, `base()` or `rxode2(base)`, the statement's target is a model too.
    fn note_copy(&mut self, value: &[Token<'t>]) -> Result<()> {
        let ends = |token: &Token| {
            token.starts_line || matches!(token.kind, Kind::Mark(";" | "}") | Kind::End)
        };
        let is_parenthesis = |token: &&Token| matches!(token.kind, Kind::Mark("(" | ")"));
        let words = value.iter().take_while(|token| !ends(token));
        let words: Vec<Kind> = words
            .filter(|token| !is_parenthesis(token))
            .map(|token| token.kind)
            .take(3)
            .collect();
        let base = match words[..] {
            [Kind::Name(base)] => base,
            [Kind::Name(function), Kind::Name(base)]
                if COMPILERS.contains(&function) || COPIERS.contains(&function) =>
            {
                base
            }
            _ => return Ok(()),
        };
        match self.found.named(base) {
            Some(base) => self.derived(base, value[0].span).map(drop),
            None => Ok(()),
        }
    }

    /// As in `mod$iniDf$est[1] <- 2`.
    fn assigns_to_a_part(&self, statement: &[Token]) -> bool {
        let is_model =
            name_of(statement.first()).is_some_and(|name| self.found.named(name).is_some());
        let mut line = statement
            .iter()
            .skip(1)
            .take_while(|token| !token.starts_line);
        is_model
            && is_mark(statement.get(1), "$")
            && line.any(|token| token.kind == Kind::Mark("<-"))
    }

    /// Reads what begins at `place`, and returns the place of its last token.
    fn take(&mut self, place: usize) -> Result<usize> {
        let rest = &self.tokens[place..];
        let token = rest[0];
        let is_piped = is_piped(&self.tokens[..place]);
        match token.kind {
            Kind::Name(name @ ("ini" | "model" | "update")) if is_mark(rest.get(1), "(") => {
                return self.call(name, place, is_piped);
            }
            _ if opens_block(rest) => return self.block(place),
            Kind::Mark("->") => {
                if let Some(model) = self.scope().model {
                    let model = &mut self.found.all[model];
                    model.name = model.name.or(name_of(rest.get(1)));
                }
            }
            Kind::Name(name)
                if is_piped && is_mark(rest.get(1), "(") && REWRITERS.contains(&name) =>
            {
                let problem = format!("a model that is piped to `{name}()` is not supported");
                let refusal = token
                    .span
                    .error(problem, "print the result in R, and save that");
                let base = self
                    .piped()
                    .or(self.found.latest())
                    .ok_or_else(|| refusal.clone())?;
                self.derive(base, Change::Unsupported(refusal), token.span)?;
            }
            Kind::Name("units") if self.open_parentheses == 0 => {
                self.note_unit(unit_of_time(&rest[1..]));
            }
            Kind::Name(_) => {
                if let Some(Token {
                    kind: Kind::Text(inner),
                    span,
                    ..
                }) = string_of_model(self.tokens, place)
                {
                    let statements = token::split_string(self.text, inner, span)
                        .and_then(|tokens| parser::statements(self.text, &tokens));
                    self.define(Origin::String(statements), span)?;
                }
            }
            Kind::Mark("{") => self.scopes.push(Scope::default()),
            Kind::Mark("}") if self.scopes.len() > 1 => {
                let inner = self.scopes.pop().unwrap_or_default();
                self.scope().model = inner.defined.or(self.scope().model);
            }
            Kind::Mark("(") => {
                self.scope().open_parentheses += 1;
                self.open_parentheses += usize::from(name_of(rest.get(1)) != Some("function"));
            }
            Kind::Mark(")") => {
                self.scope().open_parentheses = self.scope().open_parentheses.saturating_sub(1);
                self.open_parentheses = self.open_parentheses.saturating_sub(1);
            }
            _ => {}
        }
        Ok(place)
    }

    /// Metadata within a function are its model's own, whether they stand before the blocks or after.
    fn note_unit(&mut self, unit: Option<String>) {
        let is_in_braces = self.scopes.len() > 1;
        match self.scope().defined {
            Some(model) if is_in_braces => {
                self.found.all[model].time_unit = self.found.all[model].time_unit.take().or(unit);
            }
            _ => self.time_unit = self.time_unit.take().or(unit),
        }
    }

    /// Of `ini()`, `model()` or `update()`, as a block or as a change.
    fn call(&mut self, name: &str, place: usize, is_piped: bool) -> Result<usize> {
        let rest = &self.tokens[place..];
        let span = rest[0].span;
        let named = name_of(rest.get(2))
            .filter(|_| !is_piped)
            .and_then(|first| self.found.named(first));
        let (base, opening) = match named {
            _ if is_piped => (
                self.piped()
                    .or(self.found.latest().filter(|_| name == "update")),
                place + 1,
            ),
            Some(base) if is_mark(rest.get(3), ",") => (Some(base), place + 3),
            _ if name != "update" && is_mark(rest.get(2), "{") => return self.block(place),
            None if name != "update" && self.found.all.is_empty() => {
                return Err(span.error(
                    format!("`{name}()` without braces is not supported"),
                    format!("write `{name}({{ ... }})`"),
                ));
            }
            Some(_) if is_mark(rest.get(4), "<-") => {
                return Err(span.error(
                    format!("assigning to `{name}()` is not supported"),
                    format!("pipe the change to it, as in `mod |> {name}(...)`"),
                ));
            }
            // It only looks at a model, or is about something else.
            _ => return Ok(place),
        };
        let Some(base) = base else {
            self.found.passed_over.push(span);
            return Ok(place);
        };
        match parser::arguments(self.text, self.tokens, opening) {
            Ok((arguments, end)) => {
                let change = match name {
                    "ini" => Change::Ini(arguments),
                    "model" => Change::Model(arguments),
                    _ => Change::Update(arguments),
                };
                self.derive(base, change, span)?;
                Ok(end)
            }
            Err(error) => {
                self.derive(base, Change::Unsupported(error), span)?;
                Ok(place)
            }
        }
    }

    /// The model that comes down the pipe at hand.
    fn piped(&mut self) -> Option<usize> {
        let scope = *self.scope();
        scope.model.or_else(|| self.found.named(scope.head?))
    }

    /// Reads the block that is named at `start`, and returns the place of its last token.
    fn block(&mut self, start: usize) -> Result<usize> {
        let span = self.tokens[start].span;
        let name = &self.text[span.start..span.end];
        let (statements, end) = parser::block(self.text, self.tokens, start + 2)?;
        // rxode2() takes further arguments, which say how to compile.
        let has_more = is_mark(self.tokens.get(end), ",") && COMPILERS.contains(&name);
        if !is_mark(self.tokens.get(end), ")") && !has_more {
            let problem = format!("this `}}` ends `{name}({{`, but no `)` follows");
            return Err(self.tokens[end - 1]
                .span
                .error(problem, "add it, or check the braces above"));
        }
        self.scope().open_parentheses += usize::from(has_more);
        let second = || {
            span.error(
                format!("a second `{name}()` is not supported"),
                "give each model a function of its own",
            )
        };
        let is_in_function = self.scopes.len() > 1 && self.scope().target.is_none();
        let earlier = self.scope().defined.filter(|_| is_in_function);
        match (name, earlier) {
            ("ini", Some(model)) => self.found.all[model]
                .ini
                .replace(statements)
                .map_or(Ok(()), |_| Err(second()))?,
            ("ini", None) => self
                .ini
                .replace(statements)
                .map_or(Ok(()), |_| Err(second()))?,
            ("model", Some(_)) => return Err(second()),
            _ => self.define(Origin::Block(statements), span)?,
        }
        Ok(end)
    }

    fn define(&mut self, origin: Origin<'t>, span: Span) -> Result<()> {
        let is_block = matches!(origin, Origin::Block(_));
        let model = Model {
            name: self.scopes.iter().rev().find_map(|scope| scope.target),
            span,
            origin,
            is_conditional: false,
            ini: self.ini.take_if(|_| is_block),
            time_unit: self
                .time_unit
                .take_if(|_| is_block && self.scopes.len() > 1),
            changes: Vec::new(),
        };
        let place = self.found.add(model)?;
        self.scope().model = Some(place);
        self.scope().defined = Some(place);
        Ok(())
    }

    fn derive(&mut self, base: usize, change: Change<'t>, span: Span) -> Result<()> {
        let place = self.derived(base, span)?;
        self.found.all[place].changes.push(change);
        Ok(())
    }

    /// The place of the model that the statement makes of `base`. All its changes make one.
    fn derived(&mut self, base: usize, span: Span) -> Result<usize> {
        let scope = *self.scope();
        let place = match scope.model {
            Some(place) => place,
            None => self.found.add(Model {
                name: scope.target,
                span,
                origin: Origin::From(base),
                is_conditional: self.scopes.len() > 1 && scope.defined.is_none(),
                ini: None,
                time_unit: None,
                changes: Vec::new(),
            })?,
        };
        self.scope().model = Some(place);
        Ok(place)
    }
}

fn opens_block(tokens: &[Token]) -> bool {
    name_of(tokens.first()).is_some_and(|name| name == "model" || COMPILERS.contains(&name))
        && is_mark(tokens.get(1), "(")
        && is_mark(tokens.get(2), "{")
}

/// The string that is compiled by a call at `place`: `RxODE("...")`, or `RxODE(model = ode)` after `ode <- "..."`.
fn string_of_model<'t>(tokens: &[Token<'t>], place: usize) -> Option<Token<'t>> {
    /// So far back a string is looked for, in tokens.
    const MAX_DISTANCE: usize = 5000;
    let rest = &tokens[place..];
    if !COMPILERS.contains(&name_of(rest.first())?) || !is_mark(rest.get(1), "(") {
        return None;
    }
    let is_named = name_of(rest.get(2)) == Some("model") && is_mark(rest.get(3), "=");
    let argument = *rest.get(if is_named { 4 } else { 2 })?;
    let assigns_it = |three: &&[Token]| {
        three[0].kind == argument.kind && matches!(three[1].kind, Kind::Mark("<-" | "="))
    };
    let string = match argument.kind {
        Kind::Name(_) => tokens[place.saturating_sub(MAX_DISTANCE)..place]
            .windows(3)
            .rfind(assigns_it)?[2],
        _ => argument,
    };
    // Any other string is the name of a file.
    matches!(string.kind, Kind::Text(inner) if inner.contains('=') || inner.contains("<-"))
        .then_some(string)
}

/// Whether `before` ends in a pipe, and perhaps a package's name.
fn is_piped(before: &[Token]) -> bool {
    let package = if is_mark(before.last(), "::") { 2 } else { 0 };
    let last = before.iter().rev().nth(package);
    PIPES.iter().any(|pipe| is_mark(last, pipe))
}

fn is_mark(token: Option<&Token>, mark: &str) -> bool {
    token.is_some_and(|token| token.kind == Kind::Mark(mark))
}

fn name_of<'t>(token: Option<&Token<'t>>) -> Option<&'t str> {
    match token?.kind {
        Kind::Name(name) => Some(name),
        _ => None,
    }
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
