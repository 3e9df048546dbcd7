//! The way from a document's root to one of its values.

use std::fmt;

/// One move into an object or an array.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum PathStep {
    /// The value of a key.
    Key(String),
    /// An element of an array.
    Index(usize),
}

/// Where a value is in a document, shown as `events[3].reason`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ValuePath(Vec<PathStep>);

impl ValuePath {
    /// The steps from the root.
    pub fn steps(&self) -> &[PathStep] {
        &self.0
    }

    /// The path of `key` in this object.
    pub fn key(&self, key: &str) -> Self {
        self.join(&[PathStep::Key(key.to_owned())])
    }

    /// The path of element `index` of this array.
    pub fn index(&self, index: usize) -> Self {
        self.join(&[PathStep::Index(index)])
    }

    /// This path, continued by `steps`.
    pub fn join(&self, steps: &[PathStep]) -> Self {
        Self([&self.0, steps].concat())
    }
}

impl fmt::Display for ValuePath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return f.write_str("the document");
        }
        let is_plain = |c: char| c.is_alphanumeric() || "_$-".contains(c);
        for (position, step) in self.0.iter().enumerate() {
            match step {
                PathStep::Index(index) => write!(f, "[{index}]")?,
                PathStep::Key(key) if key.is_empty() || !key.chars().all(is_plain) => {
                    write!(f, "[{key:?}]")?
                }
                PathStep::Key(key) if position == 0 => f.write_str(key)?,
                PathStep::Key(key) => write!(f, ".{key}")?,
            }
        }
        Ok(())
    }
}

crate::error_enum! {
    /// Why a text is not a [`ValuePath`].
    pub enum PathError {
        Malformed { text: String } => r#"{text:?} is not a path; write one like `a.b[0]` or `a["x.y"]`"#;
    }
}

/// Reads a path as it is displayed. The empty text is the document.
impl std::str::FromStr for ValuePath {
    type Err = PathError;

    fn from_str(text: &str) -> Result<Self, PathError> {
        let (mut steps, mut rest) = (Vec::new(), text);
        while !rest.is_empty() {
            let (step, tail) = first_step(rest, steps.is_empty())
                .ok_or_else(|| PathError::Malformed { text: text.to_owned() })?;
            steps.push(step);
            rest = tail;
        }
        Ok(Self(steps))
    }
}

fn first_step(text: &str, is_first: bool) -> Option<(PathStep, &str)> {
    if let Some(quoted) = text.strip_prefix("[\"") {
        let (mut key, mut characters) = (String::new(), quoted.chars());
        loop {
            match characters.next()? {
                '"' => return Some((PathStep::Key(key), characters.as_str().strip_prefix(']')?)),
                '\\' => {
                    key.push(characters.next().filter(|escaped| matches!(escaped, '"' | '\\'))?)
                }
                character => key.push(character),
            }
        }
    }
    if let Some(indexed) = text.strip_prefix('[') {
        let (index, rest) = indexed.split_once(']')?;
        return Some((PathStep::Index(index.parse().ok()?), rest));
    }
    let text = if is_first { text } else { text.strip_prefix('.')? };
    let (key, rest) = text.split_at(text.find(['.', '[']).unwrap_or(text.len()));
    (!key.is_empty()).then(|| (PathStep::Key(key.to_owned()), rest))
}
