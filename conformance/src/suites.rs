//! Suites over fixtures that are not in this repository.

/// Writes each suite, if `SPEC_UPSTREAM` was set. Otherwise the suite is one
/// ignored test, so that it does not vanish from the results.
#[macro_export]
macro_rules! if_upstream {
    ($(#[$attribute:meta] mod $name:ident { $($body:tt)* })*) => {$(
        #[cfg(upstream)]
        #[$attribute]
        mod $name { $($body)* }

        #[cfg(not(upstream))]
        #[test]
        #[ignore = "needs SPEC_UPSTREAM"]
        fn $name() {
            panic!("needs SPEC_UPSTREAM");
        }
    )*};
}
