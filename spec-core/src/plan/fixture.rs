//! Splits one file into its cases.

use std::ops::Range;

use super::{Settings, verdict};
use crate::Node;
use crate::formats::Format;
use crate::names::{self, Label};
use crate::node::write_json_string;

/// One file's share of a plan.
#[derive(Debug)]
pub struct FixturePlan {
    /// The file's path from the root.
    pub path: String,
    /// Its format, where formats are recognised.
    pub format: Option<&'static Format>,
    /// Whether it has an array of cases, rather than being one case.
    pub has_case_list: bool,
    /// The whole file as compact JSON.
    pub(crate) json: String,
    /// The position of each value in `json`, in order.
    pub(crate) positions: String,
    /// The part of `json` between the brackets of the array of cases.
    pub(crate) case_list: Range<usize>,
    /// Its cases.
    pub cases: Vec<CasePlan>,
}

/// One case's share of a plan.
#[derive(Debug)]
pub struct CasePlan {
    /// Its name within the file, unless it is the whole file.
    pub(crate) name: Option<String>,
    /// Its part of the file's JSON.
    pub(crate) json: Range<usize>,
    pub(crate) needs_server: bool,
    pub(crate) ignored: Option<String>,
}

impl FixturePlan {
    /// Plans the file at `path`, which holds `document`.
    pub fn new(path: &str, document: &Node, settings: &Settings) -> Self {
        let format = settings.recognise_formats.then(|| Format::of(document)).flatten();
        let plan_case = |case: &Node, name, json| {
            let (needs_server, ignored) = format
                .map_or((false, None), |format| verdict::decide(format, document, case, settings));
            CasePlan { name, json, needs_server, ignored }
        };
        let listed =
            settings.cases_key.as_deref().and_then(|key| Some((key, document.get(key)?.items()?)));
        // A format's file with no cases is one case, which its runner refuses.
        let listed = listed.filter(|(_, cases)| {
            format.is_none_or(|format| !(format.needs_cases && cases.is_empty()))
        });
        let (json, case_list, cases) = match listed {
            Some((key, cases)) => {
                let (json, case_list, ranges) = write_with_ranges(document, key);
                let labels: Vec<_> = cases
                    .iter()
                    .zip(&ranges)
                    .map(|(case, range)| label(case, &json[range.clone()]))
                    .collect();
                let named = names::assign(&labels, &[]).into_iter().zip(ranges);
                let cases = cases
                    .iter()
                    .zip(named)
                    .map(|(case, (name, range))| plan_case(case, Some(name), range))
                    .collect();
                (json, case_list, cases)
            }
            None => {
                let json = document.to_json();
                let whole = plan_case(document, None, 0..json.len());
                (json, 0..0, vec![whole])
            }
        };
        let mut positions = String::new();
        document.write_positions(&mut positions);
        Self {
            positions,
            path: path.to_owned(),
            format,
            has_case_list: listed.is_some(),
            json,
            case_list,
            cases,
        }
    }
}

/// A case with no description is known by its content, since its index would change with others.
fn label<'a>(case: &'a Node, json: &'a str) -> Label<'a> {
    match case.text("description").or_else(|| case.text("name")).or(case.as_str()) {
        Some(text) => Label { text, identity: text },
        None => Label { text: "", identity: json },
    }
}

/// The object as JSON, with the extent of the array under `key` and of each element.
fn write_with_ranges(document: &Node, key: &str) -> (String, Range<usize>, Vec<Range<usize>>) {
    let mut json = String::from("{");
    let mut case_list = 0..0;
    let mut ranges = Vec::new();
    for (name, value) in document.entries().unwrap_or_default() {
        if json.len() > 1 {
            json.push(',');
        }
        write_json_string(name, &mut json);
        json.push(':');
        let Some(cases) = value.items().filter(|_| name == key) else {
            value.write_json(&mut json);
            continue;
        };
        json.push('[');
        case_list.start = json.len();
        for case in cases {
            if !ranges.is_empty() {
                json.push(',');
            }
            let start = json.len();
            case.write_json(&mut json);
            ranges.push(start..json.len());
        }
        case_list.end = json.len();
        json.push(']');
    }
    json.push('}');
    (json, case_list, ranges)
}
