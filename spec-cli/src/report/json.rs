//! The report as JSON. Keys are only ever added to version 1.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::cell::Cell;
use super::matrix::Report;
use super::suite::{Outcome, Suite, grouped, test_name};

pub(super) const VERSION: u32 = 1;

pub(super) fn render(report: &Report) -> String {
    let mut json = report.only_cell().map_or_else(|| matrix(report), cell);
    if let Some(changes) = &report.changes {
        let kinds =
            changes.kinds.iter().map(|(kind, tests)| (kind, Vec::from_iter(tests.values())));
        json["changes"] = json!(BTreeMap::from_iter(kinds));
    }
    format!("{json:#}\n")
}

fn matrix(report: &Report) -> Value {
    let never_ran = report.never_ran();
    json!({
        "version": VERSION,
        "ok": report.is_green(),
        "total": report.total(),
        "cells": Value::from_iter(report.cells.iter().map(cell)),
        "never_ran": BTreeSet::from_iter(never_ran.iter().flat_map(|(_, tests)| tests)),
        "never_ran_by_reason": Value::from_iter(never_ran.iter().map(|(reason, tests)| (*reason, tests.len()))),
    })
}

fn cell(cell: &Cell) -> Value {
    json!({
        "version": VERSION,
        "server": cell.server.as_ref().map(ToString::to_string),
        "cell": cell.name,
        "status": cell.status,
        "ok": cell.is_green(),
        "seconds": cell.seconds,
        "total": cell.total(),
        "suites": Value::from_iter(cell.suites.iter().map(|(name, own)| (name.clone(), suite(name, own)))),
    })
}

fn suite(name: &str, suite: &Suite) -> Value {
    let causes = |outcome| {
        let groups = grouped(suite.with(outcome).map(|(_, case)| (case.cause(), ())));
        Value::from_iter(groups.into_iter().map(|(cause, group)| (cause, group.len())))
    };
    let mut json = json!(suite.counts());
    json["failed_tests"] = suite.with(Outcome::Failed).map(|(test, _)| test.clone()).collect();
    json["failed_by_cause"] = causes(Outcome::Failed);
    json["expected_failures_by_reason"] = json!(suite.reasons(Outcome::ExpectedFailure));
    json["expected_failures_by_cause"] = causes(Outcome::ExpectedFailure);
    json["ignored_by_reason"] = json!(suite.reasons(Outcome::Ignored));
    json["fail_points_never_fired"] = json!(BTreeMap::from_iter(suite.idle_fail_points()));
    for ((passed, ran), key) in
        suite.input_scores().into_iter().flatten().zip(["valid_input", "invalid_input"])
    {
        json[key] = json!({ "passed": passed, "ran": ran });
    }
    if suite.unnamed.is_none() {
        json["cases"] =
            suite.cases.iter().map(|(test, case)| (test_name(name, test), json!(case))).collect();
    }
    json
}
