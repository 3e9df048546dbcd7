//! A view of the JSON that the macro packs.
//!
//! The text is known to be valid and compact, so it is only split, and a part that nobody asks for is
//! only stepped over. It is kept beside the planner's reader because tests run unoptimised, where
//! building a whole document is most of a small case's time. docs/performance.md has the figures.

use serde_json::{Map, Number, Value};
use spec_core::PathStep;
use spec_core::table::{FLAW_MARK, FLAW_SEPARATOR};

/// [`FLAW_MARK`], and the quote that follows it.
const FLAW_START: &str = "\u{1}\"";

/// One value within the text of a file. Two are the same value if they are the same slice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Json<'a>(pub(crate) &'a str);

/// A part of a fixture that no [`Value`] can hold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unrepresentable<'a>(pub(crate) Json<'a>);

/// Gives the value to use in the place of a part that `Value` cannot hold, or else makes that part an
/// error.
pub(crate) type Substitute<'s, 'a> =
    &'s dyn Fn(Unrepresentable<'a>) -> Result<Value, Unrepresentable<'a>>;

impl Unrepresentable<'_> {
    /// Worded to follow the part's path.
    pub(crate) fn problem(self) -> String {
        match self.0.0.strip_prefix(FLAW_MARK) {
            Some(flaw) => format!(
                "cannot be read: {}",
                unquoted(flaw).split(FLAW_SEPARATOR).next().unwrap_or_default()
            ),
            None => format!(
                "is {}, which a `Value` cannot hold exactly; read it as `u128` or `i128`, or turn on serde_json's `arbitrary_precision`",
                self.0.0
            ),
        }
    }

    /// The value to use for this part where it does not matter: an integer's digits, or null.
    pub(crate) fn stand_in(self) -> Value {
        if self.0.is_integer() { self.0.0.into() } else { Value::Null }
    }
}

impl<'a> Json<'a> {
    /// Where its text starts in memory, which no other value of its file shares.
    pub(crate) fn address(self) -> usize {
        self.0.as_ptr() as usize
    }

    pub(crate) fn encloses(self, inner: Self) -> bool {
        (self.address()..self.address() + self.0.len()).contains(&inner.address())
    }

    pub(crate) fn is_object(self) -> bool {
        self.0.starts_with('{')
    }

    pub(crate) fn is_array(self) -> bool {
        self.0.starts_with('[')
    }

    pub(crate) fn is_number(self) -> bool {
        matches!(self.0.as_bytes(), [b'-' | b'0'..=b'9', ..])
    }

    pub(crate) fn is_integer(self) -> bool {
        self.is_number() && !self.0.contains(['.', 'e', 'E'])
    }

    pub(crate) fn as_text(self) -> Option<String> {
        self.0.starts_with('"').then(|| unquoted(self.0))
    }

    /// The members of an object or the elements of an array.
    pub(crate) fn children(self) -> Vec<(PathStep, Self)> {
        let (mut splitter, mut children) = (Splitter::new(self, &Err), Vec::new());
        let close = if self.is_object() { b'}' } else { b']' };
        while (self.is_object() || self.is_array()) && splitter.has_more(close) {
            let step = if self.is_object() {
                PathStep::Key(splitter.key())
            } else {
                PathStep::Index(children.len())
            };
            children.push((step, splitter.skip()));
        }
        children
    }

    /// The first part that the reader could not make sense of.
    pub(crate) fn first_flaw(self) -> Option<Unrepresentable<'a>> {
        let rest = Self(&self.0[self.0.find(FLAW_START)?..]);
        Some(Unrepresentable(Splitter::new(rest, &Err).skip()))
    }

    /// The flaw of this value itself, and not of a part of it. A map's tag is its first entry.
    pub(crate) fn own_flaw(self) -> Option<Unrepresentable<'a>> {
        let start = self.0.strip_prefix(r#"{"!":"#).unwrap_or(self.0);
        start.starts_with(FLAW_MARK).then(|| self.first_flaw()).flatten()
    }

    /// The value's text for a report, in which each flaw is spelt as the file has it.
    pub(crate) fn as_written(self) -> String {
        let (mut shown, mut rest) = (String::new(), self.0);
        while let Some(Unrepresentable(flaw)) = Json(rest).first_flaw() {
            let (start, said) = (flaw.address() - Json(rest).address(), unquoted(&flaw.0[1..]));
            shown += &rest[..start];
            shown += &said
                .split_once(FLAW_SEPARATOR)
                .map_or("(unreadable)".into(), |(_, written)| Json(written).as_written());
            rest = &rest[start + flaw.0.len()..];
        }
        shown + rest
    }

    pub(crate) fn to_value(self) -> Result<Value, Unrepresentable<'a>> {
        self.to_value_with(&Err)
    }

    pub(crate) fn to_value_with(
        self,
        substitute: Substitute<'_, 'a>,
    ) -> Result<Value, Unrepresentable<'a>> {
        Splitter::new(self, substitute).value()
    }
}

fn unquoted(string: &str) -> String {
    if string.contains('\\') {
        serde_json::from_str(string).expect("embedded strings are valid")
    } else {
        string[1..string.len() - 1].to_owned()
    }
}

/// The number, if a [`Number`] can hold it.
fn number(json: Json<'_>) -> Option<Number> {
    if let Ok(natural) = json.0.parse::<u64>() {
        return Some(natural.into());
    }
    let number: Number = json.0.parse().ok()?;
    if json.is_integer() && json.0 != "-0" {
        return (number.is_i64() || number.to_string() == json.0).then_some(number);
    }
    // Without its `float_roundtrip`, serde_json may be off in the last digit.
    let nearest: f64 = json.0.parse().ok()?;
    if number.as_f64() == Some(nearest) { Some(number) } else { Number::from_f64(nearest) }
}

struct Splitter<'s, 'a> {
    json: &'a str,
    bytes: &'a [u8],
    at: usize,
    substitute: Substitute<'s, 'a>,
    /// The entries so far of every object that is open, so that each is made at its final size.
    entries: Vec<(String, Value)>,
}

impl<'s, 'a> Splitter<'s, 'a> {
    fn new(Json(json): Json<'a>, substitute: Substitute<'s, 'a>) -> Self {
        Self { json, bytes: json.as_bytes(), at: 0, substitute, entries: Vec::new() }
    }

    fn value(&mut self) -> Result<Value, Unrepresentable<'a>> {
        match self.bytes[self.at] {
            b'"' => Ok(Value::String(self.string())),
            b'[' => self.array(),
            b'{' => self.object(),
            _ => match self.skip() {
                Json("null") => Ok(Value::Null),
                Json("true") => Ok(Value::Bool(true)),
                Json("false") => Ok(Value::Bool(false)),
                other => match number(other) {
                    Some(number) => Ok(Value::Number(number)),
                    None => (self.substitute)(Unrepresentable(other)),
                },
            },
        }
    }

    fn array(&mut self) -> Result<Value, Unrepresentable<'a>> {
        let mut items = Vec::new();
        while self.has_more(b']') {
            items.push(self.value()?);
        }
        Ok(Value::Array(items))
    }

    fn object(&mut self) -> Result<Value, Unrepresentable<'a>> {
        let first = self.entries.len();
        while self.has_more(b'}') {
            let entry = (self.key(), self.value()?);
            self.entries.push(entry);
        }
        let mut object = Map::with_capacity(self.entries.len() - first);
        for (key, value) in self.entries.drain(first..) {
            object.insert(key, value);
        }
        Ok(Value::Object(object))
    }

    /// Steps over an opening bracket or a comma, and over `close` if that comes next.
    fn has_more(&mut self, close: u8) -> bool {
        if self.bytes[self.at] != close {
            self.at += 1;
        }
        let has_ended = self.bytes[self.at] == close;
        self.at += usize::from(has_ended);
        !has_ended
    }

    fn key(&mut self) -> String {
        let key = self.string();
        self.at += 1;
        key
    }

    fn string(&mut self) -> String {
        let start = self.at;
        let has_escape = self.skip_string();
        if has_escape {
            unquoted(&self.json[start..self.at])
        } else {
            self.json[start + 1..self.at - 1].to_owned()
        }
    }

    /// Gives whether the string has an escape.
    fn skip_string(&mut self) -> bool {
        let (mut end, mut has_escape) = (self.at + 1, false);
        loop {
            match self.bytes[end] {
                b'"' => break,
                b'\\' => (end, has_escape) = (end + 2, true),
                _ => end += 1,
            }
        }
        self.at = end + 1;
        has_escape
    }

    /// Steps over one value, and gives it.
    fn skip(&mut self) -> Json<'a> {
        let (start, mut depth) = (self.at, 0);
        while self.at < self.bytes.len() {
            match self.bytes[self.at] {
                b'"' => {
                    self.skip_string();
                    continue;
                }
                b',' | b']' | b'}' if depth == 0 => break,
                b'[' | b'{' => depth += 1,
                b']' | b'}' => depth -= 1,
                _ => {}
            }
            self.at += 1;
        }
        Json(&self.json[start..self.at])
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use serde_json::Value;

    fn text(rng: &mut Rng) -> String {
        let awkward = ['a', '"', '\\', ',', ':', '[', ']', '{', '}', '\n', '\u{1}', 'é', '🦀'];
        (0..rng.usize(..5)).map(|_| rng.choice(awkward).unwrap()).collect()
    }

    fn value(rng: &mut Rng, depth: u8) -> Value {
        match rng.u8(..if depth == 0 { 6 } else { 10 }) {
            0 => Value::Null,
            1 => rng.bool().into(),
            2 => rng.i64(..).into(),
            3 => rng.u64(..).into(),
            4 => f64::from_bits(rng.u64(..)).into(),
            5 => text(rng).into(),
            6 | 7 => (0..rng.usize(..4)).map(|_| value(rng, depth - 1)).collect(),
            _ => (0..rng.usize(..4)).map(|_| (text(rng), value(rng, depth - 1))).collect(),
        }
    }

    #[test]
    fn every_value_comes_back_with_its_key_order_and_number_types() {
        let mut rng = Rng::with_seed(1);
        for _ in 0..5000 {
            let json: &str = value(&mut rng, 4).to_string().leak();
            let whole = super::Json(json);
            assert_eq!(whole.to_value().unwrap().to_string(), json);
            for (step, child) in whole.children() {
                assert_eq!(whole.path_to(child).steps(), [step]);
                assert_eq!(child.to_value().unwrap().to_string(), child.0);
            }
        }
    }
}
