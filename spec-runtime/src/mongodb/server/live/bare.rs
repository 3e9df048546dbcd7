//! A connection with no driver, no handshake and no authentication.

use std::error::Error;
use std::io::{Read, Write};
use std::sync::Arc;
use std::time::Duration;

use mongodb::bson::Document;
use rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned};
use rustls_pki_types::pem::PemObject;
use rustls_pki_types::{CertificateDer, PrivateKeyDer};

use super::socket;
use super::uri::Uri;

pub(super) type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

const OP_MSG: i32 = 2013;
/// The bytes of an `OP_MSG` before its document: the header, the flags and the section's kind.
const PREFIX_BYTES: usize = 21;

trait Stream: Read + Write {}

impl<S: Read + Write> Stream for S {}

pub(super) struct BareConnection(Box<dyn Stream>);

impl BareConnection {
    /// Connects to `address`, under TLS if `uri` has a `tlsCAFile`. A reply may take up to `limit`.
    pub(super) fn open(uri: &Uri, address: &str, limit: Duration) -> Result<Self> {
        let stream = socket::open(address)?;
        stream.set_read_timeout(Some(limit))?;
        stream.set_nodelay(true)?;
        let Some(authority) = uri.decoded_option("tlsCAFile") else {
            return Ok(Self(Box::new(stream)));
        };
        let config = tls_config(&authority, uri.decoded_option("tlsCertificateKeyFile"))?;
        let name = socket::host_of(address).to_owned().try_into()?;
        Ok(Self(Box::new(StreamOwned::new(ClientConnection::new(Arc::new(config), name)?, stream))))
    }

    /// Sends `command`, which names its `$db`, and gives the reply, even if that is a refusal.
    pub(super) fn run(&mut self, command: &Document) -> Result<Document> {
        self.send(command)?;
        self.receive()
    }

    pub(super) fn send(&mut self, command: &Document) -> Result {
        let mut body = Vec::new();
        command.to_writer(&mut body)?;
        let (request_id, response_to, flags, section_kind) = (1, 0, 0, [0]);
        let length = i32::try_from(PREFIX_BYTES + body.len())?;
        let header = [length, request_id, response_to, OP_MSG, flags].map(i32::to_le_bytes);
        Ok(self.0.write_all(&[header.as_flattened(), &section_kind, &body].concat())?)
    }

    pub(super) fn receive(&mut self) -> Result<Document> {
        let mut length = [0; 4];
        self.0.read_exact(&mut length)?;
        let mut reply = length.to_vec();
        let rest = u64::from(u32::from_le_bytes(length)).saturating_sub(4);
        (&mut self.0).take(rest).read_to_end(&mut reply)?;
        Ok(Document::from_reader(reply.get(PREFIX_BYTES..).unwrap_or_default())?)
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
