//! The HTML report, in a real browser.

use serde_json::{Value, json};
use spec_conformance::Project;

const HOSTILE: &str = "</script><img src=x onerror=\"document.title='run'\"> @@grid@@";

fn saved(second: &str) -> String {
    let case =
        |outcome: &str| json!({ "outcome": outcome, "file": "a.yml", "line": 7, "cause": HOSTILE });
    let count = |outcome| usize::from(second == outcome);
    let suite = json!({
        "passed": 1 + count("passed"), "failed": count("failed"), "expected_failures": 0, "ignored": 0,
        "cases": { "s::first": case("passed"), "s::second": case(second) },
    });
    let cell =
        |server: &str| json!({ "server": server, "suites": { "p t::s": suite, HOSTILE: suite } });
    json!({ "version": 1, "cells": [cell("7.0.1 single"), cell("8.0.1 sharded")] }).to_string()
}

/// Uses the page as a reader would, and then replaces it by what it saw.
const READER: &str = r#"<script>
    const rows = () => [...document.querySelectorAll("tr.case button")].map((button) => button.textContent);
    const choose = (id, value) => {
      const control = document.getElementById(id);
      control.value = value;
      for (const kind of ["input", "change"]) control.dispatchEvent(new Event(kind));
      const shown = rows();
      control.value = "";
      return shown;
    };
    const seen = { closed: rows() };
    document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "/", bubbles: true }));
    seen.focus = document.activeElement.id;
    [...document.querySelectorAll("tr.suite button")].at(-1).click();
    seen.opened = rows();
    [...document.querySelectorAll("tr.case button")].at(-1).click();
    seen.detail = document.querySelector("tr.detail").textContent;
    seen.searched = choose("search", "S::FIRST");
    seen.failed = choose("outcome", "failed");
    seen.changed = choose("change", "any");
    seen.injected = document.images.length + performance.getEntriesByType("resource").length;
    document.documentElement.textContent = "seen:" + encodeURIComponent(JSON.stringify(seen)) + ":seen";
</script>"#;

#[test]
fn it_opens_down_to_each_case_filters_and_keeps_text_as_text() {
    let project = Project::empty();
    project.write("before.json", saved("passed")).write("now.json", saved("failed"));
    project.run("cargo spec report now.json --against before.json --report page.html").failed();
    project.edit("page.html", "</body>", &format!("{READER}</body>"));
    let mut browser = project.command("chromium --headless --no-sandbox --disable-background-networking --user-data-dir=profile --dump-dom");
    browser.arg("--host-resolver-rules=MAP * ~NOTFOUND").arg(project.path("page.html"));
    let output = spec_conformance::run(&mut browser);
    let seen = output
        .succeeded()
        .text
        .split("seen:")
        .nth(1)
        .and_then(|rest| rest.split(":seen").next())
        .unwrap();
    let seen: Value = serde_json::from_str(&spec_core::variables::percent_decoded(seen))
        .unwrap_or_else(|_| panic!("{}", output.text));

    assert_eq!(
        (&seen["closed"], &seen["focus"], &seen["injected"]),
        (&json!([]), &json!("search"), &json!(0))
    );
    assert_eq!(seen["opened"], json!(["first", "second"]));
    let detail = seen["detail"].as_str().unwrap();
    assert!(detail.contains("a.yml:7") && detail.contains(HOSTILE), "{detail}");
    assert_eq!(seen["searched"], json!(["s::first", "first"]));
    assert_eq!(
        (&seen["failed"], &seen["changed"]),
        (&json!(["s::second", "second"]), &seen["failed"])
    );
}
