//! Switches a fail point off with no handshake and no authentication.
//!
//! No driver can connect while a fail point refuses every handshake, so this is the one way to
//! switch off such a fail point that a killed run left on.

use std::error::Error;
use std::io::{self, Read, Write};
use std::sync::Arc;

use mongodb::bson::{Document, doc};
use rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned};
use rustls_pki_types::pem::PemObject;
use rustls_pki_types::{CertificateDer, PrivateKeyDer};

use super::socket::{CONNECT_TIMEOUT, open};
use super::uri::Uri;

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

pub(super) fn switch_off(uri: &Uri, address: &str, fail_point: &str) -> Result {
    let stream = open(address)?;
    stream.set_read_timeout(Some(CONNECT_TIMEOUT))?;
    match uri.decoded_option("tlsCAFile") {
        None => send_both_ways(stream, fail_point),
        Some(authority) => {
            let host =
                address.rsplit_once(':').map_or(address, |(host, _)| host).trim_matches(['[', ']']);
            let config = tls_config(&authority, uri.decoded_option("tlsCertificateKeyFile"))?;
            let connection = ClientConnection::new(Arc::new(config), host.to_owned().try_into()?)?;
            send_both_ways(StreamOwned::new(connection, stream), fail_point)
        }
    }
}

fn tls_config(authority: &str, identity: Option<String>) -> Result<ClientConfig> {
    let certificates = |path: &str| {
        CertificateDer::pem_file_iter(path)?.collect::<std::result::Result<Vec<_>, _>>()
    };
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(certificates(authority)?);
    let config = ClientConfig::builder().with_root_certificates(roots);
    Ok(match identity {
        None => config.with_no_client_auth(),
        Some(path) => config
            .with_client_auth_cert(certificates(&path)?, PrivateKeyDer::from_pem_file(&path)?)?,
    })
}

fn send_both_ways(mut stream: impl Read + Write, fail_point: &str) -> Result {
    let mut command = doc! { "configureFailPoint": fail_point, "mode": "off", "$db": "admin" };
    send(&mut stream, &command)?;
    // A server may require this, and an older one refuses it.
    command.insert("apiVersion", "1");
    send(&mut stream, &command)
}

/// Sends `command`, and waits for any reply.
fn send(stream: &mut (impl Read + Write), command: &Document) -> Result {
    const OP_MSG: i32 = 2013;
    let mut body = Vec::new();
    command.to_writer(&mut body)?;
    let (request_id, response_to, flags, section_kind) = (1, 0, 0, [0]);
    let header =
        [body.len() as i32 + 21, request_id, response_to, OP_MSG, flags].map(i32::to_le_bytes);
    stream.write_all(&[header.as_flattened(), &section_kind, &body].concat())?;
    let mut length = [0; 4];
    stream.read_exact(&mut length)?;
    let rest = u64::from(u32::from_le_bytes(length)).saturating_sub(4);
    io::copy(&mut stream.take(rest), &mut io::sink())?;
    Ok(())
}
