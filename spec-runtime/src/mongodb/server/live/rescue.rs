//! Switches a fail point off with no handshake and no authentication.
//!
//! No driver can connect while a fail point refuses every handshake, so this is the one way to
//! switch off such a fail point that a killed run left on.

use mongodb::bson::doc;

use super::bare::{BareConnection, Result};
use super::socket::CONNECT_TIMEOUT;
use super::uri::Uri;

pub(super) fn switch_off(uri: &Uri, address: &str, fail_point: &str) -> Result {
    let mut connection = BareConnection::open(uri, address, CONNECT_TIMEOUT)?;
    let mut command = doc! { "configureFailPoint": fail_point, "mode": "off", "$db": "admin" };
    connection.run(&command)?;
    // A server may require this, and an older one refuses it.
    command.insert("apiVersion", "1");
    connection.run(&command).map(drop)
}
