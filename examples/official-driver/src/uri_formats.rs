//! The driver's parser, for the formats whose input is a connection string.

use std::time::Duration;

use mongodb::error::Error as DriverError;
use mongodb::options::{
    ClientOptions, Compressor, ConnectionString as Parsed, HostInfo, ServerAddress, Tls,
    WriteConcern,
};
use serde_json::{Map, Value, json};
use spec_runtime::auth::{AuthDriver, Credential};
use spec_runtime::connection_string::{ConnectionString, ConnectionStringDriver, Host};
use spec_runtime::read_write_concern::{ConcernDriver, UriConcerns};
use spec_runtime::{Error, block_on};

use crate::SpecDriver;
use crate::results::extended;

/// How the driver words its refusal of an option or a mechanism that this build lacks.
const LACKING: [&str; 4] = [
    "is an invalid option",
    "feature flag",
    "does not support socketTimeoutMS",
    "unsupported environment for MONGODB-OIDC authentication: test",
];

// The driver never warns: what it does not accept is an error.
impl ConnectionStringDriver for SpecDriver {
    fn parse(uri: &str, _warnings: &mut Vec<String>) -> Result<ConnectionString, Error> {
        let parsed = Parsed::parse(uri).map_err(refusal)?;
        validated(&parsed)?;
        let mut found = ConnectionString::default();
        found.hosts = match &parsed.host_info {
            HostInfo::HostIdentifiers(addresses) => {
                addresses.iter().map(host).collect::<Result<_, _>>()?
            }
            HostInfo::DnsRecord(name) => vec![Host::Tcp { name: name.clone(), port: None }],
            other => return Err(Error::unsupported(format!("reporting {other:?}"))),
        };
        found.options = options(&parsed);
        found.database = parsed.default_database;
        if let Some(credential) = parsed.credential {
            (found.username, found.password) = (credential.username, credential.password);
        }
        Ok(found)
    }
}

impl AuthDriver for SpecDriver {
    fn credential(uri: &str) -> Result<Option<Credential>, Error> {
        let options = validated(&Parsed::parse(uri).map_err(refusal)?)?;
        Ok(options.credential.map(|own| {
            let mut credential = Credential::default();
            (credential.username, credential.password, credential.source) =
                (own.username, own.password, own.source);
            credential.mechanism = own.mechanism.map(|mechanism| mechanism.as_str().to_owned());
            credential.mechanism_properties =
                set_fields(own.mechanism_properties.map(extended).into());
            credential
        }))
    }
}

// The methods for documents need private API: see examples/official-internals.
impl ConcernDriver for SpecDriver {
    fn parse(uri: &str, _warnings: &mut Vec<String>) -> Result<UriConcerns, Error> {
        let parsed = Parsed::parse(uri).map_err(refusal)?;
        let mut concerns = UriConcerns::default();
        concerns.read = set_fields(json!(parsed.read_concern));
        concerns.write = write_concern(parsed.write_concern.as_ref());
        concerns.refusal = validated(&parsed).err();
        Ok(concerns)
    }
}

fn refusal(error: DriverError) -> Error {
    let message = error.kind.to_string();
    match LACKING.iter().any(|words| message.contains(words)) {
        true => Error::unsupported(format!("this URI: {message}")),
        false => Error::new(message),
    }
}

/// The options that a client would have. A DNS record stands as the one host, so none is looked up.
fn validated(parsed: &Parsed) -> Result<ClientOptions, Error> {
    let mut parsed = parsed.clone();
    if let HostInfo::DnsRecord(name) = &parsed.host_info {
        parsed.host_info =
            HostInfo::HostIdentifiers(vec![ServerAddress::parse(name).map_err(refusal)?]);
        // The parser has judged these two already, and they are for a DNS record alone.
        (parsed.srv_max_hosts, parsed.srv_service_name) = (None, None);
    }
    block_on(ClientOptions::parse(parsed)).map_err(refusal)
}

fn host(address: &ServerAddress) -> Result<Host, Error> {
    match address {
        ServerAddress::Tcp { host, port } => Ok(Host::Tcp { name: host.clone(), port: *port }),
        #[cfg(unix)]
        ServerAddress::Unix { path } => Ok(Host::Unix(path.display().to_string())),
        other => Err(Error::unsupported(format!("reporting {other:?}"))),
    }
}

fn options(parsed: &Parsed) -> Map<String, Value> {
    let (credential, preference) = (parsed.credential.as_ref(), json!(parsed.read_preference));
    let tls = parsed
        .tls
        .as_ref()
        .and_then(|tls| if let Tls::Enabled(tls) = tls { Some(tls) } else { None });
    let key_password = tls.and_then(|tls| tls.tls_certificate_key_file_password.as_deref());
    let compressors = parsed.compressors.as_deref();
    let zlib_level = compressors.into_iter().flatten().find_map(|compressor| match compressor {
        Compressor::Zlib { level } => *level,
        _ => None,
    });
    #[expect(deprecated, reason = "the driver still parses it")]
    let socket_timeout = parsed.socket_timeout;
    let general = json!({
        "appname": parsed.app_name,
        "authMechanism": credential.and_then(|own| own.mechanism.as_ref()).map(|own| own.as_str()),
        "authMechanismProperties": credential.and_then(|own| own.mechanism_properties.clone()).map(extended),
        "authSource": credential.and_then(|own| own.source.as_ref()),
        "compressors": compressors.map(|all| all.iter().map(compressor_name).collect::<Vec<_>>()),
        "directConnection": parsed.direct_connection,
        "enableOverloadRetargeting": parsed.enable_overload_retargeting,
        "loadBalanced": parsed.load_balanced,
        "maxAdaptiveRetries": parsed.max_adaptive_retries,
        "maxConnecting": parsed.max_connecting,
        "maxPoolSize": parsed.max_pool_size,
        "maxStalenessSeconds": preference["maxStalenessSeconds"],
        "minPoolSize": parsed.min_pool_size,
        "readConcernLevel": json!(parsed.read_concern)["level"],
        "readPreference": preference["mode"],
        "readPreferenceTags": preference["tagSets"],
        "replicaSet": parsed.replica_set,
        "retryReads": parsed.retry_reads,
        "retryWrites": parsed.retry_writes,
        "serverMonitoringMode": parsed.server_monitoring_mode.as_ref().map(|mode| format!("{mode:?}").to_lowercase()),
        "srvMaxHosts": parsed.srv_max_hosts,
        "srvServiceName": parsed.srv_service_name,
        "zlibCompressionLevel": zlib_level,
    });
    let times = json!({
        "connectTimeoutMS": millis(parsed.connect_timeout),
        "heartbeatFrequencyMS": millis(parsed.heartbeat_frequency),
        "localThresholdMS": millis(parsed.local_threshold),
        "maxIdleTimeMS": millis(parsed.max_idle_time),
        "serverSelectionTimeoutMS": millis(parsed.server_selection_timeout),
        "socketTimeoutMS": millis(socket_timeout),
        "waitQueueTimeoutMS": millis(parsed.wait_queue_timeout()),
    });
    let security = json!({
        "tls": parsed.tls.as_ref().map(|_| tls.is_some()),
        "tlsAllowInvalidCertificates": tls.and_then(|tls| tls.allow_invalid_certificates),
        "tlsCAFile": tls.and_then(|tls| tls.ca_file_path.as_ref()),
        "tlsCertificateKeyFile": tls.and_then(|tls| tls.cert_key_file_path.as_ref()),
        "tlsCertificateKeyFilePassword": key_password.map(String::from_utf8_lossy),
        "tlsInsecure": parsed.tls_insecure(),
    });
    [general, times, security]
        .into_iter()
        .flat_map(set_fields)
        .chain(write_concern(parsed.write_concern.as_ref()))
        .collect()
}

fn compressor_name(compressor: &Compressor) -> Option<&'static str> {
    match compressor {
        Compressor::Zlib { .. } => Some("zlib"),
        Compressor::Snappy => Some("snappy"),
        _ => None,
    }
}

fn write_concern(concern: Option<&WriteConcern>) -> Map<String, Value> {
    let options = concern.map(
        |own| json!({ "w": own.w, "journal": own.journal, "wtimeoutMS": millis(own.w_timeout) }),
    );
    set_fields(options.into())
}

fn millis(duration: Option<Duration>) -> Option<u128> {
    duration.map(|duration| duration.as_millis())
}

fn set_fields(object: Value) -> Map<String, Value> {
    let Value::Object(mut fields) = object else { return Map::new() };
    fields.retain(|_, value| !value.is_null());
    fields
}
