//! Abbreviated code as statements. Its expressions have the precedence of R's, and so its parser.

use crate::model::equations::language::error::{Result, SourceError, Span};
use crate::model::equations::language::limits::MAX_NESTING;
use crate::model::equations::language::parser;
use crate::model::equations::language::syntax::{Assignment, Form, Statement, Tree};
use crate::model::equations::language::token::{Kind, Token};

/// These print, and change no value.
const OUTPUT: [&str; 6] = ["WRITE", "PRINT", "OPEN", "CLOSE", "REWIND", "INCLUDE"];

/// Any statement but an assignment or an `IF` stands alone, as its keyword or as its verbatim text.
/// Whether it can be followed is asked only where it is reached.
pub fn parse<'s>(code: &'s str, tokens: &[Token<'s>]) -> Result<Vec<Statement<'s>>> {
    let mut parser = Parser {
        code,
        tokens,
        place: 0,
        nesting: 0,
    };
    let statements = parser.block()?;
    match parser.ending() {
        Ending::Record => Ok(statements),
        _ => Err(parser.peek().span.error(
            "this ends no IF",
            "check that the IF before it ends its line with THEN",
        )),
    }
}

/// What ends a block.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Nothing,
    Else,
    ElseIf,
    EndIf,
    EndDo,
    Record,
}

struct Parser<'a, 's> {
    code: &'s str,
    tokens: &'a [Token<'s>],
    place: usize,
    nesting: usize,
}

impl<'s> Parser<'_, 's> {
    fn ahead(&self, steps: usize) -> Token<'s> {
        self.tokens[(self.place + steps).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> Token<'s> {
        self.ahead(0)
    }

    /// Passes a keyword, which may be written as two words, and says whether it was there.
    fn take(&mut self, keyword: &str) -> bool {
        let length = self.length_of(keyword);
        self.place += length;
        length > 0
    }

    /// In tokens. It is 0 if the keyword does not come next.
    fn length_of(&self, keyword: &str) -> usize {
        let (Kind::Name(first), second) = (self.peek().kind, self.ahead(1)) else {
            return 0;
        };
        match keyword.strip_prefix(first) {
            Some("") if second.kind != Kind::Mark("=") => 1,
            Some(rest) if second.kind == Kind::Name(rest) && !second.starts_line => 2,
            _ => 0,
        }
    }

    fn ending(&self) -> Ending {
        let keywords = [
            ("ELSEIF", Ending::ElseIf),
            ("ELSE", Ending::Else),
            ("ENDIF", Ending::EndIf),
            ("ENDDO", Ending::EndDo),
        ];
        match keywords
            .into_iter()
            .find(|(keyword, _)| self.length_of(keyword) > 0)
        {
            Some((_, ending)) => ending,
            None if self.peek().kind == Kind::End => Ending::Record,
            None => Ending::Nothing,
        }
    }

    fn block(&mut self) -> Result<Vec<Statement<'s>>> {
        let mut statements = Vec::new();
        while self.ending() == Ending::Nothing {
            statements.extend(self.statement()?);
            if !self.peek().starts_line {
                return Err(self.unexpected("an operator or the end of the line"));
            }
        }
        Ok(statements)
    }

    fn statement(&mut self) -> Result<Option<Statement<'s>>> {
        let first = self.peek();
        if self.take("IF") {
            return self.nested(first.span, Self::branches).map(Some);
        }
        if self.take("DOWHILE") {
            return self.nested(first.span, Self::repetition).map(Some);
        }
        let is_assigned = self.ahead(1).kind == Kind::Mark("=");
        let form = match first.kind {
            Kind::Text(line) => Form::Text(line),
            Kind::Name(name) if !is_assigned && OUTPUT.contains(&name) => {
                self.rest_of_line();
                return Ok(None);
            }
            Kind::Name(name @ ("EXIT" | "CALL" | "RETURN" | "DO" | "COMMON")) if !is_assigned => {
                Form::Name(name)
            }
            // Such as `(ONLY OBSERVATIONS)`, which says when NONMEM calls the code.
            Kind::Mark("(") => Form::Name("("),
            _ => return self.assignment().map(Some),
        };
        let span = self.rest_of_line();
        Ok(Some(Statement::Alone(Tree { form, span })))
    }

    fn nested(
        &mut self,
        start: Span,
        parse: fn(&mut Self, Span) -> Result<Statement<'s>>,
    ) -> Result<Statement<'s>> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(start.error(
                format!("this is nested more than {MAX_NESTING} deep"),
                "use separate IF statements",
            ));
        }
        let statement = parse(self, start)?;
        self.nesting -= 1;
        Ok(statement)
    }

    fn rest_of_line(&mut self) -> Span {
        let mut span = self.peek().span;
        self.place += 1;
        while !self.peek().starts_line {
            span = span.to(self.peek().span);
            self.place += 1;
        }
        span
    }

    fn expression(&mut self) -> Result<Tree<'s>> {
        let tree;
        (tree, self.place) = parser::expression(self.code, self.tokens, self.place)?;
        Ok(tree)
    }

    fn assignment(&mut self) -> Result<Statement<'s>> {
        let target = self.expression()?;
        if self.peek().kind != Kind::Mark("=") || self.peek().starts_line {
            return Err(target.span.error(
                "this line sets nothing",
                "if it continues the line above, end that one with `&`",
            ));
        }
        self.place += 1;
        if self.peek().starts_line {
            return Err(target.span.error(
                "this is set to nothing",
                "give it a value, or end the line with `&`",
            ));
        }
        Ok(Statement::Assignment(Assignment {
            target,
            has_tilde: false,
            value: self.expression()?,
        }))
    }

    fn branches(&mut self, start: Span) -> Result<Statement<'s>> {
        if self.peek().kind != Kind::Mark("(") {
            return Err(self.unexpected("a condition in parentheses"));
        }
        let condition = self.expression()?;
        if self.peek().starts_line {
            return Err(condition
                .span
                .error("nothing follows this condition", "add THEN, or a statement"));
        }
        if !self.take("THEN") {
            return Ok(Statement::If {
                condition,
                then: Vec::from_iter(self.statement()?),
                otherwise: Vec::new(),
            });
        }
        let then = self.block()?;
        let next = self.peek().span;
        if self.take("ELSEIF") {
            return Ok(Statement::If {
                condition,
                then,
                otherwise: vec![self.nested(next, Self::branches)?],
            });
        }
        let otherwise = if self.take("ELSE") {
            self.block()?
        } else {
            Vec::new()
        };
        if !self.take("ENDIF") {
            return Err(start.error("this IF is never ended", "add an ENDIF"));
        }
        Ok(Statement::If {
            condition,
            then,
            otherwise,
        })
    }

    fn repetition(&mut self, start: Span) -> Result<Statement<'s>> {
        self.rest_of_line();
        self.block()?;
        if !self.take("ENDDO") {
            return Err(start.error("this loop is never ended", "add an ENDDO"));
        }
        Ok(Statement::Alone(Tree {
            form: Form::Name("DO WHILE"),
            span: start,
        }))
    }

    fn unexpected(&self, wanted: &str) -> SourceError {
        self.peek().span.error(
            "this is not expected here",
            format!("{wanted} should stand here"),
        )
    }
}
