//! The password, key and certificates of one deployment. Only paths reach a command line.

use std::fs::OpenOptions;
use std::io::Write;
use std::path::{Path, PathBuf};

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};

use super::error::Result;
use crate::system::error::cannot;

/// 128 random bits, in hex.
pub(super) fn fresh() -> Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes)
        .map_err(|error| cannot("make a secret")(std::io::Error::other(error.to_string())))?;
    Ok(hex::encode(bytes))
}

/// Writes a file that only this user can read.
pub(super) fn write_private(path: PathBuf, content: &str) -> Result<PathBuf> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let written = options
        .write(true)
        .create_new(true)
        .open(&path)
        .and_then(|mut file| file.write_all(content.as_bytes()));
    Ok(written.map_err(cannot("write a server's secret")).map(|()| path)?)
}

pub(super) struct Certificates {
    pub(super) authority: PathBuf,
    /// The servers' certificate, with its key.
    pub(super) server: PathBuf,
}

impl Certificates {
    /// The authority's key is never written, so it can sign nothing else.
    pub(super) fn write(folder: &Path) -> Result<Self> {
        let make = || {
            let named = |name: &str, hosts: &[String]| {
                let mut parameters = CertificateParams::new(hosts)?;
                parameters.distinguished_name.push(DnType::CommonName, name);
                Ok::<_, rcgen::Error>(parameters)
            };
            let mut authority = named("cargo spec authority", &[])?;
            authority.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
            let authority = CertifiedIssuer::self_signed(authority, KeyPair::generate()?)?;
            let key = KeyPair::generate()?;
            let server = named("cargo spec server", &["127.0.0.1".into(), "localhost".into()])?
                .signed_by(&key, &authority)?;
            Ok::<_, rcgen::Error>((authority.pem(), server.pem() + &key.serialize_pem()))
        };
        let (authority, server) = make()?;
        Ok(Self {
            authority: write_private(folder.join("authority.pem"), &authority)?,
            server: write_private(folder.join("server.pem"), &server)?,
        })
    }
}
