//! Patterns with `*`, `**`, `?`, `{a,b}` and `[a-c]`.

use super::token::{Brackets, Token};

/// The most alternatives that one pattern's braces may spell out.
const MAX_ALTERNATIVES: usize = 1024;

crate::error_enum! {
    /// Why a text is not a pattern.
    pub enum GlobError {
        Backslash => r"a pattern separates folders with `/` on every platform; replace the `\`";
        NotUnderRoot => r#"a pattern is a path under the root, such as "cmap/*.yml"; use `root = "…"` to start elsewhere"#;
        UnclosedBrace => "a `{{` is never closed; add the `}}`";
        UnopenedBrace => "a `}}` has no `{{`; remove it";
        TooManyAlternatives => "the braces spell out more than {MAX_ALTERNATIVES} patterns; use `*`";
    }
}

/// `**`, `*`, or `?` or a class.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wildcard {
    Folders,
    Text,
    Character,
}

/// A compiled pattern. Matching is case-sensitive on every platform.
#[derive(Clone, Debug)]
pub struct Glob {
    text: String,
    fixed_prefix: String,
    /// The pattern with its braces written out, each split at `/`.
    alternatives: Vec<Vec<Vec<Token>>>,
}

impl Glob {
    /// Compiles `pattern`, or says what is wrong with it. Its brackets stand for themselves, until
    /// [`settle_brackets`](super::find::settle_brackets) finds that they are classes.
    pub fn new(pattern: &str) -> Result<Self, GlobError> {
        Self::compile(pattern, Brackets::Literal)
    }

    /// Compiles a pattern of `exclude`. Its brackets are classes only if they hold nothing but ranges,
    /// since `[wip]*` as a class would silently leave out every name that starts with one of its letters.
    pub fn excluding(pattern: &str) -> Result<Self, GlobError> {
        let literal = Self::new(pattern)?;
        let has_only_ranges = |glob: &Self| {
            glob.alternatives.iter().flatten().flatten().all(|token| match token {
                Token::Class { ranges, .. } => ranges.iter().all(|(low, high)| low < high),
                _ => true,
            })
        };
        Ok(literal.with_classes().filter(has_only_ranges).unwrap_or(literal))
    }

    /// The same pattern with its brackets read as classes, if it has any.
    pub fn with_classes(&self) -> Option<Self> {
        let other = Self::compile(&self.text, Brackets::Classes).ok()?;
        (other.alternatives != self.alternatives).then_some(other)
    }

    fn compile(pattern: &str, brackets: Brackets) -> Result<Self, GlobError> {
        if pattern.contains('\\') {
            return Err(GlobError::Backslash);
        }
        let text = pattern
            .split('/')
            .filter(|part| !matches!(*part, "" | "."))
            .collect::<Vec<_>>()
            .join("/");
        if pattern.starts_with('/') || text.is_empty() {
            return Err(GlobError::NotUnderRoot);
        }
        let mut spelled_out = Vec::new();
        expand_braces(&text, &mut spelled_out)?;
        let alternatives = spelled_out.iter().map(|pattern| parts(pattern, brackets)).collect();
        let varies =
            |c| matches!(c, '*' | '?' | '{') || (c == '[' && brackets == Brackets::Classes);
        let fixed = text.split(varies).next().unwrap_or_default();
        let fixed_prefix = fixed[..fixed.rfind('/').map_or(0, |slash| slash + 1)].to_owned();
        Ok(Self { text, fixed_prefix, alternatives })
    }

    /// The pattern for every file below `folder`, which is empty or ends in `/`.
    pub fn everything_in(folder: &str) -> Self {
        let text = format!("{folder}**/*");
        Self {
            alternatives: vec![parts(&text, Brackets::Literal)],
            fixed_prefix: folder.to_owned(),
            text,
        }
    }

    /// The pattern as text.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The leading folders that have no wildcard, each with its `/`.
    pub fn fixed_prefix(&self) -> &str {
        &self.fixed_prefix
    }

    /// How far below the fixed prefix a match can be, unless `**` leaves that open.
    pub(crate) fn max_depth(&self) -> Option<usize> {
        let longest = self.alternatives.iter().map(Vec::len).max()?;
        (!self.text.contains("**")).then(|| longest - self.fixed_prefix().matches('/').count())
    }

    /// Whether the `/`-separated `path` matches.
    pub fn matches(&self, path: &str) -> bool {
        let path = segments(path);
        self.alternatives.iter().any(|pattern| path_matches(pattern, &path, &mut |_, _| ()))
    }

    /// Whether a part of the pattern that `is_explicit` stands for the last name in `path`, which is
    /// that of a file or else of a folder that may hold a match.
    pub(super) fn reaches(
        &self,
        path: &str,
        is_folder: bool,
        is_explicit: &dyn Fn(&str) -> bool,
    ) -> bool {
        let path = segments(path);
        self.alternatives.iter().any(|pattern| {
            let mut lengths =
                if is_folder { 1..pattern.len() } else { pattern.len()..pattern.len() + 1 };
            lengths.any(|length| {
                is_explicit(&in_template(&pattern[length - 1]))
                    && path_matches(&pattern[..length], &path, &mut |_, _| ())
            })
        })
    }

    /// Whether a file that is directly in `folder`, which is empty or ends in `/`, can match.
    pub(super) fn has_files_in(&self, folder: &str) -> bool {
        let mut folder = segments(folder);
        folder.pop();
        self.alternatives.iter().any(|pattern| {
            let ends_in_folders = pattern.last().is_some_and(|last| is_any_folders(last));
            let folders = &pattern[..pattern.len() - usize::from(!ends_in_folders)];
            path_matches(folders, &folder, &mut |_, _| ())
        })
    }

    /// Whether `path` matches, and no wildcard stands for any of its extension.
    pub(super) fn spells_extension_of(&self, path: &str) -> bool {
        self.reaches(path, false, &|part| {
            !part.rsplit('.').next().unwrap_or(part).contains(['*', '?'])
        })
    }

    /// Each pattern that the braces spell out, as a template of `beside` would write it.
    pub(super) fn as_templates(&self) -> Vec<String> {
        let template = |pattern: &Vec<Vec<Token>>| {
            Vec::from_iter(pattern.iter().map(|part| in_template(part))).join("/")
        };
        self.alternatives.iter().map(template).collect()
    }

    /// What each wildcard stands for in `path`, in the pattern's order. It is empty if `path` does not match.
    pub(super) fn captures(&self, path: &str) -> Vec<(Wildcard, String)> {
        let (path, mut captures) = (segments(path), Vec::new());
        let Some(pattern) =
            self.alternatives.iter().find(|pattern| path_matches(pattern, &path, &mut |_, _| ()))
        else {
            return captures;
        };
        let mut starts = vec![path.len(); pattern.len() + 1];
        path_matches(pattern, &path, &mut |part, start| starts[part] = start);
        for (index, part) in pattern.iter().enumerate() {
            let names = &path[starts[index]..starts[index + 1]];
            if is_any_folders(part) {
                captures.push((Wildcard::Folders, String::from_iter(names.join(&'/'))));
                continue;
            }
            let mut starts = vec![names[0].len(); part.len() + 1];
            name_matches(part, &names[0], &mut |token, start| starts[token] = start);
            for (index, token) in part.iter().enumerate() {
                let kind = match token {
                    Token::Star => Wildcard::Text,
                    Token::Any | Token::Class { .. } => Wildcard::Character,
                    Token::Literal(_) => continue,
                };
                captures
                    .push((kind, String::from_iter(&names[0][starts[index]..starts[index + 1]])));
            }
        }
        captures
    }

    /// Whether `name`, or a leading part of it that ends at a `separator`, matches.
    pub fn covers(&self, name: &str, separator: &str) -> bool {
        self.matches(name)
            || name.match_indices(separator).any(|(end, _)| self.matches(&name[..end]))
    }
}

fn segments(path: &str) -> Vec<Vec<char>> {
    path.split('/').map(|segment| segment.chars().collect()).collect()
}

fn parts(pattern: &str, brackets: Brackets) -> Vec<Vec<Token>> {
    pattern.split('/').map(|part| Token::all_in(part, brackets)).collect()
}

fn in_template(part: &[Token]) -> String {
    part.iter().map(Token::in_template).collect()
}

fn is_any_folders(part: &[Token]) -> bool {
    matches!(part, [Token::Star, Token::Star])
}

fn expand_braces(pattern: &str, expanded: &mut Vec<String>) -> Result<(), GlobError> {
    // The last `{` has no other inside it.
    let (open, close) = match pattern.rfind('{') {
        Some(open) => (open, open + pattern[open..].find('}').ok_or(GlobError::UnclosedBrace)?),
        None if pattern.contains('}') => return Err(GlobError::UnopenedBrace),
        None if expanded.len() == MAX_ALTERNATIVES => {
            return Err(GlobError::TooManyAlternatives);
        }
        None => {
            expanded.push(pattern.to_owned());
            return Ok(());
        }
    };
    pattern[open + 1..close].split(',').try_for_each(|choice| {
        expand_braces(&[&pattern[..open], choice, &pattern[close + 1..]].concat(), expanded)
    })
}

/// Is told the index of each part of a pattern, and of the first item that the part stands for. After
/// backtracking it is told again, and the last word counts.
type Starts<'a> = &'a mut dyn FnMut(usize, usize);

fn path_matches(pattern: &[Vec<Token>], path: &[Vec<char>], starts: Starts<'_>) -> bool {
    wildcard_match(
        pattern,
        path,
        |part| is_any_folders(part),
        |part, name| name_matches(part, name, &mut |_, _| ()),
        starts,
    )
}

fn name_matches(pattern: &[Token], name: &[char], starts: Starts<'_>) -> bool {
    wildcard_match(
        pattern,
        name,
        |token| matches!(token, Token::Star),
        |token, found| token.accepts(*found),
        starts,
    )
}

/// Matches `items` against a pattern in which a star stands for any run of them.
fn wildcard_match<P, T>(
    pattern: &[P],
    items: &[T],
    is_star: fn(&P) -> bool,
    accepts: fn(&P, &T) -> bool,
    starts: Starts<'_>,
) -> bool {
    let (mut at_pattern, mut at_item) = (0, 0);
    let mut last_star = None;
    while at_item < items.len() {
        starts(at_pattern, at_item);
        match (pattern.get(at_pattern), last_star) {
            (Some(part), _) if is_star(part) => {
                at_pattern += 1;
                last_star = Some((at_pattern, at_item));
            }
            (Some(part), _) if accepts(part, &items[at_item]) => {
                at_pattern += 1;
                at_item += 1;
            }
            (_, Some((after_star, resume))) => {
                (at_pattern, at_item) = (after_star, resume + 1);
                last_star = Some((at_pattern, at_item));
            }
            (_, None) => return false,
        }
    }
    (at_pattern..=pattern.len()).for_each(|part| starts(part, items.len()));
    pattern[at_pattern..].iter().all(is_star)
}
