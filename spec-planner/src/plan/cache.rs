//! Remembers each file's plan between builds, since macros run unoptimised and YAML is slow to read.
//!
//! It cannot serve stale content. Every fixture is still read from disk, and its plan is reused
//! only if its bytes, the suite's settings and the planner's own source are those that the plan was
//! made from. No timestamp is trusted.

use std::any::TypeId;
use std::path::Path;
use std::{fs, process};

use spec_core::Position;
use spec_core::records::{Reader, Writer};

use super::fixture::{CasePlan, FixturePlan};
use super::formats::Assessment;
use super::settings::Settings;

/// Where plans are kept: this crate's own folder under `target`, which every kind of crate can use.
pub const CACHE_FOLDER: &str = env!("OUT_DIR");

/// All that a plan depends on but its fixture.
pub(super) fn context(settings: &Settings) -> String {
    // A type's id changes with the version of its crate, and of the compiler.
    let parsers = [
        TypeId::of::<granit_parser::ScanError>(),
        #[cfg(feature = "text")]
        TypeId::of::<regex::Regex>(),
        #[cfg(feature = "toml")]
        TypeId::of::<toml_edit::TomlError>(),
    ];
    format!("{}{parsers:?}{settings:?}", env!("SPEC_PLANNER_SOURCE"))
}

/// The entries of a cache file, in order of path: a fixture's path, its bytes, and a reader at its plan.
///
/// The file has the lengths of the records and of their text, then those two, then the fixtures' bytes.
#[derive(Default)]
pub(super) struct Entries<'a>(Vec<(&'a str, &'a [u8], Reader<'a>)>);

impl<'a> Entries<'a> {
    /// Gives `None` unless `file` is whole, and was written in this `context`.
    pub(super) fn new(file: &'a [u8], context: &str) -> Option<Self> {
        let mut header = Reader { records: file, text: "" };
        let (records_length, text_length) = (header.number()?, header.number()?);
        let (records, rest) = header.records.split_at_checked(records_length)?;
        let (text, contents) = rest.split_at_checked(text_length)?;
        let mut reader = Reader { records, text: std::str::from_utf8(text).ok()? };
        if reader.string()? != context {
            return None;
        }
        let mut entries = Vec::new();
        while reader.words_left() > 0 {
            let (path, content, plan_words) =
                (reader.string()?, contents.get(reader.range()?)?, reader.number()?);
            entries.push((path, content, reader));
            reader = reader.skip(plan_words);
        }
        Some(Self(entries))
    }

    /// The plan of the fixture `path`, if it was made from `content`.
    pub(super) fn get(&self, path: &str, content: &[u8]) -> Option<FixturePlan> {
        let (_, planned, plan) = self.0[self.0.partition_point(|(known, ..)| *known < path)..]
            .first()
            .filter(|(known, ..)| *known == path)?;
        if *planned == content { read_plan(*plan, path) } else { None }
    }
}

/// Replaces the cache file whole. A cache that cannot be written only makes the next build slower.
pub(super) fn store<'a>(
    file: &Path,
    context: &str,
    entries: impl Iterator<Item = (&'a [u8], &'a FixturePlan)>,
) {
    let (mut writer, mut contents) = (Writer::default(), Vec::new());
    writer.string(context);
    for (content, plan) in entries {
        writer.string(&plan.path);
        writer.range(contents.len()..contents.len() + content.len());
        contents.extend_from_slice(content);
        // The plan's length goes before it, so its records are written aside first.
        let earlier = std::mem::take(&mut writer.records);
        write_plan(&mut writer, plan);
        let own = std::mem::replace(&mut writer.records, earlier);
        writer.number(Reader { records: &own, text: "" }.words_left());
        writer.records.extend_from_slice(&own);
    }
    let mut header = Writer::default();
    header.number(writer.records.len());
    header.number(writer.text.len());
    let whole = [header.records, writer.records, writer.text.into_bytes(), contents].concat();
    let unfinished =
        file.with_extension(format!("{}-{:?}", process::id(), std::thread::current().id()));
    if fs::write(&unfinished, whole).and_then(|()| fs::rename(&unfinished, file)).is_err() {
        let _ = fs::remove_file(unfinished);
    }
}

fn write_plan(writer: &mut Writer, plan: &FixturePlan) {
    let FixturePlan {
        path: _,
        format,
        has_case_list,
        fits_template,
        title,
        json,
        header,
        positions,
        uncovered,
        cases,
    } = plan;
    writer.label(format.as_deref());
    writer.number(usize::from(*has_case_list));
    writer.number(usize::from(*fits_template));
    writer.number(usize::from(title.is_some()));
    writer.label(title.as_deref());
    writer.string(json);
    writer.string(header);
    writer.string(positions);
    writer.label(uncovered.map(|position| position.to_string()).as_deref());
    writer.number(cases.len());
    for CasePlan { name, description, json, assessment, filters } in cases {
        let Assessment { requirements, ignored, cannot_pass, is_invalid_input } = assessment;
        for label in [name, description, requirements, ignored, cannot_pass] {
            writer.label(label.as_deref());
        }
        writer.number(usize::from(*is_invalid_input));
        writer.range(json.clone());
        writer.number(filters.len());
        for index in filters {
            writer.number(*index);
        }
    }
}

fn read_plan(mut reader: Reader<'_>, path: &str) -> Option<FixturePlan> {
    let mut plan = FixturePlan {
        path: path.to_owned(),
        format: reader.label()?.map(str::to_owned),
        has_case_list: reader.number()? != 0,
        fits_template: reader.number()? != 0,
        title: match (reader.number()?, reader.string()?) {
            (0, _) => None,
            (_, title) => Some(title.to_owned()),
        },
        json: reader.string()?.to_owned(),
        header: reader.string()?.to_owned(),
        positions: reader.string()?.to_owned(),
        uncovered: Position::parse(reader.string()?),
        cases: Vec::new(),
    };
    for _ in 0..reader.number()? {
        let mut case = CasePlan {
            name: reader.label()?.map(str::to_owned),
            description: reader.label()?.map(str::to_owned),
            assessment: Assessment {
                requirements: reader.label()?.map(str::to_owned),
                ignored: reader.label()?.map(str::to_owned),
                cannot_pass: reader.label()?.map(str::to_owned),
                is_invalid_input: reader.number()? != 0,
            },
            json: reader.range()?,
            filters: Vec::new(),
        };
        for _ in 0..reader.number()? {
            case.filters.push(reader.number()?);
        }
        plan.cases.push(case);
    }
    Some(plan)
}
