//! From tokens to a tree, by recursive descent. A family parses its formulas once, and evaluates
//! them for each member. Each rule is one method of the parser:
//!
//! ```text
//! formula      = sum ["=" sum]
//! sum          = signs product {("+" | "-") signs product}
//! product      = power {("*" | "/" | "//") signed_power | power}
//! signed_power = signs power
//! power        = atom ["^" signed_power]
//! atom         = number | variable | parameter | "(" sum ")" | "\frac" braced braced
//! signs        = {"+" | "-"}
//! ```

use super::limit;
use super::tokens::{Token, tokenize};
use crate::error::{Error, Result};
use rug::Integer;
use std::iter::Peekable;

#[derive(Clone, Debug)]
pub enum Expression {
    Number(Integer),
    /// By its index among x, y, z, w.
    Variable(usize),
    /// By its index among the parameters.
    Parameter(usize),
    Sum(Vec<Term>),
    /// There is always a first operand, and it does not divide.
    Product(Vec<Operand>),
    Power {
        base: Box<Expression>,
        exponent: Box<Expression>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sign {
    Plus,
    Minus,
}

/// One term of a sum.
#[derive(Clone, Debug)]
pub struct Term {
    pub sign: Sign,
    pub expression: Expression,
}

/// One operand of a product.
#[derive(Clone, Debug)]
pub enum Operand {
    Times(Expression),
    DividedBy(Expression),
}

impl Operand {
    pub fn expression(&self) -> &Expression {
        match self {
            Self::Times(expression) | Self::DividedBy(expression) => expression,
        }
    }
}

impl Expression {
    /// Whether some number, variable or parameter in it passes the test.
    fn has_leaf(&self, test: &impl Fn(&Self) -> bool) -> bool {
        match self {
            Self::Sum(terms) => terms.iter().any(|term| term.expression.has_leaf(test)),
            Self::Product(operands) => operands.iter().any(|x| x.expression().has_leaf(test)),
            Self::Power { base, exponent } => base.has_leaf(test) || exponent.has_leaf(test),
            Self::Number(_) | Self::Variable(_) | Self::Parameter(_) => test(self),
        }
    }

    fn has_parameter_in_exponent(&self) -> bool {
        match self {
            Self::Sum(terms) => terms
                .iter()
                .any(|term| term.expression.has_parameter_in_exponent()),
            Self::Product(operands) => operands
                .iter()
                .any(|x| x.expression().has_parameter_in_exponent()),
            Self::Power { base, exponent } => {
                base.has_parameter_in_exponent()
                    || exponent.has_leaf(&|leaf| matches!(leaf, Self::Parameter(_)))
            }
            Self::Number(_) | Self::Variable(_) | Self::Parameter(_) => false,
        }
    }

    fn uses_a_variable(&self) -> bool {
        self.has_leaf(&|leaf| matches!(leaf, Self::Variable(_)))
    }

    fn uses_parameter(&self, index: usize) -> bool {
        self.has_leaf(&|leaf| matches!(leaf, Self::Parameter(i) if *i == index))
    }
}

/// A polynomial or an equation, perhaps with parameters.
#[derive(Clone, Debug)]
pub struct Formula {
    pub(super) left: Expression,
    /// None where there is no "=".
    pub(super) right: Option<Expression>,
}

impl Formula {
    fn sides(&self) -> impl Iterator<Item = &Expression> {
        std::iter::once(&self.left).chain(&self.right)
    }

    pub(super) fn has_parameter_in_exponent(&self) -> bool {
        self.sides().any(Expression::has_parameter_in_exponent)
    }

    pub(super) fn uses_variable(&self, index: usize) -> bool {
        self.sides().any(|side| {
            side.has_leaf(&|leaf| matches!(leaf, Expression::Variable(i) if *i == index))
        })
    }

    pub fn parse(text: &str, parameters: &[String]) -> Result<Self> {
        let mut parser = Parser {
            tokens: tokenize(text, parameters)?.into_iter().peekable(),
            depth: 0,
        };
        parser.formula()
    }

    pub fn uses_parameter(&self, index: usize) -> bool {
        let uses_it = |side: &Expression| side.uses_parameter(index);
        uses_it(&self.left) || self.right.as_ref().is_some_and(uses_it)
    }
}

struct Parser {
    tokens: Peekable<std::vec::IntoIter<Token>>,
    /// The brackets and exponents that are open.
    depth: usize,
}

impl Parser {
    /// Takes the next token if it is this one.
    fn accept(&mut self, token: Token) -> bool {
        self.tokens.next_if_eq(&token).is_some()
    }

    fn formula(&mut self) -> Result<Formula> {
        let left = self.sum()?;
        let right = if self.accept(Token::Operator('=')) {
            Some(self.sum()?)
        } else {
            None
        };
        match self.tokens.next() {
            None => Ok(Formula { left, right }),
            Some(Token::Close(c)) => Err(Error::input(format!("{c:?} closes no bracket"))),
            Some(_) => Err(Error::input("more than one \"=\"")),
        }
    }

    /// The product of any run of + and −.
    fn signs(&mut self) -> Sign {
        let mut is_negative = false;
        loop {
            if self.accept(Token::Operator('-')) {
                is_negative = !is_negative;
            } else if !self.accept(Token::Operator('+')) {
                return if is_negative { Sign::Minus } else { Sign::Plus };
            }
        }
    }

    fn sum(&mut self) -> Result<Expression> {
        let mut terms = Vec::new();
        loop {
            let sign = self.signs();
            let expression = self.product()?;
            terms.push(Term { sign, expression });
            if !matches!(self.tokens.peek(), Some(Token::Operator('+' | '-'))) {
                return Ok(Expression::Sum(terms));
            }
        }
    }

    fn product(&mut self) -> Result<Expression> {
        let first = self.power()?;
        let mut operands = Vec::new();
        while let Some(operand) = self.next_operand(operands.last())? {
            operands.push(operand);
        }
        if operands.is_empty() {
            return Ok(first);
        }
        operands.insert(0, Operand::Times(first));
        Ok(Expression::Product(operands))
    }

    /// A further operand of a product, or None at its end.
    fn next_operand(&mut self, previous: Option<&Operand>) -> Result<Option<Operand>> {
        let follows_division = matches!(previous, Some(Operand::DividedBy(_)));
        if self.accept(Token::DoubleSlash) {
            // In Julia // binds more tightly than /, and elsewhere it does not.
            if follows_division {
                return Err(Error::input(
                    "\"//\" after another division is ambiguous: add brackets",
                ));
            }
            return Ok(Some(Operand::DividedBy(self.signed_power()?)));
        }
        if self.accept(Token::Operator('/')) {
            return Ok(Some(Operand::DividedBy(self.signed_power()?)));
        }
        if self.accept(Token::Operator('*')) {
            return Ok(Some(Operand::Times(self.signed_power()?)));
        }
        match self.tokens.peek() {
            None | Some(Token::Operator(_) | Token::Close(_)) => Ok(None),
            Some(Token::Number(_)) => Err(Error::input(
                "a number follows a term with no sign between: write *, ^ or +",
            )),
            // A product with no sign, as in 2x.
            Some(_) => {
                let factor = self.power()?;
                // 1/2 x has one reading as a polynomial, but 1/2 a has two.
                if follows_division && !factor.uses_a_variable() {
                    return Err(Error::input(
                        "a product after \"/\" is ambiguous: add brackets or *",
                    ));
                }
                Ok(Some(Operand::Times(factor)))
            }
        }
    }

    fn signed_power(&mut self) -> Result<Expression> {
        let sign = self.signs();
        let expression = self.power()?;
        Ok(match sign {
            Sign::Plus => expression,
            Sign::Minus => Expression::Sum(vec![Term { sign, expression }]),
        })
    }

    fn power(&mut self) -> Result<Expression> {
        let base = self.atom()?;
        if !self.accept(Token::Operator('^')) {
            return Ok(base);
        }
        let exponent = self.nested(Self::signed_power)?;
        Ok(Expression::Power {
            base: Box::new(base),
            exponent: Box::new(exponent),
        })
    }

    fn atom(&mut self) -> Result<Expression> {
        match self.tokens.next() {
            Some(Token::Number(n)) => Ok(Expression::Number(n)),
            Some(Token::Variable(i)) => Ok(Expression::Variable(i)),
            Some(Token::Parameter(i)) => Ok(Expression::Parameter(i)),
            Some(Token::Fraction) => {
                let numerator = Operand::Times(self.braced()?);
                let denominator = Operand::DividedBy(self.braced()?);
                Ok(Expression::Product(vec![numerator, denominator]))
            }
            Some(Token::Open { close }) => {
                let inside = self.nested(Self::sum)?;
                if !self.accept(Token::Close(close)) {
                    return Err(Error::input(format!("a closing {close:?} is missing")));
                }
                Ok(inside)
            }
            Some(Token::Operator(c) | Token::Close(c)) => {
                Err(Error::input(format!("a term is missing before {c:?}")))
            }
            Some(Token::DoubleSlash) => Err(Error::input("a term is missing before \"//\"")),
            None => Err(Error::input("a term is missing at the end")),
        }
    }

    /// Without braces, LaTeX takes one digit where a reader might take the whole number.
    fn braced(&mut self) -> Result<Expression> {
        match self.tokens.peek() {
            Some(Token::Open { close: '}' }) => self.atom(),
            _ => Err(Error::input(
                "\\frac is ambiguous without braces: write \\frac{1}{2}",
            )),
        }
    }

    /// Applies a rule one level deeper. All recursion comes through here, which bounds the stack.
    fn nested(&mut self, rule: fn(&mut Self) -> Result<Expression>) -> Result<Expression> {
        if self.depth == limit::NESTING {
            return Err(Error::input(format!(
                "brackets and powers nest deeper than the limit of {}",
                limit::NESTING
            )));
        }
        self.depth += 1;
        let expression = rule(self);
        self.depth -= 1;
        expression
    }
}
