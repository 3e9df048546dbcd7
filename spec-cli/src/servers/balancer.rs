//! A load balancer on loopback, which forwards each connection to the next of its routers.

use std::io::{self, Write};
use std::net::{Ipv4Addr, Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;

use spec_runtime::__private::remove_lock_file;

use super::error::Result;
use super::process::listen_on_free_port;
use crate::system::error::cannot;

/// A load balancer. It stops accepting connections when it is dropped, and open connections end with
/// their routers.
pub(super) struct Balancer {
    pub(super) address: SocketAddr,
    shared: Arc<Shared>,
}

struct Shared {
    routers: Vec<SocketAddr>,
    /// How many connections have been forwarded.
    turn: AtomicUsize,
    is_stopped: AtomicBool,
}

impl Balancer {
    /// `routers` are the ports that `mongos` opens for a load balancer.
    pub(super) fn start(routers: &[SocketAddr]) -> Result<Self> {
        let listener = listen_on_free_port()?;
        let address = listener.local_addr().map_err(cannot("start a load balancer"))?;
        let shared = Arc::new(Shared {
            routers: routers.to_vec(),
            turn: 0.into(),
            is_stopped: false.into(),
        });
        let own = Arc::clone(&shared);
        thread::Builder::new()
            .spawn(move || accept(&listener, &own))
            .map_err(cannot("start a load balancer"))?;
        Ok(Self { address, shared })
    }
}

impl Drop for Balancer {
    fn drop(&mut self) {
        self.shared.is_stopped.store(true, Ordering::SeqCst);
        // This wakes the thread that waits for a connection.
        let _ = TcpStream::connect(self.address);
        remove_lock_file(self.address.port());
    }
}

fn accept(listener: &TcpListener, shared: &Arc<Shared>) {
    for client in
        listener.incoming().take_while(|_| !shared.is_stopped.load(Ordering::SeqCst)).flatten()
    {
        let shared = Arc::clone(shared);
        // On any error the client sees its connection close, as it would behind any balancer.
        let _ = thread::Builder::new().spawn(move || forward(&client, &shared));
    }
}

fn forward(client: &TcpStream, shared: &Shared) -> io::Result<()> {
    // A connection that sends nothing only checks that the balancer is up, and must not take a turn.
    if client.peek(&mut [0])? == 0 {
        return Ok(());
    }
    let turn = shared.turn.fetch_add(1, Ordering::SeqCst);
    let mut in_turn =
        shared.routers.iter().cycle().skip(turn % shared.routers.len()).take(shared.routers.len());
    let router = in_turn
        .find_map(|router| TcpStream::connect(router).ok())
        .ok_or(io::ErrorKind::ConnectionRefused)?;
    client.set_nodelay(true)?;
    router.set_nodelay(true)?;
    (&router).write_all(&proxy_header(client.peer_addr()?.port(), client.local_addr()?.port()))?;
    thread::scope(|scope| {
        thread::Builder::new().spawn_scoped(scope, || pass(client, &router))?;
        pass(&router, client);
        Ok(())
    })
}

/// Copies until `from` ends or fails, and then lets `to` know.
fn pass(mut from: &TcpStream, mut to: &TcpStream) {
    let _ = io::copy(&mut from, &mut to);
    let _ = to.shutdown(Shutdown::Both);
}

/// The header of the PROXY protocol, version 2, with which `mongos` requires each connection to start.
fn proxy_header(client_port: u16, own_port: u16) -> Vec<u8> {
    const SIGNATURE: &[u8] = b"\r\n\r\n\0\r\nQUIT\n";
    const VERSION_2_PROXY: u8 = 0x21;
    const TCP_OVER_IPV4: u8 = 0x11;
    let loopback = Ipv4Addr::LOCALHOST.octets();
    let addresses =
        [&loopback[..], &loopback, &client_port.to_be_bytes(), &own_port.to_be_bytes()].concat();
    [SIGNATURE, &[VERSION_2_PROXY, TCP_OVER_IPV4, 0, addresses.len() as u8], &addresses].concat()
}
