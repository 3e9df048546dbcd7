//! What is done to a server with no client: finding its addresses, knocking, and one raw command.

use std::io::{self, Read, Write};
use std::net::{SocketAddr, TcpStream, ToSocketAddrs};
use std::time::Duration;

use mongodb::bson::{Document, doc};

pub(super) const CONNECT_TIMEOUT: Duration = Duration::from_secs(4);

/// The addresses that `host:port` stands for; none if the name is unknown here.
pub(super) fn resolve(address: &str) -> Vec<SocketAddr> {
    address.to_socket_addrs().map(Vec::from_iter).unwrap_or_default()
}

/// Whether two names lead to one server.
pub(super) fn are_same(a: &str, b: &str) -> bool {
    a == b || resolve(a).iter().any(|socket| resolve(b).contains(socket))
}

fn open(address: &str) -> io::Result<TcpStream> {
    let mut outcome = Err(io::ErrorKind::AddrNotAvailable.into());
    for socket in address.to_socket_addrs()? {
        outcome = outcome.or_else(|_| TcpStream::connect_timeout(&socket, CONNECT_TIMEOUT));
    }
    outcome
}

/// Whether anything listens at `address`. No command is sent, so no fail point is touched.
pub(super) fn knock(address: &str) -> Result<(), String> {
    open(address).map(drop).map_err(|error| format!("cannot reach {address}: {error}"))
}

/// Whether the host says that no process listens at `address`, as opposed to saying nothing.
pub(super) fn has_stopped(address: &str) -> bool {
    open(address).is_err_and(|error| error.kind() == io::ErrorKind::ConnectionRefused)
}

/// Switches a fail point off with no handshake, TLS or authentication.
///
/// No driver can connect while a fail point refuses every handshake, so this is the one way to
/// switch off such a fail point that a killed run left on.
pub(super) fn switch_off_without_handshake(address: &str, fail_point: &str) -> io::Result<()> {
    let mut stream = open(address)?;
    stream.set_read_timeout(Some(CONNECT_TIMEOUT))?;
    let mut command = doc! { "configureFailPoint": fail_point, "mode": "off", "$db": "admin" };
    send(&mut stream, &command)?;
    // A server may require this, and an older one refuses it.
    command.insert("apiVersion", "1");
    send(&mut stream, &command)
}

/// Sends `command`, and waits for any reply.
fn send(stream: &mut TcpStream, command: &Document) -> io::Result<()> {
    const OP_MSG: i32 = 2013;
    let body = command.to_vec().map_err(io::Error::other)?;
    let (request_id, response_to, flags, section_kind) = (1, 0, 0, [0]);
    let header =
        [body.len() as i32 + 21, request_id, response_to, OP_MSG, flags].map(i32::to_le_bytes);
    stream.write_all(&[header.as_flattened(), &section_kind, &body].concat())?;
    let mut length = [0; 4];
    stream.read_exact(&mut length)?;
    let rest = u64::from(u32::from_le_bytes(length)).saturating_sub(4);
    io::copy(&mut Read::take(stream, rest), &mut io::sink()).map(drop)
}
