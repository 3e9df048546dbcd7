//! Sorts the collections in a pin's text whose order varies from run to run. Known files hold what is
//! made here, so no release may change it.

use std::ops::RangeInclusive;

use super::exact::LINE_END;
use crate::sorted_by_text;

/// The depths at which a pin can allow any order. The outermost `[…]` or `{…}` has depth 1.
pub const DEPTHS: RangeInclusive<u8> = 1..=9;

/// An open bracket, and the items that have come since.
struct Group {
    opener: char,
    /// How many brackets are open, with this one. Parentheses are not counted.
    depth: usize,
    items: Vec<String>,
    current: String,
}

/// The [escaped](super::exact::escaped) `text`, with the items of each collection at one of `depths` in order.
pub fn sorted(text: &str, depths: &[u8]) -> String {
    let (mut done, mut open, mut rest) = (String::new(), Vec::<Group>::new(), text);
    while let Some(character) = rest.chars().next() {
        let length = leading_string(rest, LINE_END).map_or(character.len_utf8(), str::len);
        let (mut piece, tail) = rest.split_at(length);
        rest = tail;
        let closed;
        match (open.last_mut(), character) {
            (outer, '[' | '{' | '(') => {
                let depth = outer.map_or(0, |outer| outer.depth) + usize::from(character != '(');
                let (items, current) = Default::default();
                open.push(Group { opener: character, depth, items, current });
                continue;
            }
            (Some(group), ',') => {
                group.items.push(std::mem::take(&mut group.current));
                continue;
            }
            (Some(group), _)
                if matches!((group.opener, character), ('[', ']') | ('{', '}') | ('(', ')')) =>
            {
                let is_sorted =
                    piece != ")" && depths.iter().any(|own| group.depth == (*own).into());
                closed =
                    String::from_iter(open.pop().map(|group| group.written(is_sorted))) + piece;
                piece = &closed;
            }
            _ => {}
        }
        open.last_mut().map_or(&mut done, |group| &mut group.current).push_str(piece);
    }
    open.into_iter().fold(done, |done, unclosed| done + &unclosed.written(false))
}

impl Group {
    fn written(mut self, is_sorted: bool) -> String {
        self.items.push(self.current);
        if !is_sorted {
            return format!("{}{}", self.opener, self.items.join(","));
        }
        let mut items =
            Vec::from_iter(self.items.iter().map(|item| item.trim_matches([' ', LINE_END])));
        items.retain(|item| !item.is_empty());
        format!("{}{}", self.opener, sorted_by_text(items, |item| item).join(", "))
    }
}

/// The quoted string that `text` starts with, if it ends before the next `line_end`.
pub fn leading_string(text: &str, line_end: char) -> Option<&str> {
    let mut characters = text.strip_prefix('"')?.char_indices();
    loop {
        match characters.next()? {
            (at, '"') => return Some(&text[..at + 2]),
            (_, '\\') => drop(characters.next()),
            (_, other) if other == line_end => return None,
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_collections_at_the_depths_given_are_sorted() {
        for (text, depths, sorted) in [
            ("[[4,3],[2,1]]", &[][..], "[[4,3],[2,1]]"),
            ("[[4,3],[2,1]]", &[1], "[[2,1], [4,3]]"),
            ("[[4,3],[2,1]]", &[2], "[[3, 4],[1, 2]]"),
            ("Some({b: (2, 1), a: [2, 1]}), b, a", &[1], "Some({a: [2, 1], b: (2, 1)}), b, a"),
            ("{⏎    2,⏎    1,⏎}", &[1], "{1, 2}"),
            (r#"["b,\"]", "a"] ) [b, a"#, &[1], r#"["a", "b,\"]"] ) [b, a"#),
        ] {
            assert_eq!(super::sorted(text, depths), sorted);
        }
    }
}
