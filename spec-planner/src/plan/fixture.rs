//! Splits one file into its cases.

use std::ops::Range;

use spec_core::Position;

use super::formats::{Assessment, Layout};
use super::select;
use super::settings::{Cases, Settings, TOP_ARRAY};
use crate::query::selector::{Segment, Selector};
use crate::read::ReadError;
use crate::read::node::{Kind, Node};

/// The part of a suite's plan that comes from one file.
#[derive(Debug, Default)]
pub struct FixturePlan {
    /// The file's path from the root.
    pub path: String,
    /// The file's format, in a suite on a module.
    pub format: Option<String>,
    /// Whether the file holds cases, as opposed to being one case.
    pub has_case_list: bool,
    /// Whether any of its cases has a key of the `name` template.
    pub fits_template: bool,
    /// The text that the `name` template gives for a file that is one case.
    pub(crate) title: Option<String>,
    /// The whole file as compact JSON.
    pub(crate) json: String,
    /// The file's JSON with its cases taken out, if a runner is to read it.
    pub(crate) header: String,
    /// The position of each value in `json`, in order.
    pub(crate) positions: String,
    /// Under `split`, where the first text is that no match covers and that is not blank.
    pub uncovered: Option<Position>,
    /// The file's cases.
    pub cases: Vec<CasePlan>,
}

/// The part of a suite's plan that comes from one case.
#[derive(Debug, Default)]
pub struct CasePlan {
    /// The case's name within the file, unless the case is the whole file.
    pub(crate) name: Option<String>,
    /// The fixture's own words for the case.
    pub(crate) description: Option<String>,
    /// Where the case is in the file's JSON.
    pub(crate) json: Range<usize>,
    /// Whether the case can run, and what it needs.
    pub assessment: Assessment,
    /// The index of each filter of `skip_where` that holds for it.
    pub filters: Vec<usize>,
}

impl FixturePlan {
    /// Plans the file at `path`, which holds `document`.
    pub fn new(path: &str, document: &Node, settings: &Settings) -> Self {
        let formats = settings.formats.as_deref();
        let layout = formats.and_then(|formats| formats.recognise(document));
        let segments = (layout.as_ref().and_then(|layout| own_segments(document, layout)))
            .or_else(|| segments(document, layout.as_ref(), &settings.cases));
        let format = layout.map(|layout| layout.format);
        let mut json = String::new();
        let found = select::write(document, segments.as_deref().unwrap_or_default(), &mut json);
        let template = settings.template.as_ref();
        let mut fits_template = false;
        let mut plan_case = |case: &Node, name, description, json| {
            fits_template =
                fits_template || template.is_some_and(|template| template.fill(case).is_some());
            let assessment =
                formats.zip(format).map(|(formats, format)| formats.assess(format, document, case));
            let filters = (0..settings.skip_where.len())
                .filter(|index| settings.skip_where[*index].0.holds(case));
            CasePlan {
                name,
                description,
                json,
                assessment: assessment.unwrap_or_default(),
                filters: filters.collect(),
            }
        };
        let cases: Vec<_> = match segments {
            Some(_) => (select::name(found, &json, template).into_iter())
                .map(|case| plan_case(case.node, Some(case.name), case.description, case.json))
                .collect(),
            None => {
                let description = select::description(document, None, template);
                vec![plan_case(document, None, description.map(Into::into), 0..json.len())]
            }
        };
        let needs_header = formats.is_some() && segments.is_some();
        let header = if needs_header { without_cases(&json, &cases) } else { String::new() };
        let mut positions = String::new();
        document.write_positions(&mut positions);
        Self {
            path: path.to_owned(),
            format: format.map(str::to_owned),
            has_case_list: segments.is_some(),
            fits_template,
            title: template
                .filter(|_| segments.is_none())
                .and_then(|template| template.fill(document)),
            json,
            header,
            positions,
            uncovered: None,
            cases,
        }
    }

    /// Whether the file's document is an array with no elements, as when `split` matches nothing.
    pub fn is_empty_array(&self) -> bool {
        self.json == "[]"
    }

    /// Plans a file that is one case, and is not parsed.
    pub(super) fn unparsed(path: &str) -> Self {
        Self { path: path.to_owned(), cases: vec![CasePlan::default()], ..Self::default() }
    }

    /// Plans a file beside a fixture, which fails only a case that reads it as data.
    pub(super) fn unparsable(path: &str, error: ReadError) -> Self {
        let flaw =
            Node { position: error.position, kind: Kind::flaw(error.position, error.message) };
        Self::new(path, &flaw, &Settings { cases: Cases::WholeFiles, ..Settings::default() })
    }

    /// The first flaw in `document` that cannot be laid on one case, and so refuses the file.
    ///
    /// A selector may pass over much of a file, so there a flaw waits until a case looks at it.
    pub(super) fn fatal_flaw(&self, document: &Node, settings: &Settings) -> Option<ReadError> {
        let flaw = match (&settings.cases, document.entries()) {
            (Cases::Selected(_), _) if !self.cases.is_empty() => None,
            (Cases::Under(_), None) if self.has_case_list => None,
            (Cases::Under(key), Some(entries)) if self.has_case_list => entries
                .iter()
                .filter(|(name, _)| name != key)
                .find_map(|(_, value)| value.first_flaw(|_| true)),
            // A function may read a file that is one case as text, and never as data.
            _ if settings.formats.is_none() && !self.has_case_list => {
                document.first_flaw(|flaw| flaw.written.is_none())
            }
            _ => document.first_flaw(|_| true),
        };
        flaw.map(ReadError::of_flaw)
    }
}

/// `json` without those of `cases` that are elements of an array.
fn without_cases(json: &str, cases: &[CasePlan]) -> String {
    let (mut header, mut done) = (String::new(), 0);
    // An object in the place of such an array stays whole, for the runner to refuse.
    for case in cases.iter().filter(|case| !json[..case.json.start].ends_with(':')) {
        let between = &json[done..case.json.start];
        if between != "," {
            header += between;
        }
        done = case.json.end;
    }
    header + &json[done..]
}

/// The way to the cases of `document`, unless it is one case itself.
fn segments(document: &Node, layout: Option<&Layout>, cases: &Cases) -> Option<Vec<Segment>> {
    match cases {
        Cases::WholeFiles => None,
        Cases::Selected(selector) => Some(selector.segments.clone()),
        Cases::Under(key) if key == TOP_ARRAY && document.items().is_some() => {
            Some(vec![Segment::every_child()])
        }
        Cases::Under(key) => {
            let listed = document.get(key)?.items()?;
            // A file that must have cases and has none is one case, which its runner refuses.
            let is_malformed = listed.is_empty() && layout.is_some_and(|layout| layout.needs_cases);
            (!is_malformed).then(|| Segment::elements_of(key))
        }
    }
}

/// The way to the cases of a format that has a selector, if it finds any.
fn own_segments(document: &Node, layout: &Layout) -> Option<Vec<Segment>> {
    let segments = Selector::new(layout.selector?).expect("a format's selector is valid").segments;
    select::finds_any(document, &segments).then_some(segments)
}
