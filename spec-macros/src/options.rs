//! The parts that the options of both attributes are parsed with.

use std::time::Duration;

use proc_macro2::{Span, TokenStream, TokenTree};
use spec_core::suggest;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Error, Ident, LitStr, Result, Token};

pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);

/// Whether an option may be given more than once.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Occurs {
    Once,
    /// The option's lists are joined.
    Repeatedly,
}

/// A value, with the user's token for it.
pub(crate) struct Spanned<T> {
    pub(crate) value: T,
    pub(crate) span: Span,
}

/// Parses one option, and answers any slip with how it is written.
pub(crate) struct Usage<'a> {
    pub(crate) option: Span,
    pub(crate) example: &'a str,
}

impl<'a> Usage<'a> {
    /// Reads the name of the next option, which must be one of `options`: a name, an example of its
    /// use, and how often it may be among those `given`.
    pub(crate) fn of_next(
        input: ParseStream<'_>,
        options: &[(&str, &'a str, Occurs)],
        given: &[Ident],
    ) -> Result<(Ident, Self)> {
        let choices = |name: &str| {
            suggest::choices(name, &Vec::from_iter(options.iter().map(|(name, ..)| *name)))
        };
        let option = Ident::parse_any(input).map_err(|error| {
            Error::new(error.span(), format!("expected an option; {}", choices("")))
        })?;
        let (name, span) = (option.to_string(), option.span());
        match options.iter().find(|(known, ..)| *known == name) {
            None => Err(Error::new(span, format!("unknown option `{name}`; {}", choices(&name)))),
            Some((_, _, Occurs::Once)) if given.contains(&option) => {
                Err(Error::new(span, format!("`{name}` is given twice; remove one")))
            }
            Some((_, example, _)) => Ok((option, Self { option: span, example })),
        }
    }

    pub(crate) fn error(&self, span: Span) -> Error {
        Error::new(span, format!("this option is written `{}`", self.example))
    }

    pub(crate) fn parse<T: Parse>(&self, input: ParseStream<'_>) -> Result<T> {
        let at_end = input.is_empty() || input.peek(Token![,]);
        input.parse().map_err(|error| self.error(if at_end { self.option } else { error.span() }))
    }

    pub(crate) fn value(&self, input: ParseStream<'_>) -> Result<LitStr> {
        self.parse::<Token![=]>(input)?;
        self.parse(input)
    }

    pub(crate) fn path(&self, input: ParseStream<'_>) -> Result<TokenStream> {
        self.parse::<Token![=]>(input)?;
        let mut path = TokenStream::new();
        while input.peek(Token![:]) || input.peek(Ident::peek_any) {
            path.extend([input.parse::<TokenTree>()?]);
        }
        if path.is_empty() { Err(self.error(self.option)) } else { Ok(path) }
    }

    pub(crate) fn list<T>(
        &self,
        input: ParseStream<'_>,
        element: impl Fn(ParseStream<'_>) -> Result<T>,
    ) -> Result<Vec<T>> {
        if !input.peek(syn::token::Paren) {
            return Err(self.error(self.option));
        }
        let content;
        syn::parenthesized!(content in input);
        let mut elements = vec![element(&content)?];
        while !content.is_empty() {
            self.parse::<Token![,]>(&content)?;
            if !content.is_empty() {
                elements.push(element(&content)?);
            }
        }
        Ok(elements)
    }
}

/// Parses the text of `literal` with `read`. An error points at the literal.
pub(crate) fn spanned<T, E: std::fmt::Display>(
    literal: &LitStr,
    read: fn(&str) -> std::result::Result<T, E>,
) -> Result<Spanned<T>> {
    let span = literal.span();
    read(&literal.value())
        .map(|value| Spanned { value, span })
        .map_err(|message| Error::new(span, message))
}

/// The error for a `subject` that needs a `feature` which is off.
pub(crate) fn lacks_feature(span: Span, subject: &str, feature: &str) -> Error {
    Error::new(
        span,
        format!(
            "{subject} is behind a feature; add `features = [\"{feature}\"]` to the spec-runtime dependency"
        ),
    )
}
