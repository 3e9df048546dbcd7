//! Writes a plan as a [`Table`](spec_core::table::Table).

use spec_core::records::Writer;

use super::formats::Assessment;
use super::suite::Plan;

/// Packs `plan` into a table's records and text.
pub fn pack(plan: &Plan) -> (Vec<u8>, String) {
    let mut packer = Writer::default();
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
        let case_index = test
            .case
            .filter(|(fixture, _)| plan.fixtures[*fixture].has_case_list)
            .map(|(_, case)| case);
        let case_json = test.case.map_or(0..0, |(fixture, case)| {
            let (json, start) = (&plan.fixtures[fixture].cases[case].json, json_starts[fixture]);
            start + json.start..start + json.end
        });
        let Assessment { requirements, cannot_pass, ignored, is_invalid_input } = &test.assessment;
        packer.optional(test.case.map(|(fixture, _)| fixture));
        packer.optional(case_index);
        packer.number(usize::from(*is_invalid_input));
        packer.range(case_json);
        packer.string(&test.name);
        let case = test.case.map(|(fixture, case)| &plan.fixtures[fixture].cases[case]);
        packer.label(case.and_then(|case| case.description.as_deref()));
        for label in [&test.format, requirements, cannot_pass, ignored, &test.expected_failure] {
            packer.label(label.as_deref());
        }
        packer.string(&test.candidates);
        let known = test.known.as_ref();
        packer.optional(known.map(|known| known.line));
        packer.number(known.map_or(0, |known| known.tests));
        packer.number(known.map_or(0, |known| known.pinning as usize));
        packer.string(known.map_or("", |known| &known.text));
    }
    (packer.records, packer.text)
}
