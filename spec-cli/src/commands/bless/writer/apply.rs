//! Turns edits of entries into changes to the text that holds them.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops::Range;

use serde_json::{Value, json};
use spec_planner::known::{self, Entry, Exception, version_for};
use spec_planner::read::{self, MAX_FILE_BYTES, Syntax};

use super::aliases;
use super::outline::{Outline, Part, Shape};
use super::spelling::{self, Style};
use super::splices::{New, Splices};
use crate::commands::bless::edit::{self, Edit};
use crate::commands::bless::error::FileError;

pub(in crate::commands::bless) struct Written {
    pub(in crate::commands::bless) text: String,
    /// The comments that went with an entry, each with that entry's number.
    pub(in crate::commands::bless) lost_comments: Vec<(usize, String)>,
}

/// An element of `cases`, and what is to become of it.
#[derive(Default)]
struct Element<'a> {
    /// The numbers of its entries, which are several if it has `tests`.
    numbers: Range<usize>,
    /// Those that change, each with what it becomes unless it goes.
    changes: BTreeMap<usize, Option<&'a Entry>>,
    joining: Vec<&'a Entry>,
}

/// The file `content`, which has `entries`, after `edits`. It is read back, so that what is written is
/// what was meant.
pub(in crate::commands::bless) fn apply(
    content: &[u8],
    entries: &[Entry],
    edits: &[Edit],
) -> Result<Written, FileError> {
    // Text in another encoding than UTF-8 becomes UTF-8, and a line end that is only `\r` becomes `\n`.
    let is_as_read = |text: &&str| !text.contains('\0') && !text.replace("\r\n", "").contains('\r');
    let text = str::from_utf8(content).ok().filter(is_as_read);
    let text = text.map_or_else(|| read::decoded(content), |text| Ok(text.into()))?;
    let (after, elements) = (edit::applied(entries, edits), elements(entries, edits));
    let version = version_for(after.iter().copied());
    let attempt = |text: &str| {
        let written = spliced(text, entries, &elements, version)?;
        if written.text.len() > MAX_FILE_BYTES {
            return Some(Err(FileError::TooLarge(written.text.len().div_ceil(1 << 20))));
        }
        let read = known::entries(written.text.as_bytes()).ok()?;
        (meaning(read.iter()) == meaning(after.iter().copied()))
            .then(|| Ok(with_comments_carried(written, entries, edits, &read)))
    };
    let is_edited = |at: usize| elements.get(at).is_some_and(Element::is_edited);
    attempt(&text)
        .or_else(|| attempt(&aliases::written_out(&text, &is_edited)?))
        .unwrap_or(Err(FileError::Layout))
}

/// Puts the comments of each entry that went above the new entry for the same test, if there is one
/// that starts a line. `read` is the entries of the text that is `written`.
fn with_comments_carried(
    written: Written,
    entries: &[Entry],
    edits: &[Edit],
    read: &[Entry],
) -> Written {
    let key = |entry: &Entry| (entry.test.clone(), entry.reason.trim().to_owned());
    let added = edits
        .iter()
        .filter_map(|edit| if let Edit::Add(new) = edit { Some(key(new)) } else { None });
    let added = HashSet::<_>::from_iter(added);
    let mut lines = Vec::from_iter(written.text.split_inclusive('\n').map(str::to_owned));
    let starts_line = |entry: &&Entry| {
        let line = lines[entry.line - 1].trim_start().trim_start_matches("- ");
        line.trim_start_matches("test: ").starts_with(&entry.test)
    };
    let new = read.iter().filter(|entry| added.contains(&key(entry))).filter(starts_line);
    let homes = HashMap::<_, _>::from_iter(new.map(|entry| (&entry.test, entry.line - 1)));
    let ending = if written.text.contains("\r\n") { "\r\n" } else { "\n" };
    let mut lost_comments = Vec::new();
    for (number, comment) in written.lost_comments.into_iter().rev() {
        match entries.get(number).and_then(|old| homes.get(&old.test)) {
            Some(at) => {
                let margin = " ".repeat(lines[*at].len() - lines[*at].trim_start().len());
                lines[*at].insert_str(0, &format!("{margin}{comment}{ending}"));
            }
            None => lost_comments.push((number, comment)),
        }
    }
    lost_comments.reverse();
    Written { text: lines.concat(), lost_comments }
}

fn meaning<'a>(entries: impl Iterator<Item = &'a Entry>) -> Vec<String> {
    // The blank lines after a block of text may be a part of it.
    let trimmed = |entry: &Entry| Entry {
        reason: entry.reason.trim_end().to_owned(),
        message: entry.message.as_deref().map(|own| own.trim_end().to_owned()),
        ..entry.clone()
    };
    let mut all =
        Vec::from_iter(entries.map(|entry| spelling::element(&[&trimmed(entry)]).to_string()));
    all.sort_unstable();
    all
}

/// The file's elements, and after them the new ones. A new entry joins the first list that is like it.
fn elements<'a>(entries: &'a [Entry], edits: &'a [Edit]) -> Vec<Element<'a>> {
    let likeness =
        |entry: &Entry| (spelling::heading(entry).to_string(), spelling::listed(entry).0.is_some());
    let (mut elements, mut homes, mut lists) =
        (Vec::<Element<'_>>::new(), Vec::new(), HashMap::new());
    for (number, entry) in entries.iter().enumerate() {
        if entry.listing.as_ref().is_none_or(|listing| listing.place == 0) {
            lists.extend(entry.listing.iter().map(|_| (likeness(entry), elements.len())));
            elements.push(Element { numbers: number..number, ..Element::default() });
        }
        homes.push(elements.len() - 1);
        elements[homes[number]].numbers.end += 1;
    }
    for edit in edits {
        match edit {
            Edit::Remove(number) => elements[homes[*number]].changes.extend([(*number, None)]),
            Edit::Change(number, new) => {
                elements[homes[*number]].changes.extend([(*number, Some(new))])
            }
            Edit::Add(entry) => {
                let home = *lists.entry(likeness(entry)).or_insert(elements.len());
                elements.extend((home == elements.len()).then(Element::default));
                elements[home].joining.push(entry);
            }
        }
    }
    elements
}

impl Element<'_> {
    fn is_edited(&self) -> bool {
        !self.changes.is_empty() || !self.joining.is_empty()
    }

    fn goes(&self) -> bool {
        self.joining.is_empty()
            && self.changes.values().filter(|own| own.is_none()).count() == self.numbers.len()
    }
}

fn spliced(
    text: &str,
    entries: &[Entry],
    elements: &[Element<'_>],
    version: u8,
) -> Option<Written> {
    let outline = Outline::of(text)?;
    let is_json = text.contains('"') && read::bytes(text.as_bytes(), Syntax::Json).is_ok();
    let mut splices = Splices::new(text, is_json);
    let (old, new) = elements.split_at(elements.partition_point(|own| !own.numbers.is_empty()));
    let mut new = Vec::from_iter(new.iter().map(|own| (None, spelling::element(&own.joining))));
    new.sort_by_cached_key(|(_, element)| element["cause"].to_string());
    let all =
        || (Some("cases".to_owned()), Value::from_iter(new.iter().map(|(_, own)| own.clone())));
    match outline.root.as_ref().filter(|root| !root.members().is_empty()) {
        Some(root) => {
            let written = root.get("version")?;
            let digits = text[written.range.clone()].trim_matches(['"', '\'']);
            if digits.parse::<f32>().ok()? < version.into() {
                splices.respell(written, &version.to_string());
            }
            match root.position("cases").map(|at| &root.members()[at]) {
                None => splices.rewrite(root, &BTreeSet::new(), &[all()], &|_| 0),
                Some(cases) if old.is_empty() => splices.fill(cases, &new, root.is_flow()),
                Some(cases) => edit_cases(&mut splices, &cases.value, entries, old, &new)?,
            }
        }
        // The file has nothing but comments, a null or empty braces.
        None => {
            outline.root.iter().for_each(|root| splices.replace(root.range.clone(), String::new()));
            let has_open_line =
                !text.trim_start_matches('\u{feff}').is_empty() && !text.ends_with('\n');
            let lines = format!("version: {version}\n{}\n", spelling::member(&all(), Style::Block));
            splices.replace(
                text.len()..text.len(),
                if has_open_line { format!("\n{lines}") } else { lines },
            );
        }
    }
    let (text, lost_comments) = splices.finish(&outline.comments);
    Some(Written { text, lost_comments })
}

fn edit_cases(
    splices: &mut Splices<'_>,
    cases: &Part,
    entries: &[Entry],
    old: &[Element<'_>],
    new: &[New],
) -> Option<()> {
    let mut gone = BTreeSet::new();
    for (at, element) in old.iter().enumerate().filter(|(_, own)| own.is_edited()) {
        splices.entry = element.numbers.start;
        let part = &cases.members().get(at)?.value;
        if !element.goes() {
            edit_element(splices, part, entries, element)?;
            continue;
        }
        gone.insert(at);
        if let Some(tests) = part.get("tests") {
            splices.attribute_comments(tests, element.numbers.start);
        }
    }
    (cases.members().len() == old.len())
        .then(|| splices.rewrite(cases, &gone, new, &|at| old[at].numbers.start))
}

fn edit_element(
    splices: &mut Splices<'_>,
    part: &Part,
    entries: &[Entry],
    element: &Element<'_>,
) -> Option<()> {
    let (first, tests) = (element.numbers.start, part.get("tests"));
    let mut gone = BTreeSet::new();
    // What becomes of each exception that the element has, and those that it gains.
    let (mut fates, mut gained) = (BTreeMap::new(), Vec::<&Exception>::new());
    for (number, new) in &element.changes {
        let old = &entries[*number];
        fates.extend(
            old.except
                .iter()
                .enumerate()
                .map(|(at, own)| (own.to_string(), new.map(|new| &new.except[at]))),
        );
        let Some(new) = new else {
            gone.insert(number - first);
            continue;
        };
        gained.extend(&new.except[old.except.len()..]);
        if new.test != old.test {
            let listed = tests.and_then(|tests| tests.members().get(number - first));
            let name =
                listed.map(|own| own.key.as_ref().unwrap_or(&own.value)).or(part.get("test"))?;
            splices.respell(name, &new.test);
        }
    }
    gained.extend(element.joining.iter().flat_map(|entry| &entry.except));
    let gained = Vec::from_iter(gained.iter().map(|own| (None, json!(own.to_string()))));
    if !gone.is_empty() || !element.joining.is_empty() {
        let tests = tests.filter(|tests| tests.members().len() == element.numbers.len())?;
        let joining = element.joining.iter().map(|entry| match spelling::listed(entry) {
            (None, name) if tests.is_map() => (name.as_str().map(str::to_owned), json!([])),
            member => member,
        });
        splices.rewrite(tests, &gone, &Vec::from_iter(joining), &|at| first + at);
    }

    let (mut dropped, key) = (BTreeSet::new(), part.position("except"));
    let except = key.map(|at| &part.members()[at].value);
    for (at, member) in except.map_or(&[][..], Part::members).iter().enumerate() {
        let Shape::Scalar { text, .. } = &member.value.shape else { continue };
        match fates.get(text) {
            Some(Some(new)) if new.to_string() != *text => {
                splices.respell(&member.value, &new.to_string())
            }
            Some(None) => drop(dropped.insert(at)),
            _ => {}
        }
    }
    match except {
        _ if dropped.is_empty() && gained.is_empty() => {}
        Some(except) if gained.is_empty() && dropped.len() == except.members().len() => {
            splices.rewrite(part, &BTreeSet::from_iter(key), &[], &|_| first)
        }
        Some(except @ Part { shape: Shape::Collection { .. }, .. }) => {
            splices.rewrite(except, &dropped, &gained, &|_| first)
        }
        None if part.is_map() => {
            let list =
                (Some("except".to_owned()), gained.into_iter().map(|(_, own)| own).collect());
            splices.rewrite(part, &BTreeSet::new(), &[list], &|_| first)
        }
        _ => return None,
    }
    Some(())
}
