//! Writes a plan as a [`Table`](spec_core::table::Table).

use std::ops::Range;

use spec_core::table::NONE;

use super::formats::Assessment;
use super::suite::Plan;

/// Packs `plan` into a table's records and text.
pub fn pack(plan: &Plan) -> (Vec<u8>, String) {
    let mut packer = Packer::default();
    packer.number(plan.fixtures.len() + plan.beside.len());
    let mut json_starts = Vec::with_capacity(plan.fixtures.len());
    for (index, fixture) in plan.fixtures.iter().chain(&plan.beside).enumerate() {
        packer.string(&fixture.path);
        json_starts.push(packer.text.len());
        packer.string(&fixture.json);
        packer.string(&fixture.header);
        packer.string(&fixture.positions);
        let file = |link: &Option<usize>| {
            link.map_or_else(|| "- ".to_owned(), |link| format!("{} ", plan.fixtures.len() + link))
        };
        packer.string(&plan.links.get(index).into_iter().flatten().map(file).collect::<String>());
    }
    for test in &plan.tests {
        let (fixture, case_index, case_json) =
            test.case.map_or((NONE, NONE, 0..0), |(fixture, case)| {
                let (planned, start) = (&plan.fixtures[fixture], json_starts[fixture]);
                let json = &planned.cases[case].json;
                (
                    fixture,
                    if planned.has_case_list { case } else { NONE },
                    start + json.start..start + json.end,
                )
            });
        let Assessment { requirements, cannot_pass, ignored, is_invalid_input } = &test.assessment;
        packer.number(fixture);
        packer.number(case_index);
        packer.number(usize::from(*is_invalid_input));
        packer.range(case_json);
        packer.string(&test.name);
        for label in [&test.format, requirements, cannot_pass, ignored, &test.expected_failure] {
            packer.string(label.as_deref().unwrap_or(""));
        }
        let known = test.known.as_ref();
        packer.number(known.map_or(NONE, |known| known.line));
        packer.number(known.map_or(0, |known| known.tests));
        packer.number(known.map_or(0, |known| known.pinning as usize));
        packer.string(known.map_or("", |known| &known.text));
    }
    (packer.records, packer.text)
}

#[derive(Default)]
struct Packer {
    records: Vec<u8>,
    text: String,
}

impl Packer {
    fn number(&mut self, number: usize) {
        self.records.extend_from_slice(
            &u32::try_from(number).expect("a suite is under 4 GiB").to_le_bytes(),
        );
    }

    fn range(&mut self, range: Range<usize>) {
        self.number(range.start);
        self.number(range.end);
    }

    fn string(&mut self, string: &str) {
        self.range(self.text.len()..self.text.len() + string.len());
        self.text.push_str(string);
    }
}
