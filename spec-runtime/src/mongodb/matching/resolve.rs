//! RESOLVE: replaces each `{ $$ref: [...] }` with the value that it names.

use std::fmt;

use serde_json::Value;
use spec_core::{ValuePath, suggest};

/// `unresolved`, with each `{ "$$ref": [name, key, …] }` replaced by that part of `context`.
///
/// ```
/// use spec_runtime::{resolve, serde_json::json};
///
/// let context = json!({ "pool": { "id": 7 } });
/// let resolved = resolve(&context, &json!({ "id": { "$$ref": ["pool", "id"] } }));
/// assert_eq!(resolved.unwrap(), json!({ "id": 7 }));
/// ```
pub fn resolve(context: &Value, unresolved: &Value) -> Result<Value, DanglingReference> {
    resolve_at(context, unresolved, &ValuePath::default())
}

/// A `$$ref` that names nothing. Its message lists the names that exist.
#[derive(Clone, Debug)]
pub struct DanglingReference {
    pub(crate) path: ValuePath,
    pub(crate) problem: String,
    /// The names that there are where the reference leads nowhere.
    #[cfg_attr(not(feature = "runners"), expect(dead_code, reason = "only a runner pins them"))]
    pub(crate) names: Option<Vec<String>>,
}

impl fmt::Display for DanglingReference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.path, self.problem)
    }
}

impl std::error::Error for DanglingReference {}

fn resolve_at(
    context: &Value,
    unresolved: &Value,
    path: &ValuePath,
) -> Result<Value, DanglingReference> {
    match unresolved {
        Value::Array(items) => items
            .iter()
            .enumerate()
            .map(|(index, item)| resolve_at(context, item, &path.index(index)))
            .collect(),
        Value::Object(object) => match object.get("$$ref") {
            Some(Value::Array(keys)) if object.len() == 1 => {
                follow(context, keys).cloned().map_err(|(problem, names)| DanglingReference {
                    path: path.clone(),
                    problem,
                    names: Some(names),
                })
            }
            Some(Value::Array(_)) => {
                let problem =
                    "has keys beside `$$ref`, which would go unchecked; remove them".to_owned();
                Err(DanglingReference { path: path.clone(), problem, names: None })
            }
            _ => {
                let mut resolved = serde_json::Map::new();
                for (key, value) in object {
                    resolved.insert(key.clone(), resolve_at(context, value, &path.key(key))?);
                }
                Ok(resolved.into())
            }
        },
        scalar => Ok(scalar.clone()),
    }
}

fn follow<'a>(context: &'a Value, keys: &[Value]) -> Result<&'a Value, (String, Vec<String>)> {
    keys.iter().try_fold(context, |value, key| {
        let name = key.as_str().map_or_else(|| key.to_string(), str::to_owned);
        let (found, names) = match value {
            Value::Object(object) => (object.get(&name), object.keys().cloned().collect()),
            Value::Array(items) => {
                let found = name.parse().ok().and_then(|index: usize| items.get(index));
                (found, (0..items.len()).map(|index| index.to_string()).collect())
            }
            _ => (None, Vec::new()),
        };
        found.ok_or_else(|| {
            let choices = suggest::choices(&name, &names);
            let problem = format!(
                "has a dangling `$$ref` {}: nothing there is named `{name}`; {choices}",
                Value::from(keys)
            );
            (problem, names)
        })
    })
}
