//! One spelling of a failure's text, whichever order a `HashMap` had and whether or not backtraces are on.

use std::cell::Cell;

use spec_core::sorted_by_text;

use spec_core::protocol::order::leading_string;
use spec_core::protocol::pin::GAP;

/// `text` up to where a backtrace, or the word that there is none, begins.
pub(super) fn without_backtrace(text: &str) -> &str {
    let markers =
        ["Stack backtrace:", "stack backtrace:", "Backtrace [", "disabled backtrace", "<disabled>"];
    let is_first_frame = |(at, zero): &(usize, &str)| {
        let function = text[at + zero.len()..].lines().next().unwrap_or_default();
        function.contains("::") && !function.contains(": ")
    };
    let frames = text.match_indices("   0: ").find(is_first_frame).map(|(at, _)| at);
    let starts = markers.iter().filter_map(|marker| text.find(marker));
    &text[..starts.chain(frames).min().unwrap_or(text.len())]
}

/// An open bracket, and what has come since.
#[derive(Default)]
struct Group {
    opener: Option<char>,
    /// Whether it is a map or a set, and not a list or a struct.
    is_unordered: bool,
    items: Vec<String>,
    current: String,
}

/// `text`, which may hold JSON or `Debug` output, with its maps sorted and without the keys in
/// `dropped`. In its strings, whatever a `message` would take for a gap or for mere spacing is escaped.
pub(super) fn normal_form(text: &str, dropped: &[&str]) -> String {
    rewritten(text, &escaped, &|group| group.written(dropped))
}

/// `text` with the entries of its maps and sets in order, and without the JSON keys in `dropped`.
/// Every other character stays where it is.
pub(super) fn with_sorted_maps(text: &str, dropped: &[&str]) -> String {
    rewritten(text, &str::to_owned, &|group| group.sorted(dropped))
}

/// Whether `text` has a map or a set whose entries could be in another order.
pub(super) fn prints_a_map(text: &str) -> bool {
    has_group(text, &|group, entries| group.is_map() && entries > 1)
}

/// Whether `text` has a list so short that, if it were shuffled, two runs might well agree on it.
pub(super) fn has_a_short_list(text: &str) -> bool {
    has_group(text, &|group, entries| group.opener == Some('[') && (2..=5).contains(&entries))
}

/// Whether `is_wanted` holds of a group in `text` and the number of its entries.
fn has_group(text: &str, is_wanted: &dyn Fn(&Group, usize) -> bool) -> bool {
    let has_one = Cell::new(false);
    rewritten(text, &str::to_owned, &|mut group| {
        group.items.push(std::mem::take(&mut group.current));
        let entries = group.items.iter().filter(|item| !item.trim().is_empty()).count();
        has_one.set(has_one.get() || is_wanted(&group, entries));
        String::from_iter(group.opener) + &group.items.join(",")
    });
    has_one.get()
}

/// `text`, with each quoted string and each gap as `spell` gives it, and each group as `write` does.
fn rewritten(
    text: &str,
    spell: &dyn Fn(&str) -> String,
    write: &dyn Fn(Group) -> String,
) -> String {
    let (mut outer, mut group, mut rest) = (Vec::<Group>::new(), Group::default(), text);
    while let Some(character) = rest.chars().next() {
        if let Some(string) = leading_string(rest, '\n') {
            group.current += &spell(string);
            rest = &rest[string.len()..];
            continue;
        }
        rest = &rest[character.len_utf8()..];
        match (group.opener, character) {
            (_, '{' | '[' | '(') => {
                let is_unordered = character == '{' && !ends_in_type_name(&group.current);
                let inner = Group { opener: Some(character), is_unordered, ..Group::default() };
                outer.push(std::mem::replace(&mut group, inner));
            }
            (Some('{'), '}') | (Some('['), ']') | (Some('('), ')') => {
                let inner = std::mem::replace(&mut group, outer.pop().unwrap_or_default());
                group.current += &write(inner);
                group.current.push(character);
            }
            (_, ',') => group.items.push(std::mem::take(&mut group.current)),
            (_, GAP) => group.current += &spell(&GAP.to_string()),
            _ => group.current.push(character),
        }
    }
    let unclosed = |group: Group| write(Group { is_unordered: false, ..group });
    outer.into_iter().chain([group]).map(unclosed).collect()
}

impl Group {
    fn written(mut self, dropped: &[&str]) -> String {
        self.items.push(self.current);
        let opener = String::from_iter(self.opener);
        if !self.is_unordered {
            return opener + &self.items.join(",");
        }
        let is_spaced = self.items.iter().any(|item| item.starts_with(char::is_whitespace));
        let mut items: Vec<_> = self.items.iter().map(|item| item.trim()).collect();
        items.retain(|item| {
            !item.is_empty() && json_key(item).is_none_or(|key| !dropped.contains(&key))
        });
        let items = sorted_by_text(items, |item| item);
        opener + &items.join(if is_spaced { ", " } else { "," })
    }

    /// Whether it is a map or a set, once its last item is in `items`.
    fn is_map(&self) -> bool {
        let is_json = self.items.iter().all(|item| json_key(item).is_some());
        // `Debug` puts white space after each comma, so other text between braces is no map.
        let is_debug = self.items[1..].iter().all(|item| item.starts_with([' ', '\n']));
        self.is_unordered && (is_json || is_debug)
    }

    fn sorted(mut self, dropped: &[&str]) -> String {
        self.items.push(std::mem::take(&mut self.current));
        if self.is_map() {
            self.items.retain(|item| json_key(item).is_none_or(|key| !dropped.contains(&key)));
            let entries: Vec<_> = self
                .items
                .iter()
                .map(|item| item.trim().to_owned())
                .filter(|item| !item.is_empty())
                .collect();
            let entries = sorted_by_text(entries, String::as_str);
            for (item, entry) in
                self.items.iter_mut().filter(|item| !item.trim().is_empty()).zip(entries)
            {
                item.replace_range(
                    item.len() - item.trim_start().len()..item.trim_end().len(),
                    &entry,
                );
            }
        }
        String::from_iter(self.opener) + &self.items.join(",")
    }
}

fn json_key(item: &str) -> Option<&str> {
    Some(item.strip_prefix('"')?.split_once("\":")?.0)
}

fn ends_in_type_name(text: &str) -> bool {
    let word =
        text.strip_suffix(' ').and_then(|text| text.rsplit(|c: char| !c.is_alphanumeric()).next());
    word.is_some_and(|word| word.starts_with(char::is_uppercase))
}

fn escaped(string: &str) -> String {
    let (mut escaped, mut previous) = (String::new(), '"');
    for character in string.chars() {
        let is_lone_space = character == ' ' && previous != ' ';
        if character == GAP || (character.is_whitespace() && !is_lone_space) {
            escaped += &format!("\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
        previous = character;
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::{normal_form, without_backtrace};

    #[test]
    fn maps_are_sorted_but_lists_structs_and_strings_are_not() {
        for (text, normal) in [
            (
                r#"{"b":[2,1],"id":7,"a":{"y":1,"x":"{2,1}"}}"#,
                r#"{"a":{"x":"{2,1}","y":1},"b":[2,1]}"#,
            ),
            (
                "got {2: (b, a), 1: Point { y: 1, x: 2 }}",
                "got {1: Point { y: 1, x: 2 }, 2: (b, a)}",
            ),
            ("{\n    2,\n    1,\n}", "{1, 2}"),
            ("\"a  b…\" {b, a \" ]", "\"a \\u0020b\\u2026\" {b, a \" ]"),
        ] {
            assert_eq!(normal_form(text, &["id"]), normal);
        }
    }

    #[test]
    fn a_backtrace_is_cut_off_but_a_list_of_causes_is_not() {
        let causes = "lost\n\nCaused by:\n    0: it broke\n";
        assert_eq!(without_backtrace(causes), causes);
        assert_eq!(without_backtrace(&format!("{causes}Stack backtrace:\n   0: a::b")), causes);
        assert_eq!(without_backtrace("lost:   0: a::b\n at a.rs:1"), "lost:");
    }
}
