//! Names files and folders as modules and functions.

use std::collections::HashMap;

use spec_core::files::find::without_extension;

use super::fixture::FixturePlan;
use super::settings::Settings;
use crate::names::{self, Label, Style};

/// Each fixture's `::`-separated name, with its index. Those of one folder are adjacent.
pub(super) fn fixture_names(
    fixtures: &[FixturePlan],
    prefix: &str,
    reserved: &[&str],
    settings: &Settings,
) -> Vec<(String, usize)> {
    // Under `read`, files whose names differ only in their extensions keep those.
    let mut stems = HashMap::<_, usize>::new();
    for fixture in fixtures.iter().filter(|_| settings.read.is_some()) {
        *stems.entry(without_extension(&fixture.path)).or_default() += 1;
    }
    let shares_stem = |path| stems.get(without_extension(path)).is_some_and(|files| *files > 1);
    let paths = fixtures.iter().enumerate().map(|(index, fixture)| Member {
        path: &fixture.path[prefix.len()..],
        title: fixture
            .title
            .as_deref()
            .or_else(|| fixture.path.rsplit('/').next().filter(|_| shares_stem(&fixture.path))),
        index,
        is_module: fixture.has_case_list,
    });
    let mut named = Vec::new();
    name_folder(
        paths.collect(),
        "",
        (reserved, Style::of(settings.template.is_some())),
        &mut named,
    );
    named
}

/// A fixture, by its path from the folder being named.
#[derive(Clone, Copy)]
struct Member<'a> {
    path: &'a str,
    /// The text to name it from, in place of its file's name.
    title: Option<&'a str>,
    index: usize,
    is_module: bool,
}

fn name_folder(
    members: Vec<Member<'_>>,
    parent: &str,
    (reserved, style): (&[&str], Style),
    named: &mut Vec<(String, usize)>,
) {
    // Paths are sorted, so a folder's members are adjacent.
    let mut folders: Vec<(&str, Vec<Member<'_>>)> = Vec::new();
    let (mut functions, mut modules) = (Vec::new(), Vec::new());
    for member in members {
        match member.path.split_once('/') {
            Some((folder, path)) => match folders.last_mut() {
                Some((last, members)) if *last == folder => members.push(Member { path, ..member }),
                _ => folders.push((folder, vec![Member { path, ..member }])),
            },
            None if member.is_module => modules.push(member),
            None => functions.push(member),
        }
    }
    // Functions and modules are in different namespaces, so they cannot collide.
    let function_labels: Vec<_> = functions.iter().map(file_label).collect();
    let folder_labels = folders.iter().map(|(folder, _)| Label { text: folder, identity: folder });
    let module_labels: Vec<_> = modules.iter().map(file_label).chain(folder_labels).collect();
    let mut names = names::assign_in(style, &function_labels, reserved)
        .into_iter()
        .chain(names::assign_in(style, &module_labels, &[]));

    for (member, name) in functions.iter().chain(&modules).zip(&mut names) {
        named.push((format!("{parent}{name}"), member.index));
    }
    for ((_, members), name) in folders.into_iter().zip(names) {
        name_folder(members, &format!("{parent}{name}::"), (&[], style), named);
    }
}

fn file_label<'a>(file: &Member<'a>) -> Label<'a> {
    Label { text: file.title.unwrap_or(without_extension(file.path)), identity: file.path }
}
