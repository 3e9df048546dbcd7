//! Takes the annotated item apart.
//!
//! Only the outline is read. Bodies pass through as they came, so that half-typed code keeps its
//! editor support, and `syn`'s full grammar need not be compiled.

use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};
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
    Function(Signature),
}

pub(crate) struct Signature {
    pub(crate) asyncness: Option<Ident>,
    pub(crate) parameters: Group,
    /// The arrow and the type after it, if there is one.
    pub(crate) output: TokenStream,
}

impl Signature {
    /// The one parameter, without any comma after it.
    fn parameter(&self) -> TokenStream {
        let mut tokens: Vec<_> = self.parameters.stream().into_iter().collect();
        if matches!(tokens.last(), Some(TokenTree::Punct(last)) if last.as_char() == ',') {
            tokens.pop();
        }
        tokens.into_iter().collect()
    }

    /// Whether `tokens` use a name that the parameter binds.
    fn is_mentioned_in(&self, tokens: TokenStream) -> bool {
        let is_colon =
            |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ':');
        let bound = names(
            self.parameters.stream().into_iter().take_while(|token| !is_colon(token)).collect(),
        );
        names(tokens).iter().any(|name| name != "_" && bound.contains(name))
    }
}

fn names(tokens: TokenStream) -> Vec<String> {
    let of = |token| match token {
        TokenTree::Ident(name) => vec![name.to_string()],
        TokenTree::Group(group) => names(group.stream()),
        _ => Vec::new(),
    };
    tokens.into_iter().flat_map(of).collect()
}

/// The compiler's own attributes that can be on a function.
#[rustfmt::skip]
const BUILT_IN: [&str; 20] = [
    "allow", "cfg", "cfg_attr", "cold", "coverage", "deny", "deprecated", "doc", "expect", "export_name",
    "forbid", "inline", "link_section", "must_use", "no_mangle", "optimize", "target_feature",
    "track_caller", "unsafe", "warn",
];

pub(crate) struct Attribute {
    tokens: [TokenTree; 2],
    pub(crate) role: Role,
    pub(crate) span: Span,
}

/// What an attribute on a function means for the tests made from it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// The built-in `#[test]`, by its full path: dropped, since each case gets its own.
    Test,
    /// `#[tokio::test]` and the like: wraps each call.
    Harness,
    /// `#[ignore]`: moves to each test.
    Ignore,
    /// `#[should_panic]`: moves to each test.
    ShouldPanic,
    /// Any other macro, such as `#[serial]`: it is given the body, as on a plain test.
    Rewriter,
    /// A second `#[spec_tests]`, which is an error.
    Repeat,
    /// Says that a known file's `when` holds. It is dropped.
    WhenMark,
    /// Stays on the item.
    Inert,
}

impl Item {
    /// Takes `input` apart. `placement` is the error for an item of another kind.
    pub(crate) fn parse(input: TokenStream, placement: &str) -> Result<Self> {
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
        let misplaced = || Error::new(Span::call_site(), placement);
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
            [TokenTree::Group(parameters), output @ ..] => Form::Function(Signature {
                asyncness: keyword("async").map(|at| Ident::new("async", rest[at].span())),
                parameters: parameters.clone(),
                output: output.iter().cloned().collect(),
            }),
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

    /// The function's body, which first binds its parameter to `argument`.
    pub(crate) fn body_with_argument(
        &self,
        signature: &Signature,
        argument: &TokenStream,
    ) -> TokenStream {
        let tokens = Vec::from_iter(self.body.stream());
        let is_inner_attribute = |tokens: &&[TokenTree]| {
            matches!(tokens, [TokenTree::Punct(pound), TokenTree::Punct(bang), TokenTree::Group(_)]
                if (pound.as_char(), bang.as_char()) == ('#', '!'))
        };
        // An inner attribute, such as `#![allow(unused)]`, must stay first.
        let (attributes, statements) =
            tokens.split_at(tokens.chunks(3).take_while(is_inner_attribute).count() * 3);
        let parameter = signature.parameter();
        quote_spanned!(self.body.span()=> { #(#attributes)* let #parameter = #argument; #(#statements)* })
    }

    /// The item's name, without any `r#`.
    pub(crate) fn plain_name(&self) -> String {
        self.name.to_string().trim_start_matches("r#").to_owned()
    }

    pub(crate) fn is_module(&self) -> bool {
        matches!(self.form, Form::Module)
    }

    /// Refuses a function that `attribute` cannot call with its one `argument`.
    pub(crate) fn validate(&self, attribute: &str, argument: &str) -> Result<()> {
        if let Some(second) = self.attributes(Role::Repeat).next() {
            let remedy = if attribute == "spec_tests" {
                "join the patterns, as in \"{a,b}/*.yml\", or give each its own item"
            } else {
                "remove one"
            };
            let message = format!("an item can have only one `#[{attribute}]`; {remedy}");
            return Err(Error::new(second.span, message));
        }
        let Form::Function(Signature { asyncness, parameters, .. }) = &self.form else {
            return Ok(());
        };
        if count_parameters(parameters) != 1 {
            let message = format!("the function takes one argument: {argument}");
            return Err(Error::new(parameters.span(), message));
        }
        match asyncness {
            Some(token) if !self.has(Role::Harness) && !self.has(Role::Rewriter) => {
                Err(Error::new(
                    token.span(),
                    format!(
                        "an `async` function needs a runtime; add its attribute, such as `#[tokio::test]`, below `#[{attribute}]`"
                    ),
                ))
            }
            _ => Ok(()),
        }
    }
}

impl Attribute {
    /// The first literal in it, such as the text of `#[should_panic(expected = "text")]`.
    pub(crate) fn literal(&self) -> Option<Literal> {
        fn first_in(token: TokenTree) -> Option<Literal> {
            match token {
                TokenTree::Literal(literal) => Some(literal),
                TokenTree::Group(group) => group.stream().into_iter().find_map(first_in),
                _ => None,
            }
        }
        first_in(self.tokens[1].clone())
    }

    /// The tokens in the parentheses after the attribute's name.
    pub(crate) fn arguments(&self) -> Option<TokenStream> {
        let TokenTree::Group(content) = &self.tokens[1] else { return None };
        match content.stream().into_iter().last()? {
            TokenTree::Group(arguments) => Some(arguments.stream()),
            _ => None,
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
    let tokens =
        attribute.stream().into_iter().flat_map(unwrap_fragment).map(|token| token.to_string());
    let path: String =
        tokens.take_while(|token| !token.starts_with(['=', '(', '[', '{'])).collect();
    let (tool, last) =
        (path.split(':').next().unwrap_or_default(), path.rsplit(':').next().unwrap_or_default());
    let signature = match (form, last) {
        (_, "spec_tests" | "server_test") => return Role::Repeat,
        (_, "spec_tests_when") => return Role::WhenMark,
        (_, "ignore") => return Role::Ignore,
        (Form::Module, _) => return Role::Inert,
        (Form::Function(signature), _) => signature,
    };
    match last {
        "test" if path.contains("prelude::") && signature.asyncness.is_none() => Role::Test,
        // A bare `#[test]` may be another crate's, imported under that name.
        "test" | "main" => Role::Harness,
        "should_panic" => Role::ShouldPanic,
        _ if BUILT_IN.contains(&path.as_str())
            || matches!(tool, "rustfmt" | "clippy" | "diagnostic") =>
        {
            Role::Inert
        }
        // These attributes refer to the parameter, so they stay on the function that has it.
        _ if last == "instrument" || signature.is_mentioned_in(attribute.stream()) => Role::Inert,
        _ => Role::Rewriter,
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
