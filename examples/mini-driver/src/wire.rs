//! Just enough BSON and `OP_MSG` to shake hands with a server.

use std::io::{self, Read, Write};

const OP_MSG: i32 = 2013;
/// The message header, the flags, and the kind of the first section.
const PREAMBLE_BYTES: usize = 16 + 4 + 1;
const MAX_REPLY_BYTES: usize = 16 << 20;

/// Introduces the client to the server at the other end of `stream`.
pub(crate) fn handshake(
    stream: &mut (impl Read + Write),
    app_name: Option<&str>,
) -> io::Result<()> {
    let mut client = Document::default();
    if let Some(name) = app_name {
        client = client.document("application", Document::default().string("name", name));
    }
    let driver = Document::default()
        .string("name", env!("CARGO_PKG_NAME"))
        .string("version", env!("CARGO_PKG_VERSION"));
    let client = client
        .document("driver", driver)
        .document("os", Document::default().string("type", std::env::consts::OS));
    let hello = Document::default()
        .int("isMaster", 1)
        .document("client", client)
        .string("$db", "admin")
        .finish();

    let length = (PREAMBLE_BYTES + hello.len()) as i32;
    let (request_id, response_to, flags) = (1, 0, 0);
    let header = [length, request_id, response_to, OP_MSG, flags].map(i32::to_le_bytes);
    stream.write_all(&[header.as_flattened(), &[0], &hello].concat())?;

    let mut preamble = [0; PREAMBLE_BYTES];
    stream.read_exact(&mut preamble)?;
    let length = length_at(&preamble).and_then(|length| length.checked_sub(PREAMBLE_BYTES));
    let mut reply =
        vec![0; length.filter(|length| *length <= MAX_REPLY_BYTES).ok_or_else(malformed)?];
    stream.read_exact(&mut reply)?;
    match read_status(&reply).ok_or_else(malformed)? {
        (true, _) => Ok(()),
        (false, message) => {
            Err(io::Error::other(format!("the server refused the handshake: {message}")))
        }
    }
}

fn malformed() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "the server's reply is malformed")
}

fn length_at(bytes: &[u8]) -> Option<usize> {
    usize::try_from(i32::from_le_bytes(*bytes.first_chunk()?)).ok()
}

/// A reply's `ok` and `errmsg`.
fn read_status(reply: &[u8]) -> Option<(bool, String)> {
    let (mut ok, mut message) = (None, String::new());
    let mut rest = reply.get(4..)?;
    while let [kind @ 1..=u8::MAX, tail @ ..] = rest {
        let (key, tail) = tail.split_at(tail.iter().position(|byte| *byte == 0)? + 1);
        let size = match kind {
            0x0a => 0,
            0x08 => 1,
            0x10 => 4,
            0x01 | 0x09 | 0x11 | 0x12 => 8,
            0x07 => 12,
            0x02 => 4 + length_at(tail)?,
            0x03 | 0x04 => length_at(tail)?,
            0x05 => 5 + length_at(tail)?,
            _ => return None,
        };
        let (value, tail) = tail.split_at_checked(size)?;
        match (key, value) {
            (b"ok\0", _) => ok = Some(value.iter().any(|byte| *byte != 0)),
            (b"errmsg\0", [_, _, _, _, text @ .., 0]) => {
                message = String::from_utf8_lossy(text).into_owned()
            }
            _ => {}
        }
        rest = tail;
    }
    Some((ok?, message))
}

/// The elements of a BSON document being written.
#[derive(Default)]
struct Document(Vec<u8>);

impl Document {
    fn element(mut self, kind: u8, key: &str, value: &[u8]) -> Self {
        self.0.extend([&[kind], key.as_bytes(), &[0], value].concat());
        self
    }

    fn int(self, key: &str, value: i32) -> Self {
        self.element(0x10, key, &value.to_le_bytes())
    }

    fn string(self, key: &str, value: &str) -> Self {
        self.element(
            0x02,
            key,
            &[&(value.len() as i32 + 1).to_le_bytes(), value.as_bytes(), &[0]].concat(),
        )
    }

    fn document(self, key: &str, value: Self) -> Self {
        self.element(0x03, key, &value.finish())
    }

    fn finish(self) -> Vec<u8> {
        [&(self.0.len() as i32 + 5).to_le_bytes(), &self.0[..], &[0]].concat()
    }
}
