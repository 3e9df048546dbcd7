//! Finds a deployment's endpoint, and asks it what it is.

use std::collections::BTreeSet;
use std::time::Duration;

use serde_json::{Value, json};
use spec_core::server::{ServerFacts, Topology, URI_VARIABLE};

use super::admin::Admin;
use super::lock::ServerLock;
use super::undo::{self, Undo};
use super::uri::Uri;
use crate::matching::extended;

/// The server parameters that upstream fixtures ask about.
const USUAL_PARAMETERS: [&str; 4] =
    ["acceptApiVersion2", "authenticationMechanisms", "enableTestCommands", "requireApiVersion"];

/// What the server at `uri` is. Facts that only the user can know, and the names of further
/// parameters, are taken from `declared`.
pub fn probe(uri: &str, declared: Option<&ServerFacts>) -> Result<ServerFacts, String> {
    Connected::to(uri, declared, USUAL_PARAMETERS.into_iter()).map(|connected| connected.facts)
}

/// A server that is locked, known, and free of what earlier runs left on it.
pub(super) struct Connected {
    pub(super) uri: Uri,
    pub(super) lock: ServerLock,
    pub(super) admin: Admin,
    pub(super) facts: ServerFacts,
}

impl Connected {
    pub(super) fn to<'a>(
        uri: &str,
        declared: Option<&'a ServerFacts>,
        parameters: impl Iterator<Item = &'a str>,
    ) -> Result<Self, String> {
        let uri = Uri::parse(uri)?;
        let mut lock = ServerLock::acquire(&uri)?;
        undo::before_connecting(&mut lock, &uri)?;
        let (admin, topology) = endpoint(&uri)
            .map_err(|error| format!("{error}\nstart the server, or correct {URI_VARIABLE}"))?;
        undo::all(&mut lock, &uri, &admin)?;
        // A run that was killed on another machine, or in another container, left no note here.
        let _ = Undo::FailPoint {
            address: admin.address().to_owned(),
            name: "failCommand".to_owned(),
            block: Duration::ZERO,
        }
        .apply(&uri, &admin);

        let build = admin
            .run("admin", json!({ "buildInfo": 1 }))
            .map_err(|error| format!("buildInfo failed: {error}"))?;
        let mut facts =
            ServerFacts::new(build["version"].as_str().unwrap_or_default().parse()?, topology);
        facts.auth = uri.has_credentials();
        (facts.serverless, facts.csfle) =
            declared.map_or((false, false), |declared| (declared.serverless, declared.csfle));
        let declared_parameters = declared
            .into_iter()
            .flat_map(|declared| declared.parameters.iter().map(|(name, _)| name.as_str()));
        let names: BTreeSet<&str> = parameters.chain(declared_parameters).collect();
        facts.parameters.extend(read_parameters(&admin, &names));
        Ok(Self { uri, lock, admin, facts })
    }
}

/// The first host that answers or, in a replica set, its primary.
fn endpoint(uri: &Uri) -> Result<(Admin, Topology), String> {
    let greet = |address: &str| {
        let admin = Admin::connect_to(uri, address)?;
        let hello = admin
            .run("admin", json!({ "isMaster": 1 }))
            .map_err(|error| format!("cannot connect to {address}: {error}"))?;
        Ok::<_, String>((admin, hello))
    };
    let mut greeted = greet(&uri.hosts[0]);
    for host in &uri.hosts[1..] {
        greeted = greeted.or_else(|_| greet(host));
    }
    let (admin, hello) = greeted?;
    let topology = match (hello.get("setName"), hello["msg"].as_str()) {
        _ if uri.is_load_balanced() => Topology::LoadBalanced,
        (Some(_), _) => Topology::ReplicaSet,
        (None, Some("isdbgrid")) => Topology::Sharded,
        (None, _) => Topology::Single,
    };
    match hello["primary"].as_str() {
        _ if hello["ismaster"] == true => Ok((admin, topology)),
        Some(primary) => Ok((greet(primary)?.0, topology)),
        None => Err(format!("{} is not a primary, and knows of none", admin.address())),
    }
}

/// Those of `names` that the server has, spelled as in `SPEC_SERVER`.
fn read_parameters(admin: &Admin, names: &BTreeSet<&str>) -> Vec<(String, String)> {
    fn spelled(value: &Value) -> String {
        match extended::relaxed(value) {
            Value::String(text) => text,
            Value::Array(items) => items.iter().map(spelled).collect::<Vec<_>>().join(","),
            other => other.to_string(),
        }
    }
    if names.is_empty() {
        return Vec::new();
    }
    let command = ["getParameter"].iter().chain(names).map(|name| (*name, 1)).collect();
    // The server refuses if it has none of them, and a parameter that cannot be read is not met.
    let reply = admin.run("admin", command).unwrap_or_default();
    names.iter().filter_map(|name| Some(((*name).to_owned(), spelled(reply.get(name)?)))).collect()
}
