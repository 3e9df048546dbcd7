//! The parts of a pattern between two slashes.

/// What `[` means in a pattern.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Brackets {
    Literal,
    Classes,
}

/// One character of a pattern, or one class.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Literal(char),
    /// `*`.
    Star,
    /// `?`.
    Any,
    /// `[a-c]` or `[!x]`, with the first and the last character of each range.
    Class {
        is_negated: bool,
        ranges: Vec<(char, char)>,
    },
}

impl Token {
    /// The tokens of `text`, which has no braces. A `[` that is never closed stands for itself.
    pub(super) fn all_in(text: &str, brackets: Brackets) -> Vec<Self> {
        let (characters, mut tokens) = (Vec::from_iter(text.chars()), Vec::new());
        let mut rest = &characters[..];
        while let [first, tail @ ..] = rest {
            let token;
            (token, rest) = match first {
                '*' => (Self::Star, tail),
                '?' => (Self::Any, tail),
                '[' if brackets == Brackets::Classes => {
                    Self::class(tail).unwrap_or((Self::Literal('['), tail))
                }
                _ => (Self::Literal(*first), tail),
            };
            tokens.push(token);
        }
        tokens
    }

    /// The class that starts `text`, which follows a `[`, and the text after it.
    fn class(text: &[char]) -> Option<(Self, &[char])> {
        let is_negated = matches!(text, ['!' | '^', ..]);
        let (mut rest, mut ranges) = (&text[usize::from(is_negated)..], Vec::new());
        loop {
            let range;
            (range, rest) = match rest {
                [] => return None,
                // A `]` that comes first is a member.
                [']', tail @ ..] if !ranges.is_empty() => {
                    return Some((Self::Class { is_negated, ranges }, tail));
                }
                [low, '-', high, tail @ ..] if *high != ']' => ((*low, *high), tail),
                [member, tail @ ..] => ((*member, *member), tail),
            };
            ranges.push(range);
        }
    }

    /// Whether the token can stand for `character`.
    pub(super) fn accepts(&self, character: char) -> bool {
        match self {
            Self::Literal(own) => *own == character,
            Self::Star | Self::Any => true,
            Self::Class { is_negated, ranges } => {
                ranges.iter().any(|(low, high)| (*low..=*high).contains(&character)) != *is_negated
            }
        }
    }

    /// The token as a template of `beside` writes it, where `?` stands for a class too.
    pub(super) fn in_template(&self) -> char {
        match self {
            Self::Literal(own) => *own,
            Self::Star => '*',
            Self::Any | Self::Class { .. } => '?',
        }
    }
}
