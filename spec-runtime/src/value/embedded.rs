//! Turns the JSON that the macro embeds into a value.
//!
//! Tests run unoptimised, where this is most of a small case's time. The text is known to be valid
//! and compact, so it is only split, and each object is made at its final size. Numbers and
//! escapes are left to `serde_json`.

use serde_json::{Map, Value};

pub(crate) fn parse(json: &str) -> Value {
    Splitter { json, bytes: json.as_bytes(), at: 0, entries: Vec::new() }.value()
}

struct Splitter<'a> {
    json: &'a str,
    bytes: &'a [u8],
    at: usize,
    /// The entries so far of every object that is open.
    entries: Vec<(String, Value)>,
}

impl Splitter<'_> {
    fn value(&mut self) -> Value {
        match self.bytes[self.at] {
            b'"' => Value::String(self.string()),
            b'[' => self.array(),
            b'{' => self.object(),
            b'n' => self.word("null", Value::Null),
            b't' => self.word("true", Value::Bool(true)),
            b'f' => self.word("false", Value::Bool(false)),
            _ => self.number(),
        }
    }

    fn array(&mut self) -> Value {
        let mut items = Vec::new();
        while self.has_more(b']') {
            items.push(self.value());
        }
        Value::Array(items)
    }

    fn object(&mut self) -> Value {
        let first = self.entries.len();
        while self.has_more(b'}') {
            let key = self.string();
            self.at += 1;
            let value = self.value();
            self.entries.push((key, value));
        }
        let mut object = Map::with_capacity(self.entries.len() - first);
        for (key, value) in self.entries.drain(first..) {
            object.insert(key, value);
        }
        Value::Object(object)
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

    fn string(&mut self) -> String {
        let (start, mut end, mut has_escape) = (self.at, self.at + 1, false);
        loop {
            match self.bytes[end] {
                b'"' => break,
                b'\\' => (end, has_escape) = (end + 2, true),
                _ => end += 1,
            }
        }
        self.at = end + 1;
        if has_escape {
            serde_json::from_str(&self.json[start..=end]).expect("the macro embeds valid strings")
        } else {
            self.json[start + 1..end].to_owned()
        }
    }

    fn word(&mut self, word: &str, value: Value) -> Value {
        self.at += word.len();
        value
    }

    fn number(&mut self) -> Value {
        let start = self.at;
        while self.at < self.bytes.len() && !matches!(self.bytes[self.at], b',' | b']' | b'}') {
            self.at += 1;
        }
        Value::Number(self.json[start..self.at].parse().expect("the macro embeds valid numbers"))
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
            let json = value(&mut rng, 4).to_string();
            assert_eq!(super::parse(&json).to_string(), json);
        }
    }
}
