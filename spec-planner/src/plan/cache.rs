//! Remembers each file's plan between builds, since macros run unoptimised and YAML is slow to read.
//!
//! It cannot serve stale content. Every fixture is still read from disk, and its plan is reused
//! only if its bytes, the suite's settings and the planner's own source are those that the plan was
//! made from. No timestamp is trusted.

use std::any::TypeId;
use std::ops::Range;
use std::path::Path;
use std::{fs, process};

use super::fixture::{CasePlan, FixturePlan};
use super::formats::Assessment;
use super::settings::Settings;

/// Where plans are kept: this crate's own folder under `target`, which every kind of crate can use.
pub const CACHE_FOLDER: &str = env!("OUT_DIR");

/// All that a plan depends on but its fixture.
pub(super) fn context(settings: &Settings) -> Vec<u8> {
    // A type's id changes with the version of its crate, and of the compiler.
    let parser = TypeId::of::<granit_parser::ScanError>();
    format!("{}{parser:?}{settings:?}", env!("SPEC_PLANNER_SOURCE")).into_bytes()
}

/// The entries of a cache file, in order of path: a fixture's path, its bytes and its encoded plan.
pub(super) struct Entries<'a>(Vec<[&'a [u8]; 3]>);

impl<'a> Entries<'a> {
    /// None, unless `file` was written in this `context`.
    pub(super) fn new(file: &'a [u8], context: &[u8]) -> Self {
        let mut reader = Reader(file);
        let is_current = reader.bytes() == Some(context);
        let entries =
            std::iter::from_fn(|| Some([reader.bytes()?, reader.bytes()?, reader.bytes()?]));
        Self(if is_current { entries.collect() } else { Vec::new() })
    }

    /// The plan of the fixture `path`, if it was made from `content`.
    pub(super) fn get(&self, path: &str, content: &[u8]) -> Option<FixturePlan> {
        let [_, planned, plan] =
            self.0[self.0.binary_search_by(|[known, ..]| (*known).cmp(path.as_bytes())).ok()?];
        if planned == content { Reader(plan).plan(path) } else { None }
    }
}

/// Replaces the cache file whole. One that cannot be written only makes the next build slower.
pub(super) fn store<'a>(
    file: &Path,
    context: &[u8],
    entries: impl Iterator<Item = (&'a [u8], &'a FixturePlan)>,
) {
    let mut writer = Writer::default();
    writer.bytes(context);
    for (content, plan) in entries {
        writer.bytes(plan.path.as_bytes());
        writer.bytes(content);
        writer.bytes(&Writer::plan(plan));
    }
    let unfinished =
        file.with_extension(format!("{}-{:?}", process::id(), std::thread::current().id()));
    if fs::write(&unfinished, writer.0).and_then(|()| fs::rename(&unfinished, file)).is_err() {
        let _ = fs::remove_file(unfinished);
    }
}

#[derive(Default)]
struct Writer(Vec<u8>);

impl Writer {
    fn number(&mut self, number: usize) {
        self.0.extend_from_slice(&number.to_ne_bytes());
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.number(bytes.len());
        self.0.extend_from_slice(bytes);
    }

    fn label(&mut self, label: Option<&str>) {
        self.bytes(label.unwrap_or_default().as_bytes());
    }

    fn range(&mut self, range: &Range<usize>) {
        self.number(range.start);
        self.number(range.end);
    }

    fn plan(
        FixturePlan {
            path: _,
            format,
            has_case_list,
            fits_template,
            title,
            json,
            header,
            positions,
            cases,
        }: &FixturePlan,
    ) -> Vec<u8> {
        let mut writer = Self::default();
        writer.label(format.as_deref());
        writer.number(usize::from(*has_case_list));
        writer.bytes(json.as_bytes());
        writer.bytes(header.as_bytes());
        writer.bytes(positions.as_bytes());
        writer.number(usize::from(*fits_template));
        writer.number(usize::from(title.is_some()));
        writer.label(title.as_deref());
        writer.number(cases.len());
        for CasePlan { name, json, assessment, filters } in cases {
            writer.number(filters.len());
            filters.iter().for_each(|index| writer.number(*index));
            let Assessment { requirements, ignored, cannot_pass, is_invalid_input } = assessment;
            writer.range(json);
            writer.number(usize::from(*is_invalid_input));
            for label in [requirements, ignored, cannot_pass, name] {
                writer.label(label.as_deref());
            }
        }
        writer.0
    }
}

/// Reads what [`Writer`] wrote. A file that was cut short gives `None`.
struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn number(&mut self) -> Option<usize> {
        let (number, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(usize::from_ne_bytes(*number))
    }

    fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = self.number()?;
        let (bytes, rest) = self.0.split_at_checked(length)?;
        self.0 = rest;
        Some(bytes)
    }

    fn text(&mut self) -> Option<String> {
        std::str::from_utf8(self.bytes()?).ok().map(str::to_owned)
    }

    fn label(&mut self) -> Option<Option<String>> {
        self.text().map(|text| (!text.is_empty()).then_some(text))
    }

    fn range(&mut self) -> Option<Range<usize>> {
        Some(self.number()?..self.number()?)
    }

    fn plan(mut self, path: &str) -> Option<FixturePlan> {
        let format = self.label()?;
        let has_case_list = self.number()? != 0;
        let (json, header, positions) = (self.text()?, self.text()?, self.text()?);
        let (fits_template, has_title) = (self.number()? != 0, self.number()? != 0);
        let title = Some(self.text()?).filter(|_| has_title);
        let mut cases = Vec::new();
        for _ in 0..self.number()? {
            cases.push(CasePlan {
                filters: (0..self.number()?).map(|_| self.number()).collect::<Option<_>>()?,
                json: self.range()?,
                assessment: Assessment {
                    is_invalid_input: self.number()? != 0,
                    requirements: self.label()?,
                    ignored: self.label()?,
                    cannot_pass: self.label()?,
                },
                name: self.label()?,
            });
        }
        Some(FixturePlan {
            path: path.to_owned(),
            format,
            has_case_list,
            json,
            header,
            positions,
            fits_template,
            title,
            cases,
        })
    }
}
