use spec_runtime::{Case, spec_tests};

#[spec_tests("*.yml", known = "known.yml")]
fn s(case: Case) {
    match &*case.get::<String>("name") {
        "number" => case.check("want", 10_000_000_002_u64),
        "text" => case.check("want", "x".repeat(300)),
        "object" => case.check("want", spec_runtime::serde_json::json!({ "b": 2, "a": [1.5] })),
        _ => panic!("lost after 1.5s at db:27017\nand a second line"),
    }
}
