//! A YAML fixture's JSON twin: comparing the two, and `cargo spec json`.

use std::path::PathBuf;
use std::process::ExitCode;

use serde_json::Value;
use spec_planner::read::Syntax;
use spec_planner::{Kind, Node};
use spec_runtime::__private::first_difference;

use super::error::{CheckError, Result};
use super::files::{self, Fixture};
use crate::system;
use crate::system::output::print;

/// Fails if `other` cannot be read, or holds other values than its twin.
pub(crate) fn compare(one: (&Fixture, &Node), other: &Fixture) -> Result {
    let other = (other, &other.read()?);
    let ((yaml, in_yaml), (json, in_json)) =
        if one.0.syntax == Syntax::Yaml { (one, other) } else { (other, one) };
    // Other converters write `1.0` as `1` and move numeric keys, and neither is a difference.
    let Some(path) = first_difference(&in_yaml.to_json(), &in_json.to_json()) else {
        return Ok(());
    };
    Err(CheckError::TwinsDiffer {
        yaml: (yaml.shown(), in_yaml.locate(&path)),
        json: (json.shown(), in_json.locate(&path)),
        path,
    })
}

/// Writes each twin that is missing or differs. If any file cannot be read, none is written.
pub(crate) fn write_all(paths: &[PathBuf]) -> Result<ExitCode> {
    let sources: Vec<_> =
        files::list(paths)?.into_iter().filter(|fixture| fixture.syntax == Syntax::Yaml).collect();
    if sources.is_empty() {
        return Err(CheckError::NoYaml);
    }
    let documents: Vec<_> = sources.iter().map(read_only_source).collect();
    let errors: Vec<_> = documents.iter().filter_map(|document| document.as_ref().err()).collect();
    if !errors.is_empty() {
        errors.iter().for_each(|error| eprintln!("error: {error}"));
        eprintln!("nothing was written");
        return Ok(ExitCode::FAILURE);
    }
    let mut written = 0;
    for (source, document) in sources.iter().zip(documents.iter().flatten()) {
        let twin = source.sibling("json");
        if compare((source, document), &twin).is_err() {
            write(&twin, document)?;
            written += 1;
        }
    }
    print(&format!("wrote {written} twins; {} were up to date\n", sources.len() - written))?;
    Ok(ExitCode::SUCCESS)
}

/// Reads `source`, unless another YAML file would have the same twin.
fn read_only_source(source: &Fixture) -> Result<Node> {
    let [yml, yaml] = ["yml", "yaml"].map(|extension| source.sibling(extension));
    if yml.location.is_file() && yaml.location.is_file() {
        return Err(CheckError::SameTwin(yml.shown(), yaml.shown()));
    }
    source.read()
}

fn write(twin: &Fixture, document: &Node) -> Result {
    let mut text = String::new();
    write_indented(document, 0, &mut text);
    Ok(system::files::write(&twin.location, (text + "\n").as_bytes())?)
}

/// Numbers keep their digits, which a `Value` would not if they are too many.
fn write_indented(node: &Node, depth: usize, text: &mut String) {
    let (members, brackets): (Vec<_>, _) = match &node.kind {
        Kind::Array(items) if !items.is_empty() => {
            (items.iter().map(|item| (String::new(), item)).collect(), ['[', ']'])
        }
        Kind::Object(entries) if !entries.is_empty() => (
            entries
                .iter()
                .map(|(key, value)| (format!("{}: ", Value::from(&**key)), value))
                .collect(),
            ['{', '}'],
        ),
        Kind::String(string) => return text.push_str(&Value::from(&**string).to_string()),
        _ => return text.push_str(&node.to_json()),
    };
    for (index, (label, member)) in members.into_iter().enumerate() {
        text.push(if index == 0 { brackets[0] } else { ',' });
        text.push_str(&format!("\n{}{label}", "  ".repeat(depth + 1)));
        write_indented(member, depth + 1, text);
    }
    text.push_str(&format!("\n{}{}", "  ".repeat(depth), brackets[1]));
}
