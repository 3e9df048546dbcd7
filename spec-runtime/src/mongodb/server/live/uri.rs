//! Just enough of a connection string to change its hosts and options.

use std::fmt;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use spec_core::variables::{URI_VARIABLE, percent_decoded};
use spec_planner::mongodb::server::Topology;

const DEFAULT_PORT: u16 = 27017;

/// The characters that are escaped in a user's name or password.
const ESCAPED_IN_CREDENTIALS: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
/// The characters that are escaped in an option. Tag sets need their `:` and `,`.
const ESCAPED_IN_OPTIONS: &AsciiSet = &ESCAPED_IN_CREDENTIALS.remove(b':').remove(b',');

/// The options that say how to get in. The runner's own client passes over the rest, which are
/// meant for the driver under test.
#[rustfmt::skip]
const ACCESS_OPTIONS: [&str; 11] = [
    "authMechanism", "authMechanismProperties", "authSource", "loadBalanced", "ssl", "tls",
    "tlsAllowInvalidCertificates", "tlsCAFile", "tlsCertificateKeyFile",
    "tlsCertificateKeyFilePassword", "tlsInsecure",
];

#[derive(Clone)]
pub(super) struct Uri {
    /// The user and password with their `@`, or nothing.
    credentials: String,
    /// Each `host:port`.
    pub(super) hosts: Vec<String>,
    database: String,
    options: Vec<(String, String)>,
}

impl Uri {
    /// No error quotes `text`, in which a password could be anywhere if it is malformed.
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let malformed = |problem: &str| {
            format!(
                "{URI_VARIABLE} {problem}; write it like mongodb://user:password@host:27017/?option=value"
            )
        };
        if text.starts_with("mongodb+srv://") {
            return Err(malformed("must list its hosts, since a fail point goes to one of them"));
        }
        let rest = text
            .strip_prefix("mongodb://")
            .ok_or_else(|| malformed("does not start with mongodb://"))?;
        let (authority, rest) = rest.split_at(rest.find(['/', '?']).unwrap_or(rest.len()));
        let (credentials, hosts) = authority.split_at(authority.rfind('@').map_or(0, |at| at + 1));
        let (database, options) = rest.split_once('?').unwrap_or((rest, ""));
        let hosts = hosts
            .split(',')
            .map(with_port)
            .collect::<Option<_>>()
            .filter(|_| !database.contains('@'));
        let options = options.split('&').filter(|option| !option.is_empty());
        let options = options.map(|option| {
            // Some drivers take any `@` for the end of a password.
            option.split_once('=').map(|(name, value)| (name.to_owned(), value.replace('@', "%40")))
        });
        Ok(Self {
            credentials: credentials.to_owned(),
            hosts: hosts.ok_or_else(|| {
                malformed("has a bad host or port, or a password that is not percent-encoded")
            })?,
            database: database.trim_start_matches('/').to_owned(),
            options: options
                .collect::<Option<_>>()
                .ok_or_else(|| malformed("has an option with no value"))?,
        })
    }

    pub(super) fn has_credentials(&self) -> bool {
        !self.credentials.is_empty() || self.option("authMechanism").is_some()
    }

    pub(super) fn is_load_balanced(&self) -> bool {
        self.option("loadBalanced") == Some("true")
    }

    pub(super) fn is_direct(&self) -> bool {
        self.option("directConnection") == Some("true")
    }

    pub(super) fn option(&self, name: &str) -> Option<&str> {
        self.options
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name))
            .map(|(_, value)| value.as_str())
    }

    pub(super) fn decoded_option(&self, name: &str) -> Option<String> {
        self.option(name).map(percent_decoded)
    }

    /// The URI of one of the deployment's servers, with no replica set to discover.
    pub(super) fn only(&self, address: &str) -> Self {
        let mut uri = Self { hosts: vec![address.to_owned()], ..self.clone() };
        uri.options.retain(|(name, _)| !name.eq_ignore_ascii_case("replicaSet"));
        uri
    }

    /// The URI by which the runner's own client reaches the server at `address`.
    pub(super) fn for_runner(&self, address: &str) -> Self {
        let mut uri = self.only(address);
        uri.options
            .retain(|(name, _)| ACCESS_OPTIONS.iter().any(|kept| kept.eq_ignore_ascii_case(name)));
        uri
    }

    /// The URI of a client under test. A direct one, or one with `one_router`, gets the `endpoint`.
    pub(super) fn for_client(
        &self,
        topology: Topology,
        endpoint: &str,
        options: &[(&str, String)],
        one_router: bool,
    ) -> Self {
        let is_direct = options
            .iter()
            .any(|(name, value)| name.eq_ignore_ascii_case("directConnection") && value == "true");
        let is_narrowed = is_direct || (topology == Topology::Sharded && one_router);
        if is_narrowed { self.only(endpoint) } else { self.clone() }.with(options)
    }

    /// Sets `options`, in place of any with the same names. A name may repeat. A `username` or a
    /// `password` takes the place of both of the URI's own.
    pub(super) fn with(mut self, options: &[(&str, String)]) -> Self {
        let (credentials, options): (Vec<_>, Vec<_>) =
            options.iter().partition(|(name, _)| matches!(*name, "username" | "password"));
        if !credentials.is_empty() {
            let part = |wanted| {
                credentials
                    .iter()
                    .find(|(name, _)| *name == wanted)
                    .map(|(_, text)| utf8_percent_encode(text, ESCAPED_IN_CREDENTIALS).to_string())
            };
            let password = part("password").map(|password| format!(":{password}"));
            self.credentials = format!(
                "{}{}@",
                part("username").unwrap_or_default(),
                password.unwrap_or_default()
            );
        }
        self.options
            .retain(|(name, _)| !options.iter().any(|(new, _)| new.eq_ignore_ascii_case(name)));
        let encoded = |text| utf8_percent_encode(text, ESCAPED_IN_OPTIONS).to_string();
        self.options.extend(options.iter().map(|(name, value)| (encoded(name), encoded(value))));
        self
    }

    pub(super) fn with_default(self, name: &str, value: &str) -> Self {
        if self.option(name).is_some() { self } else { self.with(&[(name, value.to_owned())]) }
    }
}

/// Includes the password.
impl fmt::Display for Uri {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "mongodb://{}{}/{}", self.credentials, self.hosts.join(","), self.database)?;
        let mut separator = '?';
        self.options.iter().try_for_each(|(name, value)| {
            write!(f, "{}{name}={value}", std::mem::replace(&mut separator, '&'))
        })
    }
}

fn with_port(host: &str) -> Option<String> {
    match host.rsplit_once(':') {
        _ if host.is_empty() => None,
        Some((name, port)) if !host.ends_with(']') => {
            port.parse::<u16>().ok().map(|port| format!("{name}:{port}"))
        }
        _ => Some(format!("{host}:{DEFAULT_PORT}")),
    }
}

#[cfg(test)]
mod tests {
    use spec_planner::mongodb::server::Topology;

    use super::Uri;

    #[test]
    fn the_runner_keeps_only_the_options_that_let_it_in() {
        let uri =
            "mongodb://a/?socketTimeoutMS=1&compressors=zlib&TLS=true&colour=red&authSource=x";
        let own = Uri::parse(uri).unwrap().for_runner("a:1");
        assert_eq!(own.to_string(), "mongodb://a:1/?TLS=true&authSource=x");
    }

    #[test]
    fn an_at_sign_in_an_option_is_no_password() {
        let uri = Uri::parse("mongodb://a:1/?appName=ci@host").unwrap();
        assert!(!uri.has_credentials());
        assert_eq!(uri.to_string(), "mongodb://a:1/?appName=ci%40host");
    }

    #[test]
    fn routers_are_narrowed_only_when_one_is_asked_for() {
        let uri = Uri::parse("mongodb://a:1,b:1").unwrap();
        let hosts = |topology, one_router| uri.for_client(topology, "b:1", &[], one_router).hosts;
        assert_eq!(hosts(Topology::Sharded, true), ["b:1"]);
        assert_eq!(hosts(Topology::Sharded, false), ["a:1", "b:1"]);
        assert_eq!(hosts(Topology::ReplicaSet, true), ["a:1", "b:1"]);
    }

    #[test]
    fn narrows_to_one_host_and_keeps_credentials() {
        let uri = Uri::parse("mongodb://u:p%40@a,[::1],b:9/admin?replicaSet=rs&tls=true").unwrap();
        assert_eq!(uri.hosts, ["a:27017", "[::1]:27017", "b:9"]);
        assert_eq!(uri.only("b:9").to_string(), "mongodb://u:p%40@b:9/admin?tls=true");
    }

    #[test]
    fn an_option_overrides_its_namesake_and_stays_one_value() {
        let uri = Uri::parse("mongodb://a?APPNAME=old&w=1")
            .unwrap()
            .with(&[("appName", "x&w=0".to_owned())]);
        assert_eq!(uri.to_string(), "mongodb://a:27017/?w=1&appName=x%26w%3D0");
    }

    #[test]
    fn a_fixtures_credentials_replace_the_users() {
        let given = [("username", "a:b".to_owned()), ("password", "c@d".to_owned())];
        let uri = Uri::parse("mongodb://root:secret@a:1").unwrap().with(&given);
        assert_eq!(uri.to_string(), "mongodb://a%3Ab:c%40d@a:1/");
    }

    #[test]
    fn errors_quote_no_part_of_a_password() {
        for text in [
            "mongodb://u:hun/ter@a",
            "mongodb://u:123/hun@a",
            "mongo://u:hun@a",
            "mongodb://u:hun@a:x",
        ] {
            let error = Uri::parse(text).err().expect(text);
            assert!(!error.contains("hun"), "{error}");
        }
    }
}
