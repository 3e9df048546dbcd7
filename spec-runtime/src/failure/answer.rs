//! What a known file pins of a failure: where it was, in what way the case failed, and what came.

use spec_core::ValuePath;

/// The expectation that was not met.
pub(crate) enum At {
    /// The case as a whole.
    Case,
    /// A path from the top of the failure's file.
    Path(ValuePath),
    /// Something that has no place in a file. Known files hold this name.
    Name(String),
}

/// The way in which a case failed. Two ways to fail at one place must differ in this or in [`Got`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// Another value came.
    Differs,
    /// What was expected did not come, or too few of it did.
    Missing,
    /// More came than was expected.
    Extra,
    /// A value came that cannot be compared.
    Incomparable,
    /// An error came that was not expected.
    Error,
    /// An error was expected, and none came.
    NoError,
    Panic,
    /// Something began and did not end.
    Unfinished,
    /// An expectation was never read, or never reached.
    Unchecked,
    /// The case cannot be run as it is written.
    Fixture,
    /// The driver or its adapter lacks something.
    #[cfg(feature = "runners")]
    Unsupported,
}

impl Kind {
    /// Known files hold these words, so no release may change them.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Differs => "differs",
            Self::Missing => "missing",
            Self::Extra => "extra",
            Self::Incomparable => "incomparable",
            Self::Error => "error",
            Self::NoError => "no-error",
            Self::Panic => "panic",
            Self::Unfinished => "unfinished",
            Self::Unchecked => "unchecked",
            Self::Fixture => "fixture",
            #[cfg(feature = "runners")]
            Self::Unsupported => spec_core::protocol::data_pin::DataPin::UNSUPPORTED,
        }
    }
}

/// What came. It never holds a sentence of ours, since known files hold it.
pub(crate) enum Got {
    Nothing,
    /// JSON, or a literal like it, in which the order of keys does not count.
    Value(String),
    /// A message or a name, in which every character counts.
    Text(String),
}

impl Got {
    /// A JSON string if `bytes` are text, and else a byte string.
    pub(crate) fn bytes(bytes: &[u8]) -> Self {
        Self::Value(match std::str::from_utf8(bytes) {
            Ok(text) => serde_json::Value::from(text).to_string(),
            Err(_) => format!("b\"{}\"", bytes.escape_ascii()),
        })
    }
}
