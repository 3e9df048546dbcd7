//! Dotted version numbers.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use super::error::FactError;

/// A version of up to three numbers. Those left out compare as 0.
#[derive(Clone, Copy, Debug)]
pub struct Version {
    numbers: [u32; 3],
    written: usize,
}

impl Version {
    /// The version `major.minor`.
    pub const fn new(major: u32, minor: u32) -> Self {
        Self { numbers: [major, minor, 0], written: 2 }
    }

    /// Reads two or three numbers and nothing else, as the unified format writes a version.
    pub fn dotted(text: &str) -> Result<Self, FactError> {
        let is_dotted =
            text.contains('.') && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.'));
        if is_dotted { text.parse() } else { Err(invalid(text)) }
    }

    /// The version's first two numbers.
    pub fn major_and_minor(self) -> (u32, u32) {
        (self.numbers[0], self.numbers[1])
    }

    /// The version without its patch number.
    pub fn series(self) -> Self {
        Self::new(self.numbers[0], self.numbers[1])
    }

    /// Whether it was written without a patch number.
    pub fn is_series(self) -> bool {
        self.written < 3
    }

    /// Whether `other` starts with the numbers that this one spells out.
    pub fn describes(self, other: Self) -> bool {
        self.numbers[..self.written] == other.numbers[..self.written]
    }
}

fn invalid(text: &str) -> FactError {
    FactError::Version { text: text.to_owned() }
}

impl FromStr for Version {
    type Err = FactError;

    /// A suffix such as `-rc1` is dropped, as the specifications ask.
    fn from_str(text: &str) -> Result<Self, FactError> {
        let invalid = || invalid(text);
        let mut version = Self { numbers: [0; 3], written: 0 };
        for part in text.split('-').next().unwrap_or_default().split('.') {
            *version.numbers.get_mut(version.written).ok_or_else(invalid)? =
                part.parse().map_err(|_| invalid())?;
            version.written += 1;
        }
        Ok(version)
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<_> = self.numbers[..self.written].iter().map(u32::to_string).collect();
        f.write_str(&parts.join("."))
    }
}

impl PartialEq for Version {
    fn eq(&self, other: &Self) -> bool {
        self.numbers == other.numbers
    }
}

impl Eq for Version {}

impl Ord for Version {
    fn cmp(&self, other: &Self) -> Ordering {
        self.numbers.cmp(&other.numbers)
    }
}

impl PartialOrd for Version {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
