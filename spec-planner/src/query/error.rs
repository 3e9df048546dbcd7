//! Why a selector, a filter or a name's template cannot be read.

use spec_core::PathError;

spec_core::error_enum! {
    /// Why a text is not a selector or a filter.
    pub enum QueryError {
        Expected { wanted: &'static str, after: String, example: &'static str } => "expected {wanted} after `{after}`; {example}";
        ComparesByOrder => "a filter cannot compare by order; use `==` or `!=`, and join several with `||`";
        Slice => "slices are not supported; write `[*]`, or list the indexes as in `[0,1]`";
        Descendants => "`..` is not supported; write each level out, as in `$[*].tests[*]`";
        NegatedComparison => "`!` negates a comparison only in parentheses; write `!(@.a == 1)` or `@.a != 1`";
        TooDeep { limit: usize } => "the filter passes the limit of {limit} levels of nesting; flatten it";
    }
}

spec_core::error_enum! {
    /// Why a text is not a template for names.
    pub enum TemplateError {
        UnclosedBrace => "a `{{` is never closed; add the `}}`";
        UnopenedBrace => "a `}}` has no `{{`; remove it";
        NotOneKey => r#"each pair of braces holds one key, as in "{{description}}""#;
        NoKey => r#"every case would get the same name; put a key in braces, as in "{{description}}""#;
        Key { cause: PathError } => "{cause}";
    }
}
