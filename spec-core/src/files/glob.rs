//! Patterns with `*`, `**`, `?` and `{a,b}`.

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

/// `**`, `*` or `?`.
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
    alternatives: Vec<Vec<Vec<char>>>,
}

impl Glob {
    /// Compiles `pattern`, or says what is wrong with it.
    pub fn new(pattern: &str) -> Result<Self, GlobError> {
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
        let alternatives = spelled_out.iter().map(|pattern| segments(pattern)).collect();
        let fixed = text.split(['*', '?', '{']).next().unwrap_or_default();
        let fixed_prefix = fixed[..fixed.rfind('/').map_or(0, |slash| slash + 1)].to_owned();
        Ok(Self { text, fixed_prefix, alternatives })
    }

    /// The pattern for every file below `folder`, which is empty or ends in `/`.
    pub fn everything_in(folder: &str) -> Self {
        let text = format!("{folder}**/*");
        Self { alternatives: vec![segments(&text)], fixed_prefix: folder.to_owned(), text }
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
            if *part == ['*', '*'] {
                captures.push((Wildcard::Folders, String::from_iter(names.join(&'/'))));
                continue;
            }
            let mut starts = vec![names[0].len(); part.len() + 1];
            name_matches(part, &names[0], &mut |character, start| starts[character] = start);
            for (index, character) in part.iter().enumerate() {
                let kind = match character {
                    '*' => Wildcard::Text,
                    '?' => Wildcard::Character,
                    _ => continue,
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

fn path_matches(pattern: &[Vec<char>], path: &[Vec<char>], starts: Starts<'_>) -> bool {
    wildcard_match(
        pattern,
        path,
        |part| *part == ['*', '*'],
        |part, name| name_matches(part, name, &mut |_, _| ()),
        starts,
    )
}

fn name_matches(pattern: &[char], name: &[char], starts: Starts<'_>) -> bool {
    wildcard_match(
        pattern,
        name,
        |c| *c == '*',
        |wanted, found| *wanted == '?' || wanted == found,
        starts,
    )
}

/// Matches `items` against a pattern in which a star stands for any run of them.
fn wildcard_match<T>(
    pattern: &[T],
    items: &[T],
    is_star: fn(&T) -> bool,
    accepts: fn(&T, &T) -> bool,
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
