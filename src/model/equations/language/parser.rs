//! From tokens to syntax trees, by precedence climbing with R's precedence and line breaks.

use super::error::{Result, SourceError, Span};
use super::limits::{MAX_NAME, MAX_NESTING};
use super::syntax::{Assignment, Call, DERIVATIVE, Form, Link, Operator, Statement, Tree};
use super::token::{self, Kind, Token};

/// How tightly an operator binds, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    None,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Remainder,
    Sign,
    Power,
}

const LOOPS: [&str; 5] = ["for", "while", "repeat", "break", "next"];

/// The statements of the `{ }` that opens at `tokens[start]`, and the place of the token after it.
pub fn block<'t>(
    text: &'t str,
    tokens: &[Token<'t>],
    start: usize,
) -> Result<(Vec<Statement<'t>>, usize)> {
    let mut parser = Parser::new(text, tokens);
    parser.place = start;
    let mut statements = Vec::new();
    parser.braces(&mut statements)?;
    Ok((statements, parser.place))
}

/// The statements of all of `tokens`.
pub fn statements<'t>(text: &'t str, tokens: &[Token<'t>]) -> Result<Vec<Statement<'t>>> {
    let mut parser = Parser::new(text, tokens);
    let mut statements = Vec::new();
    parser.sequence(&mut statements)?;
    if parser.is_at("}") {
        return Err(parser.unexpected("a statement"));
    }
    Ok(statements)
}

/// The arguments of a call that follow the `(` or `,` at `tokens[start]`, and the place of its `)`.
pub fn arguments<'t>(
    text: &'t str,
    tokens: &[Token<'t>],
    start: usize,
) -> Result<(Vec<Statement<'t>>, usize)> {
    let mut parser = Parser::new(text, tokens);
    parser.place = start;
    parser.open_parentheses = 1;
    let mut statements = Vec::new();
    while !parser.is_at(")") {
        parser.place += 1;
        if parser.is_at(")") {
            break;
        }
        parser.statement(&mut statements)?;
        if !parser.is_at(",") && !parser.is_at(")") {
            return Err(parser.unexpected("`,` or `)`"));
        }
    }
    Ok((statements, parser.place))
}

/// The expression that starts at `tokens[start]`, and the place of the token after it.
pub fn expression<'t>(
    text: &'t str,
    tokens: &[Token<'t>],
    start: usize,
) -> Result<(Tree<'t>, usize)> {
    let mut parser = Parser::new(text, tokens);
    parser.place = start;
    let tree = parser.expression(Binding::None)?;
    Ok((tree, parser.place))
}

/// A text that is one expression.
pub fn formula(text: &str) -> Result<Tree<'_>> {
    let tokens = token::split(text)?;
    let mut parser = Parser::new(text, &tokens);
    parser.is_formula = true;
    let tree = parser.expression(Binding::None)?;
    if parser.peek().kind != Kind::End {
        return Err(parser.unexpected("an operator"));
    }
    Ok(tree)
}

struct Parser<'s, 't> {
    text: &'t str,
    tokens: &'s [Token<'t>],
    place: usize,
    nesting: usize,
    /// Inside these, as in a formula, a line break ends nothing.
    open_parentheses: usize,
    is_formula: bool,
}

impl<'s, 't> Parser<'s, 't> {
    fn new(text: &'t str, tokens: &'s [Token<'t>]) -> Self {
        Self {
            text,
            tokens,
            place: 0,
            nesting: 0,
            open_parentheses: 0,
            is_formula: false,
        }
    }

    fn ahead(&self, steps: usize) -> Token<'t> {
        self.tokens[(self.place + steps).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> Token<'t> {
        self.ahead(0)
    }

    fn advance(&mut self) -> Token<'t> {
        let token = self.peek();
        self.place += 1;
        token
    }

    fn is_at(&self, mark: &str) -> bool {
        self.peek().kind == Kind::Mark(mark)
    }

    /// Whether the next token belongs to the next statement.
    fn is_at_line_break(&self) -> bool {
        self.peek().starts_line && self.open_parentheses == 0 && !self.is_formula
    }

    fn descend(&mut self) -> Result<()> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            let problem = format!("this is nested more than {MAX_NESTING} deep");
            return Err(self
                .peek()
                .span
                .error(problem, "give a part of it a name of its own"));
        }
        Ok(())
    }

    fn braces(&mut self, statements: &mut Vec<Statement<'t>>) -> Result<()> {
        let opening = self.advance().span;
        let outside = std::mem::take(&mut self.open_parentheses);
        self.sequence(statements)?;
        if !self.is_at("}") {
            return Err(opening.error("this `{` is never closed", "add a `}`"));
        }
        self.open_parentheses = outside;
        self.place += 1;
        Ok(())
    }

    /// Up to a `}`, or to the end.
    fn sequence(&mut self, statements: &mut Vec<Statement<'t>>) -> Result<()> {
        loop {
            match self.peek().kind {
                Kind::Mark(";") => self.place += 1,
                Kind::Mark("}") | Kind::End => return Ok(()),
                _ => {
                    self.statement(statements)?;
                    if !(self.peek().starts_line || self.is_at(";") || self.is_at("}")) {
                        return Err(self.unexpected("an operator or the end of the line"));
                    }
                }
            }
        }
    }

    fn statement(&mut self, statements: &mut Vec<Statement<'t>>) -> Result<()> {
        self.descend()?;
        match self.peek().kind {
            Kind::Mark("{") => self.braces(statements)?,
            Kind::Name("if") => statements.push(self.branches()?),
            _ => statements.push(self.assignment()?),
        }
        self.nesting -= 1;
        Ok(())
    }

    fn branches(&mut self) -> Result<Statement<'t>> {
        self.place += 1;
        if !self.is_at("(") {
            return Err(self.unexpected("a condition in parentheses"));
        }
        let condition = self.parenthesized()?;
        let mut then = Vec::new();
        self.statement(&mut then)?;
        let mut otherwise = Vec::new();
        if self.peek().kind == Kind::Name("else") {
            self.place += 1;
            self.statement(&mut otherwise)?;
        }
        Ok(Statement::If {
            condition,
            then,
            otherwise,
        })
    }

    fn assignment(&mut self) -> Result<Statement<'t>> {
        let mut target = self.expression(Binding::None)?;
        let arrow = match self.peek().kind {
            Kind::Mark(arrow @ ("<-" | "=" | "~" | "->")) if !self.is_at_line_break() => arrow,
            _ if self.is_at_line_break() || self.is_at(";") || self.is_at("}") => {
                return Ok(Statement::Alone(target));
            }
            Kind::Mark("," | ")") if self.open_parentheses > 0 => {
                return Ok(Statement::Alone(target));
            }
            _ => return Err(self.unexpected("`<-`")),
        };
        self.place += 1;
        let mut value = self.expression(Binding::None)?;
        if arrow == "->" {
            std::mem::swap(&mut target, &mut value);
        }
        Ok(Statement::Assignment(Assignment {
            target,
            has_tilde: arrow == "~",
            value,
        }))
    }

    /// An expression whose operators all bind more tightly than `floor`.
    fn expression(&mut self, floor: Binding) -> Result<Tree<'t>> {
        self.descend()?;
        let first = self.operand()?;
        let mut links: Vec<Link> = Vec::new();
        let mut previous = Binding::None;
        while let Some((operator, binding)) = infix(self.peek().kind) {
            if binding <= floor || self.is_at_line_break() {
                break;
            }
            let mark = self.advance().span;
            if binding == Binding::Comparison && previous == binding {
                let fix = "compare two things at a time";
                return Err(mark.error("comparisons cannot be chained", fix));
            }
            previous = binding;
            // Powers alone group from the right.
            let operand = self.expression(binding.min(Binding::Sign))?;
            links.push(Link { operator, operand });
        }
        self.nesting -= 1;
        Ok(match links.last() {
            None => first,
            Some(last) => Tree {
                span: first.span.to(last.operand.span),
                form: Form::Chain(Box::new(first), links),
            },
        })
    }

    fn operand(&mut self) -> Result<Tree<'t>> {
        let Token { kind, span, .. } = self.peek();
        let form = match kind {
            Kind::Number(value) => Form::Number(value),
            Kind::Text(text) => Form::Text(text),
            Kind::Name(name) => return self.name_or_call(name),
            Kind::Mark("(") => return self.parenthesized(),
            Kind::Mark(sign @ ("-" | "+" | "!")) => return self.signed(sign),
            _ => return Err(self.unexpected("a number or a name")),
        };
        self.place += 1;
        Ok(Tree { form, span })
    }

    fn signed(&mut self, sign: &str) -> Result<Tree<'t>> {
        let start = self.advance().span;
        let binding = if sign == "!" {
            Binding::Not
        } else {
            Binding::Sign
        };
        let inner = self.expression(binding)?;
        let span = start.to(inner.span);
        let form = match sign {
            "-" => Form::Negative(Box::new(inner)),
            "!" => Form::Not(Box::new(inner)),
            _ => inner.form,
        };
        Ok(Tree { form, span })
    }

    fn parenthesized(&mut self) -> Result<Tree<'t>> {
        let opening = self.open();
        let mut tree = self.expression(Binding::None)?;
        tree.span = opening.to(self.close(opening)?);
        Ok(tree)
    }

    fn open(&mut self) -> Span {
        self.open_parentheses += 1;
        self.advance().span
    }

    fn close(&mut self, opening: Span) -> Result<Span> {
        if self.is_at(")") {
            self.open_parentheses -= 1;
            return Ok(self.advance().span);
        }
        if self.peek().starts_line || self.is_at(";") || self.is_at("}") {
            return Err(opening.error("this `(` is never closed", "add a `)`, or a missing comma"));
        }
        Err(self.unexpected("an operator or `)`"))
    }

    fn name_or_call(&mut self, mut name: &'t str) -> Result<Tree<'t>> {
        let start = self.advance().span;
        check_name(name, start)?;
        let is_derivative = name == "d"
            && self.is_at("/")
            && self.ahead(1).kind == Kind::Name("dt")
            && self.ahead(2).kind == Kind::Mark("(");
        if is_derivative {
            name = DERIVATIVE;
            self.place += 2;
        }
        if !self.is_at("(") || self.is_at_line_break() {
            return Ok(Tree {
                form: Form::Name(name),
                span: start,
            });
        }
        let mut call = Call {
            name,
            arguments: Vec::new(),
            named: None,
            span: start,
        };
        let opening = self.open();
        if self.is_formula && name == "total" {
            call.arguments.extend(self.words());
        } else {
            self.arguments(&mut call)?;
        }
        call.span = start.to(self.close(opening)?);
        Ok(Tree {
            span: call.span,
            form: Form::Call(call),
        })
    }

    fn arguments(&mut self, call: &mut Call<'t>) -> Result<()> {
        let mut has_more = !self.is_at(")");
        while has_more {
            if self.ahead(1).kind == Kind::Mark("=") {
                call.named.get_or_insert(self.peek().span);
                self.place += 2;
            }
            call.arguments.push(self.expression(Binding::None)?);
            has_more = self.is_at(",");
            if has_more {
                self.place += 1;
            }
        }
        Ok(())
    }

    /// All up to the next `)` as one text, since a drug may be called `5-FU`.
    fn words(&mut self) -> Option<Tree<'t>> {
        let first = self.peek();
        let mut last = None;
        while !self.is_at(")") && self.peek().kind != Kind::End {
            last = Some(self.advance().span);
        }
        let span = first.span.to(last?);
        let words = match first.kind {
            Kind::Name(inner) | Kind::Text(inner) if span == first.span => inner,
            _ => &self.text[span.start..span.end],
        };
        Some(Tree {
            form: Form::Text(words),
            span,
        })
    }

    fn unexpected(&self, wanted: &str) -> SourceError {
        let Token { kind, span, .. } = self.peek();
        if kind == Kind::End {
            return span.error("the text ends too soon", format!("add {wanted}"));
        }
        let written: String = self.text[span.start..span.end]
            .chars()
            .take(MAX_NAME)
            .collect();
        let fix = match kind {
            Kind::Mark("=") => "to compare, write `==`, `<=` or `>=`",
            Kind::Mark("<-") => "assign once in a statement; to compare, write `< -`",
            Kind::Mark("<<-") => "assign with `<-`",
            Kind::Mark("[" | "$") => "vectors and lists are not supported: name each value",
            Kind::Mark("::") => "leave out the package's name",
            Kind::Mark("%in%") => "join comparisons with `||`",
            Kind::Mark("%/%") => "write `floor(a / b)`",
            Kind::Mark("−" | "–" | "—") => "type a plain `-`",
            Kind::Mark("×" | "·") => "multiply with `*`",
            Kind::Mark("“" | "”" | "‘" | "’") => "type a plain `\"`",
            Kind::Mark(",") => "a number has a decimal point, and no comma",
            Kind::Mark(")") if self.open_parentheses == 0 => {
                "remove it, or add the `(` or `}` that is missing before it"
            }
            Kind::Mark("*" | "/") if self.is_at_line_break() => {
                "to go on over two lines, end the first with the operator"
            }
            Kind::Mark(mark) if mark.starts_with(|c: char| c.is_ascii_digit()) => {
                "write a number like `1.5e-3`, and a product with `*`"
            }
            _ => &format!("{wanted} should stand here"),
        };
        span.error(format!("`{written}` is not expected here"), fix)
    }
}

fn check_name(name: &str, span: Span) -> Result<()> {
    if name.is_empty() || name.chars().count() > MAX_NAME {
        return Err(span.error(
            format!("a name has 1 to {MAX_NAME} characters"),
            "rename it",
        ));
    }
    if name.contains(char::is_control) {
        return Err(span.error(
            "this name holds a control character",
            "look for a stray backtick",
        ));
    }
    match name {
        "if" => Err(span.error(
            "`if` cannot give a value",
            "write `ifelse(condition, a, b)`",
        )),
        "else" => Err(span.error("this `else` follows no `if`", "check the braces before it")),
        "function" => Err(span.error("`function` is not supported here", "write its body out")),
        _ if LOOPS.contains(&name) => {
            Err(span.error(format!("`{name}` is not supported"), "write the loop out"))
        }
        _ => Ok(()),
    }
}

fn infix(kind: Kind) -> Option<(Operator, Binding)> {
    let Kind::Mark(mark) = kind else {
        return None;
    };
    Some(match mark {
        "|" => (Operator::Or, Binding::Or),
        "&" => (Operator::And, Binding::And),
        "<" => (Operator::Less, Binding::Comparison),
        "<=" => (Operator::AtMost, Binding::Comparison),
        ">" => (Operator::Greater, Binding::Comparison),
        ">=" => (Operator::AtLeast, Binding::Comparison),
        "==" => (Operator::Equal, Binding::Comparison),
        "!=" => (Operator::Unequal, Binding::Comparison),
        "+" => (Operator::Add, Binding::Sum),
        "-" => (Operator::Subtract, Binding::Sum),
        "*" => (Operator::Multiply, Binding::Product),
        "/" => (Operator::Divide, Binding::Product),
        "%%" => (Operator::Remainder, Binding::Remainder),
        "^" => (Operator::Power, Binding::Power),
        _ => return None,
    })
}
