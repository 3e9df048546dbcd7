//! Takes hold of a deployment, and asks it what it is.

use std::collections::{BTreeMap, BTreeSet};
use std::iter;
use std::sync::Mutex;

use serde_json::{Value, json};
use spec_core::variables::{Location, URI_VARIABLE};
use spec_planner::mongodb::server::{ServerFacts, Topology, Version};

use super::admin::Admin;
use super::balancers::Balancers;
use super::cluster::Sets;
use super::deployment::{Deployment, Greeting};
use super::lock::ServerLock;
use super::refusal::{UNAUTHORIZED, wants_credentials};
use super::roll::Roll;
use super::uri::Uri;
use super::{cluster, undo};
use crate::mongodb::matching::extended;
use crate::threads::lock;

/// The server parameters that upstream fixtures ask about.
const USUAL_PARAMETERS: [&str; 4] =
    ["acceptApiVersion2", "authenticationMechanisms", "enableTestCommands", "requireApiVersion"];

/// Asks the server at `location` for its facts, with its values for `parameters`. Those facts that only
/// the user can know, and the names of further parameters, are taken from `declared`.
pub fn probe(
    location: &Location,
    declared: Option<&ServerFacts>,
    parameters: &[&str],
) -> Result<ServerFacts, String> {
    let names = USUAL_PARAMETERS.iter().chain(parameters).copied();
    let mut connected = Connected::to(location, declared, names)?;
    // In `SPEC_SERVER`, white space ends a value.
    connected.facts.parameters.retain(|(_, value)| !value.contains(char::is_whitespace));
    let listing = json!({ "listCollections": 1 });
    match connected.deployment.endpoint.run("spec-runtime", listing) {
        Err(error) if error.code == Some(UNAUTHORIZED) => Err(wants_credentials()),
        _ => Ok(connected.facts),
    }
}

/// A deployment that is locked, known, and free of what earlier runs left on it.
pub(super) struct Connected {
    pub(super) deployment: Deployment,
    pub(super) roll: Roll,
    pub(super) lock: ServerLock,
    pub(super) facts: ServerFacts,
}

impl Connected {
    pub(super) fn to<'a>(
        location: &Location,
        declared: Option<&'a ServerFacts>,
        parameters: impl Iterator<Item = &'a str>,
    ) -> Result<Self, String> {
        let (deployment, roll, mut lock) =
            hold(location, declared.map(|declared| declared.topology))?;
        undo::pending(&mut lock, &deployment)?;
        lock.forget_all()?;
        undo::strays(&deployment);
        let admin = &deployment.endpoint;

        let declared_parameters = declared
            .into_iter()
            .flat_map(|declared| declared.parameters.iter().map(|(name, _)| name.clone()));
        let mut facts = lasting_facts(&deployment, declared_parameters.collect())?;
        if let Some(declared) = declared {
            (facts.serverless, facts.csfle) = (declared.serverless, declared.csfle);
            facts.libmongocrypt = declared.libmongocrypt;
        }
        // A parameter can be changed while the server runs, so those that matter now are read anew.
        let required: BTreeSet<String> = parameters.map(str::to_owned).collect();
        facts.parameters.retain(|(name, _)| !required.contains(name));
        facts.parameters.extend(read_parameters(admin, &required));
        facts.parameters.sort();
        Ok(Self { deployment, roll, lock, facts })
    }
}

/// Locks the hosts that `location` names and then, if they turn out to have fellow members, all of those.
fn hold(
    location: &Location,
    declared: Option<Topology>,
) -> Result<(Deployment, Roll, ServerLock), String> {
    let unreachable = |error| format!("{error}\nstart the server, or correct {URI_VARIABLE}");
    let lost = |error| format!("the server was lost before the case: {error}\nstart it again");
    let mut uri = Uri::parse(&location.uri)?;
    let mut hosts = uri.hosts.clone();
    // Upstream's CI names the routers in `MONGODB_URI`, and sets both balancer variables beside it.
    let has_both_balancers = location.balancers.iter().all(Option::is_some);
    let mut is_balanced = uri.is_load_balanced();
    loop {
        let balancers = if is_balanced { Balancers::of(location)? } else { Balancers::default() };
        hosts.extend(balancers.uris().flat_map(|balancer| balancer.hosts.clone()));
        if let Some(single) = &balancers.single {
            uri = single.clone();
        }
        let mut lock = ServerLock::acquire(&hosts)?;
        if is_balanced {
            undo::before_connecting_to_balancers(&mut lock, balancers.uris().chain([&uri]))?;
        } else {
            undo::before_connecting(
                &mut lock,
                &uri,
                if uri.is_direct() { &uri.hosts } else { &hosts },
            )?;
        }
        let greeting = Greeting::of(&uri).map_err(unreachable)?;
        let (members, is_router) = (greeting.set_members(), greeting.is_from_router());
        if is_router && !is_balanced && has_both_balancers && declared != Some(Topology::Sharded) {
            is_balanced = true;
        } else if lock.covers(&members) {
            if let Some(id) = greeting.process_id().filter(|_| !is_balanced) {
                lock.add_process(id)?;
            }
            // Most commands would wait a long time for a shard or a config server that is gone.
            let sets = if is_router { Sets::seen_by(&greeting.admin) } else { Sets::default() };
            sets.check().map_err(lost)?;
            if let Some(id) = is_router.then(|| cluster::id(&greeting.admin)).flatten() {
                lock.add_cluster(&id)?;
            }
            let deployment = Deployment::find(uri, balancers, greeting).map_err(unreachable)?;
            let roll = Roll::take(&deployment, &sets, &lock).map_err(lost)?;
            return Ok((deployment, roll, lock));
        } else {
            hosts.extend(members);
        }
    }
}

/// The server's facts, with the values of `parameters`. Each server process is asked only once.
fn lasting_facts(
    deployment: &Deployment,
    parameters: BTreeSet<String>,
) -> Result<ServerFacts, String> {
    /// The server's process id, the URI and the parameters.
    type Question = (String, String, BTreeSet<String>);
    static ASKED: Mutex<BTreeMap<Question, ServerFacts>> = Mutex::new(BTreeMap::new());
    let Deployment { uri, endpoint, topology, process_id, .. } = deployment;
    let key = process_id.clone().map(|id| (id, uri.to_string(), parameters.clone()));
    if let Some(facts) = key.as_ref().and_then(|key| lock(&ASKED).get(key).cloned()) {
        return Ok(facts);
    }
    let build =
        endpoint.run("admin", json!({ "buildInfo": 1 })).map_err(|error| match error.code {
            Some(UNAUTHORIZED) => wants_credentials(),
            _ => format!("buildInfo failed: {error}"),
        })?;
    let mut facts = ServerFacts::new(
        build["version"]
            .as_str()
            .unwrap_or_default()
            .parse::<Version>()
            .map_err(|cause| cause.to_string())?,
        *topology,
    );
    facts.auth = uri.has_credentials() && requires_auth(endpoint);
    facts.parameters = read_parameters(endpoint, &parameters);
    lock(&ASKED).extend(key.map(|key| (key, facts.clone())));
    Ok(facts)
}

/// A server that lets anyone in also lets a user log in. One that will not say has its access controlled.
fn requires_auth(admin: &Admin) -> bool {
    let Ok(options) = admin.run("admin", json!({ "getCmdLineOpts": 1 })) else { return true };
    let security = &options["parsed"]["security"];
    security["authorization"] == "enabled"
        || ["keyFile", "clusterAuthMode"].iter().any(|key| !security[key].is_null())
}

/// The values of the parameters `names` that the server has, spelled as in `SPEC_SERVER`.
fn read_parameters(admin: &Admin, names: &BTreeSet<String>) -> Vec<(String, String)> {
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
    let command = iter::once("getParameter").chain(names.iter().map(String::as_str));
    let command = command.map(|name| (name, 1)).collect();
    // The server refuses if it has none of them, and a parameter that cannot be read is not met.
    let reply = admin.run("admin", command).unwrap_or_default();
    names.iter().filter_map(|name| Some((name.clone(), spelled(reply.get(name)?)))).collect()
}
