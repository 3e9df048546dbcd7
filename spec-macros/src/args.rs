//! Parses the arguments of `#[spec_tests]`.

use std::time::Duration;

use proc_macro2::TokenStream;
use spec_core::files::beside::PathTemplate;
use spec_core::files::find::Syntax;
use spec_core::files::glob::Glob;
use spec_core::mongodb::Observes;
use spec_core::variables::timeout;
use spec_planner::plan::{Cases, Rule};
use spec_planner::query::{Filter, Template};
#[cfg(feature = "text")]
use spec_planner::read::Split;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Error, Ident, LitStr, Result, Token};

use crate::options::{DEFAULT_TIMEOUT, Occurs, Spanned, Usage, lacks_feature, spanned};

/// Each option, with an example of its use.
const OPTIONS: [(&str, &str, Occurs); 19] = [
    ("root", r#"root = "path""#, Occurs::Once),
    ("exclude", r#"exclude("glob")"#, Occurs::Repeatedly),
    (
        "read",
        r#"read = "json"`, `"yaml"`, `"toml"`, `"yaml-documents"`, `"json-lines"` or `"bytes""#,
        Occurs::Once,
    ),
    ("split", r#"split = r"(?m)^(?<input>.*) => (?<output>.*)$""#, Occurs::Once),
    ("beside", r#"beside(name = "{stem}.json")"#, Occurs::Repeatedly),
    ("cases", r#"cases = "key""#, Occurs::Once),
    ("name", r#"name = "{description}""#, Occurs::Once),
    ("strict", r#"strict` or `strict(whole_file, "key")"#, Occurs::Repeatedly),
    ("known", r#"known = "known.yml""#, Occurs::Once),
    ("per_file", "per_file", Occurs::Once),
    ("timeout", r#"timeout = "30s""#, Occurs::Once),
    ("skip", r#"skip("name*" = "reason")"#, Occurs::Repeatedly),
    ("skip_where", r#"skip_where("@.key == 'value'" = "reason")"#, Occurs::Repeatedly),
    ("expect_fail", r#"expect_fail("name*" = "reason")"#, Occurs::Repeatedly),
    ("skip_operations", r#"skip_operations("operation" = "reason")"#, Occurs::Repeatedly),
    ("observes", "observes(logs, sdam, spans)", Occurs::Repeatedly),
    ("needs_server", "needs_server", Occurs::Once),
    ("prose", "prose", Occurs::Once),
    ("crate", "crate = path::to::spec_runtime", Occurs::Once),
];

pub(crate) struct Args {
    pub(crate) pattern: Spanned<Glob>,
    pub(crate) root: Option<LitStr>,
    pub(crate) excludes: Vec<Glob>,
    pub(crate) read: Option<Syntax>,
    #[cfg(feature = "text")]
    pub(crate) split: Option<Split>,
    pub(crate) beside: Vec<(Ident, Spanned<PathTemplate>)>,
    pub(crate) skip_where: Vec<(Spanned<Filter>, String)>,
    pub(crate) cases: Option<Spanned<Cases>>,
    pub(crate) name: Option<Spanned<Template>>,
    /// The keys that `strict` lists.
    pub(crate) strict: Vec<String>,
    pub(crate) is_whole_file: bool,
    pub(crate) known: Option<LitStr>,
    pub(crate) timeout: Duration,
    pub(crate) skip: Vec<Spanned<Rule>>,
    pub(crate) expect_fail: Vec<Spanned<Rule>>,
    pub(crate) skip_operations: Vec<Spanned<Rule>>,
    pub(crate) observes: Observes,
    pub(crate) runtime: Option<TokenStream>,
    /// The name of each option given.
    given: Vec<Ident>,
}

impl Args {
    /// The token of the option `name`, if it was given.
    pub(crate) fn given(&self, name: &str) -> Option<&Ident> {
        self.given.iter().find(|option| *option == name)
    }

    fn option(&mut self, input: ParseStream<'_>) -> Result<()> {
        let (option, usage) = Usage::of_next(input, &OPTIONS, &self.given)?;
        match option.to_string().as_str() {
            "root" => self.root = Some(usage.value(input)?),
            "cases" => self.cases = Some(spanned(&usage.value(input)?, Cases::new)?),
            "name" => self.name = Some(spanned(&usage.value(input)?, Template::new)?),
            "read" | "split" if self.read.is_some() => {
                return Err(Error::new(
                    option.span(),
                    "`read` and `split` each say how a file is read; remove one",
                ));
            }
            "read" => match spanned(&usage.value(input)?, Syntax::named)? {
                Spanned { value: Syntax::Toml, span } if !cfg!(feature = "toml") => {
                    return Err(lacks_feature(span, "TOML", "toml"));
                }
                read => self.read = Some(read.value),
            },
            #[cfg(feature = "text")]
            "split" => {
                (self.read, self.split) =
                    (Some(Syntax::Split), Some(spanned(&usage.value(input)?, Split::new)?.value))
            }
            #[cfg(not(feature = "text"))]
            "split" => return Err(lacks_feature(option.span(), "`split`", "text")),
            "beside" => {
                for (name, template) in usage.list(input, |input| usage.named_path(input))? {
                    if self.beside.iter().any(|(other, _)| *other == name) {
                        return Err(Error::new(
                            name.span(),
                            format!("`{name}` is given twice; rename one"),
                        ));
                    }
                    self.beside.push((name, template));
                }
            }
            "skip_where" => self
                .skip_where
                .extend(usage.list(input, |input| usage.with_reason(input, Filter::new))?),
            "known" => self.known = Some(usage.value(input)?),
            "strict" if input.peek(syn::token::Paren) => {
                for key in usage.list(input, |input| usage.strict_key(input))? {
                    self.is_whole_file |= key.is_none();
                    self.strict.extend(key);
                }
            }
            "timeout" => self.timeout = spanned(&usage.value(input)?, timeout::parse)?.value,
            "exclude" => {
                let exclude = |input: ParseStream<'_>| {
                    Ok(spanned(&usage.parse(input)?, Glob::excluding)?.value)
                };
                self.excludes.extend(usage.list(input, exclude)?)
            }
            "skip" => self.skip.extend(usage.list(input, |input| usage.rule(input))?),
            "expect_fail" => self.expect_fail.extend(usage.list(input, |input| usage.rule(input))?),
            "skip_operations" => {
                self.skip_operations.extend(usage.list(input, |input| usage.rule(input))?)
            }
            "observes" => {
                for kind in usage.list(input, |input| usage.parse::<Ident>(input))? {
                    match kind.to_string().as_str() {
                        "logs" => self.observes.logs = true,
                        "sdam" => self.observes.sdam = true,
                        "spans" => self.observes.spans = true,
                        _ => return Err(usage.error(kind.span())),
                    }
                }
            }
            "crate" => self.runtime = Some(usage.path(input)?),
            _ if input.is_empty() || input.peek(Token![,]) => {}
            _ => return Err(usage.error(input.span())),
        }
        self.given.push(option);
        Ok(())
    }
}

impl Parse for Args {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let pattern: LitStr = input.parse().map_err(|error| {
            Error::new(
                error.span(),
                r#"expected a pattern first, as in `#[spec_tests("cmap/*.yml")]`"#,
            )
        })?;
        let mut args = Self {
            pattern: spanned(&pattern, Glob::new)?,
            root: None,
            excludes: Vec::new(),
            read: None,
            #[cfg(feature = "text")]
            split: None,
            beside: Vec::new(),
            skip_where: Vec::new(),
            cases: None,
            name: None,
            strict: Vec::new(),
            is_whole_file: false,
            known: None,
            timeout: DEFAULT_TIMEOUT,
            skip: Vec::new(),
            expect_fail: Vec::new(),
            skip_operations: Vec::new(),
            observes: Observes::NONE,
            runtime: None,
            given: Vec::new(),
        };
        while !input.is_empty() {
            input.parse::<Token![,]>()?;
            if !input.is_empty() {
                args.option(input)?;
            }
        }
        Ok(args)
    }
}

/// The parts of `#[spec_tests]`'s own options.
impl Usage<'_> {
    /// A key, or `None` for `whole_file`.
    fn strict_key(&self, input: ParseStream<'_>) -> Result<Option<String>> {
        match input.parse::<Option<Ident>>()? {
            Some(word) if word == "whole_file" => Ok(None),
            Some(word) => Err(self.error(word.span())),
            None => Ok(Some(self.parse::<LitStr>(input)?.value())),
        }
    }

    fn named_path(&self, input: ParseStream<'_>) -> Result<(Ident, Spanned<PathTemplate>)> {
        let name = Ident::parse_any(input).map_err(|error| self.error(error.span()))?.unraw();
        Ok((name, spanned(&self.value(input)?, PathTemplate::new)?))
    }

    fn rule(&self, input: ParseStream<'_>) -> Result<Spanned<Rule>> {
        let (Spanned { value: pattern, span }, reason) = self.with_reason(input, Glob::new)?;
        Ok(Spanned { value: Rule { pattern, reason }, span })
    }

    /// `"text" = "reason"`, with the text as `read` makes it.
    fn with_reason<T, E: std::fmt::Display>(
        &self,
        input: ParseStream<'_>,
        read: fn(&str) -> std::result::Result<T, E>,
    ) -> Result<(Spanned<T>, String)> {
        let text: LitStr = self.parse(input)?;
        let reason = Usage { option: text.span(), ..*self }.value(input)?;
        if reason.value().trim().is_empty() {
            return Err(Error::new(
                reason.span(),
                "the reason is empty; say why, for whoever reads the results",
            ));
        }
        Ok((spanned(&text, read)?, spec_core::one_line(&reason.value())))
    }
}

/// The rules of `skip` or a like option, without their spans.
pub(crate) fn rules(rules: &[Spanned<Rule>]) -> Vec<Rule> {
    rules.iter().map(|rule| rule.value.clone()).collect()
}
