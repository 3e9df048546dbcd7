//! Reads the pins of a listed test.

use spec_core::protocol::data_pin::DataPin;
use spec_core::protocol::order::DEPTHS;

use super::fields::{check_keys, pinned_text, text};
use crate::read::ReadError;
use crate::read::node::{Kind, Node};

const KEYS: [&str; 6] = ["at", "kind", "got", "within", "any_order", "case"];

/// The pins of a listed test, one for each of its mismatches.
#[derive(Clone, Debug, PartialEq)]
pub enum Pins {
    /// The failure must have the list's `cause`, if the list has one.
    None,
    /// Pins of version 3.
    Sentences(Vec<String>),
    /// Pins of version 4.
    Data(Vec<DataPin>),
}

impl Pins {
    /// Reads a pin, or a list of pins that all have one form.
    pub(super) fn read(node: &Node) -> Result<Self, ReadError> {
        let pins = node.items().unwrap_or(std::slice::from_ref(node));
        Ok(match pins.first() {
            None => Self::None,
            Some(_) if matches!(node.kind, Kind::Null) => Self::None,
            Some(Node { kind: Kind::Object(_), .. }) => {
                Self::Data(pins.iter().map(data_pin).collect::<Result<_, _>>()?)
            }
            Some(_) => Self::Sentences(pins.iter().map(sentence).collect::<Result<_, _>>()?),
        })
    }
}

fn sentence(node: &Node) -> Result<String, ReadError> {
    match pinned_text(node, "pin")? {
        pin if pin.contains('\n') => {
            Err(ReadError::at(node, "a pin is one line; write a line end as ⏎"))
        }
        pin => Ok(pin),
    }
}

fn data_pin(node: &Node) -> Result<DataPin, ReadError> {
    check_keys(node, &KEYS)?;
    let kind = node.get("kind").ok_or_else(|| {
        ReadError::at(node, "this pin needs `kind`; remove the test, and run `cargo spec bless`")
    })?;
    text(kind, "`kind`")?;
    let field = |key: &str| match node.get(key).map(|value| (value, value.as_str())) {
        None => Ok(String::new()),
        Some((_, Some(text))) if !text.contains(char::is_control) => Ok(text.to_owned()),
        Some((value, _)) => Err(ReadError::at(
            value,
            format!("`{key}` must be text on one line; write it in quotes, with ⏎ for a line end"),
        )),
    };
    Ok(DataPin {
        at: field("at")?,
        kind: field("kind")?,
        got: field("got")?,
        within: field("within")?,
        any_order: node.get("any_order").map_or(Ok(Vec::new()), depths)?,
        case: field("case")?,
    })
}

fn depths(node: &Node) -> Result<Vec<u8>, ReadError> {
    let depth = |item: &Node| item.to_json().parse().ok().filter(|own| DEPTHS.contains(own));
    node.items().and_then(|items| items.iter().map(depth).collect()).ok_or_else(|| {
        let most = DEPTHS.end();
        ReadError::at(node, format!("`any_order` must list depths from 1 to {most}, as in `[1]`"))
    })
}
