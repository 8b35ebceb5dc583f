//! Facts, rules and queries.

use tensorlit_base::{Code, Error, Result, Span, internal::quote};
use tensorlit_lexer::datalog::TokenKind;

use super::{Atom, Constant, Fact, Formula, Literal, Rule, Statement, Term, parser::Parser};

impl<'s> Parser<'s> {
    pub(super) fn clause(&mut self) -> Result<Statement<'s>> {
        let start = self.cursor.span();
        if self.cursor.eat(TokenKind::Query) {
            let atom = self.atom()?;
            self.expect(TokenKind::Period, "`.`")?;
            return Ok(Statement::Query(atom));
        }
        if self.cursor.eat(TokenKind::Falsum) || self.cursor.is_at(TokenKind::If) {
            return self.rule(start, Vec::new());
        }
        let predicate = self.expect(TokenKind::Name, "a fact, a rule or a query")?;
        let has_terms = self.cursor.is_at(TokenKind::OpenParen);
        let atom = Atom { predicate, terms: if has_terms { self.terms()? } else { Vec::new() } };
        match self.cursor.peek() {
            Some(TokenKind::Period | TokenKind::Tilde) => self.fact(atom),
            _ if !has_terms => Err(self.unexpected("`(`, `.` or `~`")),
            Some(TokenKind::Question) => {
                self.cursor.bump();
                Ok(Statement::Query(atom))
            }
            Some(TokenKind::If | TokenKind::Semicolon | TokenKind::Or) => {
                self.rule(start, vec![atom])
            }
            _ => Err(self.unexpected("`.`, `~`, `?` or `:-`")),
        }
    }

    fn fact(&mut self, Atom { predicate, terms }: Atom<'s>) -> Result<Statement<'s>> {
        let constants = terms.into_iter().map(as_constant).collect::<Result<_>>()?;
        let is_retraction = self.cursor.is_at(TokenKind::Tilde);
        self.cursor.bump();
        Ok(Statement::Fact(Fact { predicate, is_retraction, constants }))
    }

    fn rule(&mut self, start: Span, mut head: Vec<Atom<'s>>) -> Result<Statement<'s>> {
        let body = self.rest_of_rule(&mut head);
        let span = self.cursor.span_from(start);
        match body {
            Ok(body) => Ok(Statement::Rule(Rule { head, body, span })),
            Err(error) => {
                self.so_far.statement = Some(Statement::Rule(Rule { head, body: vec![], span }));
                Err(error)
            }
        }
    }

    /// Adds the other alternatives to `head`, a broken one too, and gives the body.
    fn rest_of_rule(&mut self, head: &mut Vec<Atom<'s>>) -> Result<Vec<Literal<'s>>> {
        while !head.is_empty()
            && (self.cursor.eat(TokenKind::Semicolon) || self.cursor.eat(TokenKind::Or))
        {
            let predicate = self.expect(TokenKind::Name, "a predicate")?;
            let mut atom = Atom { predicate, terms: Vec::new() };
            let outcome = self.terms().map(|terms| atom.terms = terms);
            head.push(atom);
            outcome?;
        }
        self.expect(TokenKind::If, "`:-`")?;
        let body = self.list(&[TokenKind::Comma, TokenKind::And], Self::literal)?;
        self.expect(TokenKind::Period, "`,` or `.`")?;
        Ok(body)
    }

    fn literal(&mut self) -> Result<Literal<'s>> {
        let negation = self.cursor.is_at(TokenKind::Not).then(|| self.cursor.bump());
        self.so_far.negation = self.so_far.negation.or(negation);
        if self.cursor.is_at(TokenKind::Name) && self.peek_second() == Some(TokenKind::OpenParen) {
            return Ok(Literal { negation, formula: Formula::Atom(self.atom()?) });
        }
        let left = self.operand("an atom or a comparison")?;
        let operator = match self.cursor.peek() {
            Some(TokenKind::Equals | TokenKind::Comparison) => self.cursor.bump(),
            Some(TokenKind::If) if self.cursor.lexeme().text() == "<-" => self.take_front(1),
            _ => return Err(self.unexpected("a comparison operator")),
        };
        self.so_far.comparison.get_or_insert(operator);
        let right = self.operand("a constant or a variable")?;
        Ok(Literal { negation, formula: Formula::Comparison(left, operator, right) })
    }

    fn atom(&mut self) -> Result<Atom<'s>> {
        Ok(Atom { predicate: self.expect(TokenKind::Name, "a predicate")?, terms: self.terms()? })
    }

    fn terms(&mut self) -> Result<Vec<Term<'s>>> {
        self.expect(TokenKind::OpenParen, "`(`")?;
        if self.cursor.is_at(TokenKind::CloseParen) {
            let help = "a fact without attributes has no parentheses, as in `raining.`";
            return Err(self.unexpected("a constant or a variable").with_help(help));
        }
        let terms = self.list(&[TokenKind::Comma], |parser| match parser.cursor.peek() {
            Some(TokenKind::Underscore) => Ok(Term::Variable(parser.cursor.bump())),
            _ => parser.operand("a constant or a variable"),
        })?;
        self.expect(TokenKind::CloseParen, "`,` or `)`")?;
        Ok(terms)
    }

    fn operand(&mut self, expected: &str) -> Result<Term<'s>> {
        if self.cursor.is_at(TokenKind::Variable) {
            return Ok(Term::Variable(self.cursor.bump()));
        }
        self.constant(expected).map(Term::Constant)
    }
}

fn as_constant(term: Term<'_>) -> Result<Constant<'_>> {
    match term {
        Term::Constant(constant) => Ok(constant),
        Term::Variable(variable) => {
            let name = quote(variable.text());
            Err(Error::new(Code::Syntax, format!("a fact cannot hold the variable {name}"))
                .at(variable.span())
                .with_help("for a string, put it in double quotes"))
        }
    }
}
