//! From tokens to a tree. A family parses its formulas once, and evaluates them for each member.

use super::limit;
use super::tokens::{Token, tokenize};
use crate::error::{Error, Result};
use rug::Integer;
use std::iter::Peekable;

#[derive(Clone, Debug)]
pub enum Expression {
    Number(Integer),
    Variable(usize),
    Parameter(usize),
    /// Terms, each with whether it is subtracted.
    Sum(Vec<(bool, Expression)>),
    /// Factors, each with whether it divides.
    Product(Vec<(bool, Expression)>),
    Power(Box<[Expression; 2]>),
}

impl Expression {
    pub fn mentions(&self, leaf: &impl Fn(&Self) -> bool) -> bool {
        match self {
            Self::Sum(parts) | Self::Product(parts) => {
                parts.iter().any(|(_, part)| part.mentions(leaf))
            }
            Self::Power(parts) => parts.iter().any(|part| part.mentions(leaf)),
            _ => leaf(self),
        }
    }
}

/// A polynomial or an equation, perhaps with parameters.
#[derive(Clone, Debug)]
pub struct Formula {
    pub(super) left: Expression,
    pub(super) right: Option<Expression>,
}

impl Formula {
    pub fn parse(text: &str, parameters: &[String]) -> Result<Self> {
        let mut parser = Parser {
            tokens: tokenize(text, parameters)?.into_iter().peekable(),
            depth: 0,
        };
        let left = parser.sum()?;
        let right = if parser.takes('=') {
            Some(parser.sum()?)
        } else {
            None
        };
        match parser.tokens.next() {
            None => Ok(Self { left, right }),
            Some(Token::Close(c)) => Err(Error::input(format!("{c:?} closes no bracket"))),
            Some(_) => Err(Error::input("more than one \"=\"")),
        }
    }

    pub fn uses_parameter(&self, index: usize) -> bool {
        let is_it = |leaf: &Expression| matches!(leaf, Expression::Parameter(i) if *i == index);
        self.right
            .iter()
            .chain([&self.left])
            .any(|side| side.mentions(&is_it))
    }
}

struct Parser {
    tokens: Peekable<std::vec::IntoIter<Token>>,
    depth: usize,
}

impl Parser {
    fn takes(&mut self, sign: char) -> bool {
        self.tokens.next_if_eq(&Token::Sign(sign)).is_some()
    }

    /// Reads any run of + and −, and says whether it negates.
    fn signs(&mut self) -> bool {
        let mut negative = false;
        while let Some(sign) = self
            .tokens
            .next_if(|token| matches!(token, Token::Sign('+' | '-')))
        {
            negative ^= sign == Token::Sign('-');
        }
        negative
    }

    fn sum(&mut self) -> Result<Expression> {
        let mut terms = vec![(self.signs(), self.product()?)];
        while matches!(self.tokens.peek(), Some(Token::Sign('+' | '-'))) {
            terms.push((self.signs(), self.product()?));
        }
        Ok(Expression::Sum(terms))
    }

    fn product(&mut self) -> Result<Expression> {
        let mut factors = vec![(false, self.power()?)];
        loop {
            let is_double = self.tokens.next_if_eq(&Token::DoubleSlash).is_some();
            // In Julia // binds more tightly than /, and elsewhere it does not.
            if is_double && factors.last().is_some_and(|last| last.0) {
                return Err(Error::input(
                    "\"//\" after another division is ambiguous: add brackets",
                ));
            }
            let divides = is_double || self.takes('/');
            if divides || self.takes('*') {
                factors.push((divides, self.signed_power()?));
                continue;
            }
            match self.tokens.peek() {
                None | Some(Token::Sign(_) | Token::Close(_)) => break,
                Some(Token::Number(_)) => {
                    return Err(Error::input(
                        "a number follows a term with no sign between: write *, ^ or +",
                    ));
                }
                Some(_) => {}
            }
            let factor = self.power()?;
            // 1/2 x has one reading as a polynomial, but 1/2 a has two.
            let is_variable = |leaf: &Expression| matches!(leaf, Expression::Variable(_));
            if factors.last().is_some_and(|last| last.0) && !factor.mentions(&is_variable) {
                return Err(Error::input(
                    "a product after \"/\" is ambiguous: add brackets or *",
                ));
            }
            factors.push((false, factor));
        }
        Ok(if factors.len() == 1 {
            factors.remove(0).1
        } else {
            Expression::Product(factors)
        })
    }

    fn signed_power(&mut self) -> Result<Expression> {
        if self.signs() {
            Ok(Expression::Sum(vec![(true, self.power()?)]))
        } else {
            self.power()
        }
    }

    fn power(&mut self) -> Result<Expression> {
        let base = self.atom()?;
        if !self.takes('^') {
            return Ok(base);
        }
        Ok(Expression::Power(Box::new([
            base,
            self.nested(Self::signed_power)?,
        ])))
    }

    fn nested(&mut self, read: fn(&mut Self) -> Result<Expression>) -> Result<Expression> {
        if self.depth == limit::NESTING {
            return Err(Error::input(format!(
                "brackets and powers nest deeper than the limit of {}",
                limit::NESTING
            )));
        }
        self.depth += 1;
        let expression = read(self);
        self.depth -= 1;
        expression
    }

    /// Without braces, LaTeX takes one digit where a reader might take the whole number.
    fn braced(&mut self) -> Result<Expression> {
        match self.tokens.peek() {
            Some(Token::Open('}')) => self.atom(),
            _ => Err(Error::input(
                "\\frac is ambiguous without braces: write \\frac{1}{2}",
            )),
        }
    }

    fn atom(&mut self) -> Result<Expression> {
        match self.tokens.next() {
            Some(Token::Number(n)) => Ok(Expression::Number(n)),
            Some(Token::Variable(i)) => Ok(Expression::Variable(i)),
            Some(Token::Parameter(i)) => Ok(Expression::Parameter(i)),
            Some(Token::Fraction) => Ok(Expression::Product(vec![
                (false, self.braced()?),
                (true, self.braced()?),
            ])),
            Some(Token::Open(close)) => {
                let inside = self.nested(Self::sum)?;
                let closed = self.tokens.next() == Some(Token::Close(close));
                if closed {
                    Ok(inside)
                } else {
                    Err(Error::input(format!("a closing {close:?} is missing")))
                }
            }
            Some(Token::Sign(c) | Token::Close(c)) => {
                Err(Error::input(format!("a term is missing before {c:?}")))
            }
            Some(Token::DoubleSlash) => Err(Error::input("a term is missing before \"//\"")),
            None => Err(Error::input("a term is missing at the end")),
        }
    }
}
