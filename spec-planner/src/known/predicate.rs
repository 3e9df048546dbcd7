//! The `cfg` predicate of an entry's `when`.

use std::fmt;

use crate::names::is_keyword;

/// The most of `all`, `any` and `not` that may enclose an option.
const MAX_NESTING: usize = 32;
const EXAMPLE: &str = r#"write a `cfg` predicate, such as `all(unix, feature = "x")`"#;

spec_core::error_enum! {
    /// Why a text is not a predicate.
    pub enum PredicateError {
        Expected { wanted: &'static str, found: String } => "`when` has {found} in the place of {wanted}; {EXAMPLE}";
        TooDeep => "`when` passes the limit of {MAX_NESTING} levels of nesting; flatten it";
        NotTakesOne => "`not` takes one predicate; join several with `any` or `all`";
    }
}

/// A predicate in one spelling. It has nothing but names, plain strings and the punctuation between
/// them, so it can be written into Rust source.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Predicate(String);

impl Predicate {
    /// Reads a predicate, or says what is wrong with it.
    pub fn new(text: &str) -> Result<Self, PredicateError> {
        let mut rest = text;
        let spelt = read(&mut rest, 0)?;
        if rest.trim().is_empty() { Ok(Self(spelt)) } else { Err(expected("the end", rest)) }
    }
}

impl fmt::Display for Predicate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

fn expected(wanted: &'static str, rest: &str) -> PredicateError {
    let found =
        rest.trim_start().chars().next().map_or("the end".to_owned(), |next| format!("{next:?}"));
    PredicateError::Expected { wanted, found }
}

fn eat(rest: &mut &str, token: char) -> bool {
    rest.trim_start().strip_prefix(token).map(|tail| *rest = tail).is_some()
}

fn read(rest: &mut &str, depth: usize) -> Result<String, PredicateError> {
    if depth > MAX_NESTING {
        return Err(PredicateError::TooDeep);
    }
    let start = rest.trim_start();
    *rest = start.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    match &start[..start.len() - rest.len()] {
        // Older compilers lack these two.
        "true" => Ok("all()".to_owned()),
        "false" => Ok("any()".to_owned()),
        name if name.starts_with(|c: char| c.is_ascii_digit())
            || matches!(name, "" | "_" | "Self")
            || is_keyword(name) =>
        {
            Err(expected("a name", start))
        }
        name @ ("all" | "any" | "not") => {
            if !eat(rest, '(') {
                return Err(expected("`(`", rest));
            }
            let mut operands = Vec::new();
            while !eat(rest, ')') {
                operands.push(read(rest, depth + 1)?);
                if !eat(rest, ',') && !rest.trim_start().starts_with(')') {
                    return Err(expected("`,` or `)`", rest));
                }
            }
            match name == "not" && operands.len() != 1 {
                true => Err(PredicateError::NotTakesOne),
                false => Ok(format!("{name}({})", operands.join(", "))),
            }
        }
        name if eat(rest, '=') => {
            let quoted =
                rest.trim_start().strip_prefix('"').and_then(|inside| inside.split_once('"'));
            let is_plain =
                |value: &str| !value.contains('\\') && spec_core::one_line(value) == value;
            let (value, tail) = quoted
                .filter(|(value, _)| is_plain(value))
                .ok_or_else(|| expected("a value in double quotes, with no escapes", rest))?;
            *rest = tail;
            Ok(format!("{name} = \"{value}\""))
        }
        name => Ok(name.to_owned()),
    }
}
