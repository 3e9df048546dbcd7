//! JSONPath's filter expressions (RFC 9535), without functions or comparison by order.

use spec_core::Number;

use super::error::QueryError;
use super::scanner::{Child, Scanner};
use crate::read::{self, Syntax};
use crate::{Kind, Node};

/// The most parentheses and negations that may enclose a test.
const MAX_NESTING: usize = 32;

/// An expression such as `@.level == 'optional' && !@.required`.
#[derive(Clone, Debug)]
pub struct Filter(Expression);

#[derive(Clone, Debug)]
enum Expression {
    Exists(Vec<Child>),
    /// A value that is not there equals no literal.
    Equals(Vec<Child>, Kind),
    Not(Box<Expression>),
    All(Vec<Expression>),
    Any(Vec<Expression>),
}

impl Filter {
    /// Reads a filter, or says what is wrong with it.
    pub fn new(text: &str) -> Result<Self, QueryError> {
        let example = "a filter is written like `@.level == 'optional'`";
        let mut scanner = Scanner { text, rest: text, example };
        scanner.eat("?");
        let filter = Self::scan(&mut scanner)?;
        if scanner.rest.trim().is_empty() {
            Ok(filter)
        } else {
            Err(scanner.expected("`==`, `!=`, `&&`, `||` or the end"))
        }
    }

    pub(super) fn scan(scanner: &mut Scanner<'_>) -> Result<Self, QueryError> {
        alternatives(scanner, 0).map(Self)
    }

    /// Whether it holds when `@` is `node`.
    pub fn holds(&self, node: &Node) -> bool {
        self.0.holds(node)
    }
}

impl Expression {
    fn holds(&self, node: &Node) -> bool {
        let at = |path: &[Child]| path.iter().try_fold(node, |node, child| child.of(node));
        match self {
            Self::Exists(path) => at(path).is_some(),
            Self::Equals(path, literal) => {
                at(path).is_some_and(|found| is_literal(&found.kind, literal))
            }
            Self::Not(inner) => !inner.holds(node),
            Self::All(all) => all.iter().all(|inner| inner.holds(node)),
            Self::Any(any) => any.iter().any(|inner| inner.holds(node)),
        }
    }
}

fn is_literal(found: &Kind, literal: &Kind) -> bool {
    match (found, literal) {
        (Kind::Null, Kind::Null) => true,
        (Kind::Bool(a), Kind::Bool(b)) => a == b,
        (Kind::String(a), Kind::String(b)) => a == b,
        (Kind::Number { json: a, .. }, Kind::Number { json: b, .. }) => {
            a == b || Number::parse(a).is_some_and(|a| Some(a) == Number::parse(b))
        }
        _ => false,
    }
}

fn alternatives(scanner: &mut Scanner<'_>, depth: usize) -> Result<Expression, QueryError> {
    let mut any = Vec::new();
    while any.is_empty() || scanner.eat("||") {
        let mut all = Vec::new();
        while all.is_empty() || scanner.eat("&&") {
            all.push(term(scanner, depth, true)?);
        }
        any.push(Expression::All(all));
    }
    Ok(Expression::Any(any))
}

fn term(
    scanner: &mut Scanner<'_>,
    depth: usize,
    may_compare: bool,
) -> Result<Expression, QueryError> {
    if depth > MAX_NESTING {
        return Err(QueryError::TooDeep { limit: MAX_NESTING });
    }
    if scanner.eat("!") {
        return Ok(Expression::Not(Box::new(term(scanner, depth + 1, false)?)));
    }
    if scanner.eat("(") {
        let inner = alternatives(scanner, depth + 1)?;
        return scanner.expect(")", "`)`").map(|()| inner);
    }
    scanner.expect("@", "`@`")?;
    let mut path = Vec::new();
    loop {
        if scanner.eat(".") {
            path.push(scanner.bare_name()?);
        } else if scanner.eat("[") {
            path.push(scanner.name_or_index()?);
            scanner.expect("]", "`]`")?;
        } else {
            break;
        }
    }
    match ["==", "!="].into_iter().find(|operator| scanner.eat(operator)) {
        None => Ok(Expression::Exists(path)),
        Some(_) if !may_compare => Err(QueryError::NegatedComparison),
        Some("==") => Ok(Expression::Equals(path, literal(scanner)?)),
        Some(_) => Ok(Expression::Not(Box::new(Expression::Equals(path, literal(scanner)?)))),
    }
}

fn literal(scanner: &mut Scanner<'_>) -> Result<Kind, QueryError> {
    scanner.rest = scanner.rest.trim_start();
    let literal = match scanner.rest.chars().next() {
        Some(quote @ ('\'' | '"')) => scanner.quoted(quote).map(Kind::String),
        _ => {
            let rest = scanner
                .rest
                .trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "+-.".contains(c));
            let word =
                read::text(&scanner.rest[..scanner.rest.len() - rest.len()], Syntax::Json).ok();
            word.inspect(|_| scanner.rest = rest).map(|word| word.kind)
        }
    };
    literal.ok_or_else(|| scanner.expected("a quoted string, a number, `true`, `false` or `null`"))
}
