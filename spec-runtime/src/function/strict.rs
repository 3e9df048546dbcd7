//! `strict`: a part of the case that nothing read fails it.

use std::collections::HashSet;

use spec_core::table::Entry;
use spec_core::{PathStep, ValuePath};

use super::state::{Source, State, Strict};
use crate::failure::{Checked, Kind};
use crate::json::packed::Json;

/// The keys that give a case or a group its name, unless a template does.
const TITLES: [&str; 2] = ["description", "name"];

const UNREAD: &str = "was never read, so it went unchecked";

/// Fails on the first part that is neither in `read` nor excused by the suite.
pub(super) fn check(source: &Source, state: &State) -> Checked {
    let Some(Strict { listed, is_whole_file }) = source.strict else { return Ok(()) };
    let read = &state.read;
    let excused = [listed, &naming_keys(source, is_whole_file)].concat();
    let in_case = first_unread(source.case(), &ValuePath::default(), &excused, read);
    let around = || is_whole_file.then(|| first_unread_around(source, listed, state)).flatten();
    let has_read_bytes =
        |file: &Entry<'_>| file.fixture.is_some_and(|index| state.read_files.contains(&index));
    if source.entry.file_json.is_empty() && !has_read_bytes(&source.entry) {
        return Err(source
            .failure(Kind::Unchecked, source.case(), UNREAD)
            .note("read it with `Case::bytes` or `Case::text`"));
    }
    let is_seen = read.contains(&source.case().address()) || has_read_bytes(&source.entry);
    if !is_seen && source.case().children().is_empty() {
        return Err(source
            .failure(Kind::Unchecked, source.case(), UNREAD)
            .note("read it with `Case::get(\"\")` or `Case::check(\"\", …)`"));
    }
    let in_beside = |(index, (name, _)): (usize, &(&str, &str))| {
        let file = source.table.file(source.entry.beside(index)?);
        let whole = Json(file.file_json);
        let (key, part) = match read.contains(&whole.address()) {
            _ if listed.contains(name) || has_read_bytes(&file) => return None,
            true => first_unread(whole, &ValuePath::default(), listed, read)
                .map(|(path, part)| (any_index(&path), part))?,
            false => ((*name).to_owned(), whole),
        };
        Some((file, key, part))
    };
    let own = in_case.or_else(around).map(|(path, part)| (source.entry, any_index(&path), part));
    let Some((file, key, part)) =
        own.or_else(|| source.beside.iter().enumerate().find_map(in_beside))
    else {
        return Ok(());
    };
    let scope = if is_whole_file { "whole_file, " } else { "" };
    Err(source
        .failure_in(Kind::Unchecked, &file, part, UNREAD)
        .note(format!("read it, or if it checks nothing, say so: strict({scope}{key:?})")))
}

/// The keys that count as read because the case's name was made from them.
fn naming_keys(source: &Source, is_whole_file: bool) -> Vec<&'static str> {
    let case = source.case();
    let has =
        |key: &&str| key.parse::<ValuePath>().is_ok_and(|path| case.at(path.steps()).is_some());
    let of_template: Vec<_> = source.template_keys.iter().copied().filter(has).collect();
    match source.entry.case_index {
        // A template may be made of expectations, as in "{input} gives {output}".
        _ if is_whole_file => titles(case).collect(),
        Some(_) if of_template.is_empty() => titles(case).take(1).collect(),
        _ => of_template,
    }
}

fn titles(object: Json<'static>) -> impl Iterator<Item = &'static str> {
    let is_text = move |key: &&str| {
        object.child(&PathStep::Key((*key).to_owned())).and_then(Json::as_text).is_some()
    };
    TITLES.into_iter().filter(is_text)
}

/// The first unread part of what encloses the case, that no other case answers for.
fn first_unread_around(
    source: &Source,
    listed: &[&'static str],
    state: &State,
) -> Option<(ValuePath, Json<'static>)> {
    /// The keys that count as read in a collection, and those of its children that a case must read.
    struct Duties(Vec<&'static str>, Vec<(PathStep, Json<'static>)>);

    // A key is listed by its path from the nearest object, as the keys of a case are.
    let mut path = ValuePath::default();
    source.file().way_to(source.case()).into_iter().find_map(|(outer, step)| {
        if outer.is_object() {
            path = ValuePath::default();
        }
        let Duties(excused, children) = source.once_for(outer, || {
            let (excused, mut children): (Vec<_>, _) =
                (listed.iter().copied().chain(titles(outer)).collect(), outer.children());
            children.retain(|child| {
                !source.holds_a_case(child.1)
                    && unread_in(child.clone(), &path, &excused, &HashSet::new()).is_some()
            });
            Duties(excused, children)
        });
        let children =
            if state.read_around.contains(&outer.address()) { &[] } else { &children[..] };
        let unread =
            children.iter().find_map(|child| unread_in(child.clone(), &path, excused, &state.read));
        path = path.join(&[step]);
        unread
    })
}

/// The path of the first thing that a file with no cases has to say, which nothing can have read.
pub(crate) fn first_unread_without_cases(
    file: Json<'static>,
    listed: &[&'static str],
) -> Option<ValuePath> {
    if !file.is_object() && !file.is_array() {
        return Some(ValuePath::default());
    }
    let excused: Vec<_> = listed.iter().copied().chain(titles(file)).collect();
    let mut filled = file.children().into_iter().filter(|(_, part)| part.0 != "[]");
    filled
        .find_map(|child| unread_in(child, &ValuePath::default(), &excused, &HashSet::new()))
        .map(|(path, _)| path)
}

fn first_unread(
    outer: Json<'static>,
    outer_path: &ValuePath,
    excused: &[&str],
    read: &HashSet<usize>,
) -> Option<(ValuePath, Json<'static>)> {
    outer.children().into_iter().find_map(|child| unread_in(child, outer_path, excused, read))
}

fn unread_in(
    (step, part): (PathStep, Json<'static>),
    outer_path: &ValuePath,
    excused: &[&str],
    read: &HashSet<usize>,
) -> Option<(ValuePath, Json<'static>)> {
    let path = outer_path.join(std::slice::from_ref(&step));
    let is_top_key =
        |key: &str| outer_path.steps().is_empty() && step == PathStep::Key(key.to_owned());
    let (exact, general) = (path.to_string(), any_index(&path));
    let leads_to = |key: &str| {
        [&exact, &general]
            .iter()
            .any(|own| key.strip_prefix(*own).is_some_and(|rest| rest.starts_with(['.', '['])))
    };
    if excused.iter().any(|key| is_top_key(key) || *key == exact || *key == general) {
        None
    } else if read.contains(&part.address())
        || (excused.iter().any(|key| leads_to(key)) && !part.children().is_empty())
    {
        first_unread(part, &path, excused, read)
    } else {
        Some((path, part))
    }
}

/// `path` with `[*]` for each index.
fn any_index(path: &ValuePath) -> String {
    let index = |step: &PathStep| {
        if let PathStep::Index(_) = step { PathStep::Index(usize::MAX) } else { step.clone() }
    };
    let general = ValuePath::default().join(&path.steps().iter().map(index).collect::<Vec<_>>());
    general.to_string().replace(&format!("[{}]", usize::MAX), "[*]")
}
