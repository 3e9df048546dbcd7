//! A list of texts as one text, for the parts of a [table](crate::table) whose length varies.
//!
//! Each text follows its length and a space, so nothing is escaped and a list can hold lists.

/// `texts` as one text.
pub fn join<T: AsRef<str>>(texts: impl IntoIterator<Item = T>) -> String {
    let mut joined = String::new();
    for text in texts {
        joined += &format!("{} {}", text.as_ref().len(), text.as_ref());
    }
    joined
}

/// The texts that [`join`] joined.
pub struct Split<'a>(pub &'a str);

impl<'a> Split<'a> {
    /// The next text, which is empty after the last.
    pub fn text(&mut self) -> &'a str {
        self.next().unwrap_or_default()
    }

    /// The next text, as the number that it spells.
    pub fn number(&mut self) -> usize {
        self.text().parse().unwrap_or_default()
    }
}

impl<'a> Iterator for Split<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let (length, rest) = self.0.split_once(' ')?;
        let text;
        (text, self.0) = rest.split_at_checked(length.parse().ok()?)?;
        Some(text)
    }
}
