//! A YAML fixture's JSON twin: comparing the two, and `cargo spec json`.

use std::path::PathBuf;
use std::process::ExitCode;

use serde_json::Value;
use spec_core::ValuePath;
use spec_planner::read::Syntax;
use spec_planner::{Kind, Node};

use crate::atomic;
use crate::files::{self, Fixture};
use crate::output::{Result, print};

/// Fails if `other` cannot be read, or holds other values than its twin.
pub(crate) fn compare(one: (&Fixture, &Node), other: &Fixture) -> Result {
    let other = (other, &other.read()?);
    let ((yaml, in_yaml), (json, in_json)) =
        if one.0.syntax == Syntax::Yaml { (one, other) } else { (other, one) };
    let Some(path) = first_difference(in_yaml, in_json, &ValuePath::default()) else {
        return Ok(());
    };
    Err(format!(
        "{}:{}: {path} differs from the twin at {}:{}; if the YAML is right, run `cargo spec json` on it",
        yaml.shown(),
        in_yaml.locate(&path),
        json.shown(),
        in_json.locate(&path),
    ))
}

/// Other converters write `1.0` as `1` and move numeric keys, so neither counts.
fn first_difference(a: &Node, b: &Node, path: &ValuePath) -> Option<ValuePath> {
    let within = |a: Option<&Node>, b: Option<&Node>, path: ValuePath| match (a, b) {
        (Some(a), Some(b)) => first_difference(a, b, &path),
        _ => Some(path),
    };
    let is_same = match (&a.kind, &b.kind) {
        (Kind::Array(a), Kind::Array(b)) => {
            return (0..a.len().max(b.len()))
                .find_map(|index| within(a.get(index), b.get(index), path.index(index)));
        }
        (Kind::Object(in_a), Kind::Object(in_b)) => {
            let only_in_b =
                || in_b.iter().find(|(key, _)| a.get(key).is_none()).map(|(key, _)| path.key(key));
            return in_a
                .iter()
                .find_map(|(key, value)| within(Some(value), b.get(key), path.key(key)))
                .or_else(only_in_b);
        }
        (Kind::Number { json: a, .. }, Kind::Number { json: b, .. }) => {
            match (a.parse::<i128>(), b.parse::<i128>()) {
                (Ok(a), Ok(b)) => a == b,
                _ => a.parse::<f64>() == b.parse::<f64>(),
            }
        }
        _ => a.to_json() == b.to_json(),
    };
    (!is_same).then(|| path.clone())
}

/// Writes each twin that is missing or differs. If any file cannot be read, none is written.
pub(crate) fn write_all(paths: &[PathBuf]) -> Result<ExitCode> {
    let sources: Vec<_> =
        files::list(paths)?.into_iter().filter(|fixture| fixture.syntax == Syntax::Yaml).collect();
    if sources.is_empty() {
        return Err(
            "no YAML file was named; name the YAML, and its JSON is written beside it".to_owned()
        );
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
        return Err(format!(
            "{} and {} would have the same twin; rename one",
            yml.shown(),
            yaml.shown()
        ));
    }
    source.read()
}

fn write(twin: &Fixture, document: &Node) -> Result {
    let mut text = String::new();
    write_indented(document, 0, &mut text);
    atomic::write(&twin.location, (text + "\n").as_bytes())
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
