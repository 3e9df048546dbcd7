//! A suite of files in a temporary folder, planned as the macro plans it.

use std::fs;

use spec_core::files::beside::{Beside, PathTemplate};
use spec_core::files::find::{self, Syntax};
use spec_core::files::glob::Glob;
use spec_core::table::Table;
use spec_planner::plan::{self, Cases, Plan, Settings};
use spec_planner::read::Split;

use crate::function::Strict;
use crate::harness::{Suite, staleness};

pub(super) const STRICT: Option<Strict> = Some(Strict { listed: &[], is_whole_file: false });
pub(super) const WHOLE_FILE: Option<Strict> = Some(Strict { listed: &[], is_whole_file: true });

/// The attribute's arguments.
#[derive(Clone, Copy, Default)]
pub(super) struct Attribute<'a> {
    pub(super) pattern: &'a str,
    pub(super) excludes: &'static [&'static str],
    pub(super) read: Option<Syntax>,
    pub(super) split: Option<&'a Split>,
    pub(super) beside: &'static [(&'static str, &'static str)],
    pub(super) strict: Option<Strict>,
}

/// A suite's root.
pub(super) struct Folder(tempfile::TempDir);

impl Folder {
    /// A folder of `files`, each of which is a path and its text.
    pub(super) fn of<P: AsRef<str>, T: AsRef<str>>(files: &[(P, T)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(path, text)| folder.write(path.as_ref(), text.as_ref()));
        folder
    }

    pub(super) fn write(&self, path: &str, text: &str) {
        let location = self.0.path().join(path);
        fs::create_dir_all(location.parent().unwrap()).unwrap();
        fs::write(location, text).unwrap();
    }

    pub(super) fn read(&self, path: &str) -> Option<String> {
        fs::read_to_string(self.0.path().join(path)).ok()
    }

    /// The suite that `attribute` makes of the files as they are now.
    pub(super) fn suite(&self, attribute: Attribute<'_>) -> &'static Suite {
        let Attribute { pattern, excludes, read, split, beside: named, strict } = attribute;
        let (root, read) = (self.0.path(), read.or(split.map(|_| Syntax::Split)));
        let mut glob = Glob::new(pattern).unwrap();
        let excluded = Vec::from_iter(excludes.iter().map(|text| Glob::excluding(text).unwrap()));
        find::settle_brackets(root, &mut glob).unwrap();
        let mut files = find::suite(root, &glob, &excluded, read).unwrap();
        let templates = named.iter().map(|(_, template)| PathTemplate::new(template).unwrap());
        let beside = Beside::find(root, &glob, &mut files, &Vec::from_iter(templates));
        let load = |files, settings| {
            Vec::from_iter(plan::load(files, settings, None).into_iter().map(Result::unwrap))
        };
        let cases = Cases::usual_for(read);
        let settings = Settings { read, split: split.cloned(), cases, ..Settings::default() };
        let whole_files = Settings { cases: Cases::WholeFiles, ..Settings::default() };
        let plan = Plan {
            beside: load(&beside.files, &whole_files),
            links: beside.links.clone(),
            ..Plan::new(load(&files, &settings), glob.fixed_prefix(), &settings)
        };
        let uncovered = plan.fixtures.iter().filter_map(|fixture| {
            Some(&*format!("{}:{}", fixture.path, fixture.uncovered?).leak())
        });
        let is_whole_file = strict.is_some_and(|strict| strict.is_whole_file);
        let sources = files.iter().chain(&beside.files);
        let sources = sources.map(|file| &*fs::read(&file.location).unwrap().leak());
        let (records, text) = plan::pack(&plan);
        let table = Table { records: records.leak(), text: text.leak() };
        Box::leak(Box::new(Suite {
            root: root.to_str().unwrap().to_owned().leak(),
            shown_root: ".",
            pattern: pattern.to_owned().leak(),
            excludes,
            read,
            beside: named,
            sources: Vec::from_iter(sources).leak(),
            is_function: true,
            strict,
            uncovered: Vec::from_iter(uncovered.filter(|_| is_whole_file)).leak(),
            ..Suite::without_options(crate::__spec_origin!(".", ""), table, 0, false, None)
        }))
    }
}

/// The report of `suite_is_current`. It is empty for a pass.
pub(super) fn staleness_report(suite: &Suite) -> String {
    staleness::check(suite, false).err().map(|report| report.to_string()).unwrap_or_default()
}
