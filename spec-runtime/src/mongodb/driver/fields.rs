//! The fields of errors and events that runners read, each with a method that sets it.

use std::cell::RefCell;
use std::panic::Location;

use spec_core::suggest;

/// Declares the methods of `$owner` that each set one field, and the list of those fields' names.
macro_rules! fields {
    ($owner:ident { $($(#[$doc:meta])* $method:ident($kind:ty) => $name:literal,)* } besides $others:expr) => {
        impl $owner {
            $(
                $(#[$doc])*
                #[must_use]
                pub fn $method(self, value: $kind) -> Self {
                    self.set($name, value)
                }
            )*

            /// Adds a field under the name that fixtures give it. Prefer the field's own method, if it has
            /// one. A name that is nearly a known one gets a warning in the test's output.
            #[must_use]
            #[track_caller]
            pub fn with(self, name: &str, value: impl Into<serde_json::Value>) -> Self {
                super::fields::warn_of_slip(name, &[&[$($name),*], $others]);
                self.set(name, value)
            }
        }
    };
}

pub(super) use fields;

/// A field with a misspelt name is never read, and its case then fails for no visible reason.
#[track_caller]
pub(super) fn warn_of_slip(name: &str, known: &[&[&str]; 2]) {
    thread_local! {
        static WARNED_AT: RefCell<Vec<&'static Location<'static>>> = const { RefCell::new(Vec::new()) };
    }
    let (Some(meant), caller) = (slip_for(name, known), Location::caller()) else { return };
    // Events are also made in destructors, when the thread-local may be gone.
    let _ = WARNED_AT.try_with(|places| {
        if !places.borrow().contains(&caller) {
            places.borrow_mut().push(caller);
            eprintln!(
                "warning: {caller}: no runner reads the field {name:?}; did you mean {meant:?}?"
            );
        }
    });
}

fn slip_for<'a>(name: &str, known: &[&[&'a str]; 2]) -> Option<&'a str> {
    let mut known = known.iter().copied().flatten().copied();
    if known.clone().any(|own| own == name) {
        return None;
    }
    let plain = |name: &str| name.replace(['_', '-'], "").to_lowercase();
    known.find(|own| suggest::is_slip(&plain(name), &plain(own)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_name_that_is_nearly_a_known_one_is_a_slip() {
        for (name, meant) in [
            ("isClientErorr", Some("isClientError")),
            ("is_client_error", Some("isClientError")),
            ("isClientError", None),
            ("ids", Some("id")),
            ("mine", None),
        ] {
            assert_eq!(super::slip_for(name, &[&["isClientError"], &["id"]]), meant, "{name}");
        }
    }
}
