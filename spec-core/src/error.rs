//! Declares error types.

/// Declares an error enum, with the message of each variant beside it.
///
/// `thiserror` does the same, but it is a procedural macro, which every user would wait for before
/// this crate could start to compile.
#[macro_export]
macro_rules! error_enum {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $name:ident {
            $($variant:ident $({ $($field:ident: $kind:ty),* })? => $message:literal $(, $argument:expr)*;)*
        }
    ) => {
        $(#[$attribute])*
        #[derive(Debug)]
        #[allow(missing_docs, reason = "its message describes each variant")]
        $visibility enum $name {
            $($variant $({ $($field: $kind),* })?,)*
        }

        impl ::std::fmt::Display for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                match self {
                    $(Self::$variant $({ $($field),* })? => write!(f, $message $(, $argument)*),)*
                }
            }
        }

        impl ::std::error::Error for $name {}
    };
}
