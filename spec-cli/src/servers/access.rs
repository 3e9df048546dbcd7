//! How a deployment's processes are secured, and the URIs that get past that.

use std::ffi::OsString;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use spec_runtime::__private::Admin;

use super::error::{Result, ServerError};
use super::plan::Plan;
use super::secrets::{self, Certificates};

const USER: &str = "spec";

pub(super) struct Access {
    auth: Option<Auth>,
    tls: Option<Certificates>,
}

struct Auth {
    password: String,
    /// The file with which the processes log in to one another. It also turns access control on.
    key_file: PathBuf,
}

impl Access {
    /// Makes the secrets that `plan` asks for, in `folder`.
    pub(super) fn new(plan: &Plan, folder: &Path) -> Result<Self> {
        let auth = || {
            let key_file = secrets::write_private(folder.join("key"), &secrets::fresh()?)?;
            Result::Ok(Auth { password: secrets::fresh()?, key_file })
        };
        Ok(Self {
            auth: plan.auth.then(auth).transpose()?,
            tls: plan.tls.then(|| Certificates::write(folder)).transpose()?,
        })
    }

    /// The arguments that every process gets.
    pub(super) fn arguments(&self) -> Vec<OsString> {
        let mut words: Vec<OsString> = Vec::new();
        if let Some(Auth { key_file, .. }) = &self.auth {
            // The least that the server allows, since unoptimised tests compute each iteration.
            words.extend(
                ["--setParameter", "scramSHA256IterationCount=5000", "--keyFile"].map(Into::into),
            );
            words.push(key_file.into());
        }
        if let Some(Certificates { authority, server }) = &self.tls {
            words.extend(
                ["--tlsMode", "requireTLS", "--tlsAllowConnectionsWithoutCertificates"]
                    .map(Into::into),
            );
            words.extend([
                "--tlsCAFile".into(),
                authority.into(),
                "--tlsCertificateKeyFile".into(),
                server.into(),
            ]);
        }
        words
    }

    /// Creates the user, if there is to be one. A server lets anyone on loopback create its first.
    pub(super) fn create_user(&self, server: SocketAddr) -> Result {
        let Some(Auth { password, .. }) = &self.auth else { return Ok(()) };
        let user = json!({ "createUser": USER, "pwd": password, "roles": ["root"] });
        self.connect_anonymously(server)?.run(user).map(drop)
    }

    pub(super) fn uri(&self, hosts: &[SocketAddr], option: Option<&str>) -> String {
        let credentials = self.auth.as_ref().map(|auth| format!("{USER}:{}@", auth.password));
        self.uri_with(&credentials.unwrap_or_default(), hosts, option)
    }

    fn uri_with(&self, credentials: &str, hosts: &[SocketAddr], option: Option<&str>) -> String {
        let hosts: Vec<_> = hosts.iter().map(SocketAddr::to_string).collect();
        let tls = self.tls.as_ref().map(|tls| {
            format!(
                "tls=true&tlsCAFile={}",
                utf8_percent_encode(&tls.authority.to_string_lossy(), NON_ALPHANUMERIC)
            )
        });
        let options: Vec<_> = option.into_iter().chain(tls.as_deref()).collect();
        let mark = if options.is_empty() { "" } else { "?" };
        format!("mongodb://{credentials}{}/{mark}{}", hosts.join(","), options.join("&"))
    }

    pub(super) fn connect(&self, server: SocketAddr) -> Result<Connection> {
        Connection::to(&self.uri(&[server], None))
    }

    pub(super) fn connect_anonymously(&self, server: SocketAddr) -> Result<Connection> {
        Connection::to(&self.uri_with("", &[server], None))
    }
}

/// A connection to the `admin` database of one process.
pub(super) struct Connection(Admin);

impl Connection {
    fn to(uri: &str) -> Result<Self> {
        Admin::connect(uri).map(Self).map_err(ServerError::Runtime)
    }

    /// An error names the command and does not quote it, since it may hold a password.
    pub(super) fn run(&self, command: Value) -> Result<Value> {
        let name = command.as_object().and_then(|command| command.keys().next()).cloned();
        self.0
            .run("admin", command)
            .map_err(|cause| ServerError::Refused { command: name.unwrap_or_default(), cause })
    }
}
