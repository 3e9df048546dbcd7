//! Takes the annotated item apart.
//!
//! Only the outline is read. Bodies pass through as they came, so that half-typed code keeps its
//! editor support, and `syn`'s full grammar need not be compiled.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Error, Result};

pub(crate) struct Item {
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) name: Ident,
    /// Everything between the attributes and the body.
    pub(crate) head: TokenStream,
    pub(crate) body: Group,
    pub(crate) form: Form,
}

pub(crate) enum Form {
    Module,
    Function { asyncness: Option<Ident>, parameters: Group },
}

pub(crate) struct Attribute {
    tokens: [TokenTree; 2],
    pub(crate) role: Role,
    pub(crate) span: Span,
}

/// What an attribute on a function means for the tests made from it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// `#[test]`: dropped, since each case gets its own.
    Test,
    /// `#[tokio::test]` and the like: wraps each call.
    Harness,
    /// `#[ignore]`: moves to each test.
    Ignore,
    /// `#[should_panic]`: moves to each test.
    ShouldPanic,
    /// Stays on the function.
    Other,
}

impl Item {
    pub(crate) fn parse(input: TokenStream) -> Result<Self> {
        let tokens: Vec<TokenTree> = input.into_iter().flat_map(unwrap_fragment).collect();
        let mut rest = tokens.as_slice();
        let mut attributes = Vec::new();
        while let [pound @ TokenTree::Punct(_), TokenTree::Group(content), tail @ ..] = rest {
            attributes.push((pound, content));
            rest = tail;
        }
        let keyword = |word: &str| {
            rest.iter().position(|token| matches!(token, TokenTree::Ident(ident) if ident == word))
        };
        let misplaced =
            || Error::new(Span::call_site(), "`#[spec_tests]` goes on a module or a function");
        let at = keyword("mod").or_else(|| keyword("fn")).ok_or_else(misplaced)?;
        let Some(TokenTree::Ident(name)) = rest.get(at + 1) else { return Err(misplaced()) };
        let [head @ .., TokenTree::Group(body)] = rest else {
            return Err(Error::new(
                name.span(),
                format!("`{name}` needs its body here, in braces"),
            ));
        };
        let form = match &head[at + 2..] {
            [] => Form::Module,
            [TokenTree::Group(parameters), ..] => Form::Function {
                asyncness: keyword("async").map(|at| Ident::new("async", rest[at].span())),
                parameters: parameters.clone(),
            },
            [other, ..] => {
                return Err(Error::new(
                    other.span(),
                    "the function cannot be generic; name the case's type",
                ));
            }
        };
        let attributes = attributes.into_iter().map(|(pound, content)| Attribute {
            tokens: [pound.clone(), content.clone().into()],
            role: role(content, &form),
            span: content.span(),
        });
        Ok(Self {
            attributes: attributes.collect(),
            name: name.clone(),
            head: head.iter().cloned().collect(),
            body: body.clone(),
            form,
        })
    }

    pub(crate) fn attributes(&self, role: Role) -> impl Iterator<Item = &Attribute> {
        self.attributes.iter().filter(move |attribute| attribute.role == role)
    }

    pub(crate) fn has(&self, role: Role) -> bool {
        self.attributes(role).next().is_some()
    }

    pub(crate) fn is_module(&self) -> bool {
        matches!(self.form, Form::Module)
    }

    /// Refuses a function that cannot be called with a case.
    pub(crate) fn validate(&self) -> Result<()> {
        let Form::Function { asyncness, parameters } = &self.form else { return Ok(()) };
        if count_parameters(parameters) != 1 {
            let message =
                "the function takes one argument: `case: Case`, or any `DeserializeOwned` type";
            return Err(Error::new(parameters.span(), message));
        }
        match asyncness {
            Some(token) if !self.has(Role::Harness) => Err(Error::new(
                token.span(),
                "an `async` function needs a runtime; add its attribute, such as `#[tokio::test]`, below `#[spec_tests]`",
            )),
            _ => Ok(()),
        }
    }
}

impl ToTokens for Attribute {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.tokens.clone());
    }
}

/// Opens the invisible group that `macro_rules!` puts around a fragment.
fn unwrap_fragment(token: TokenTree) -> TokenStream {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => group.stream(),
        token => token.into(),
    }
}

fn role(attribute: &Group, form: &Form) -> Role {
    let Form::Function { asyncness, .. } = form else { return Role::Other };
    let tokens =
        attribute.stream().into_iter().flat_map(unwrap_fragment).map(|token| token.to_string());
    let path: String =
        tokens.take_while(|token| !token.starts_with(['=', '(', '[', '{'])).collect();
    let is_built_in = path == "test" || path.contains("prelude::");
    match path.rsplit(':').next() {
        // On an `async fn`, a bare `#[test]` can only be a runtime's, imported under that name.
        Some("test") if is_built_in && asyncness.is_none() => Role::Test,
        Some("test" | "main") => Role::Harness,
        Some("ignore") => Role::Ignore,
        Some("should_panic") => Role::ShouldPanic,
        _ => Role::Other,
    }
}

/// Each parameter has exactly one `:` that is not half of a `::`.
fn count_parameters(parameters: &Group) -> usize {
    let marks: String = parameters
        .stream()
        .into_iter()
        .map(|token| match token {
            TokenTree::Punct(punct) => punct.as_char(),
            _ => ' ',
        })
        .collect();
    marks.replace("::", "").matches(':').count()
}
