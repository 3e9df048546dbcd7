//! What is done to a server with no client: finding its addresses, and knocking.

use std::io;
use std::net::{IpAddr, SocketAddr, TcpStream, ToSocketAddrs};
use std::time::Duration;

pub(super) const CONNECT_TIMEOUT: Duration = Duration::from_secs(4);

/// The addresses that `host:port` stands for; none if the name is unknown here.
pub(super) fn resolve(address: &str) -> Vec<SocketAddr> {
    address.to_socket_addrs().map(Vec::from_iter).unwrap_or_default()
}

/// The `host` of `host:port`, without the brackets of an IPv6 address.
pub(super) fn host_of(address: &str) -> &str {
    address.rsplit_once(':').map_or(address, |(host, _)| host).trim_matches(['[', ']'])
}

/// Whether `address` is plainly on this machine. No name is looked up.
pub(super) fn is_loopback(address: &str) -> bool {
    let host = host_of(address);
    host == "localhost" || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
}

/// Whether two names lead to one server.
pub(super) fn are_same(a: &str, b: &str) -> bool {
    a == b || resolve(a).iter().any(|socket| resolve(b).contains(socket))
}

pub(super) fn open(address: &str) -> io::Result<TcpStream> {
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
