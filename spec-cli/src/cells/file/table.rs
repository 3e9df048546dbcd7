//! One `[[cells]]` table, and the cells that it stands for.

use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::Path;

use spec_core::protocol::{observation, outcomes, unsuited};
use spec_core::variables::{DECLARATION_VARIABLE, LABEL_VARIABLE, Location};
use spec_planner::mongodb::server::Topology;
use toml_edit::{Item, Value};

use super::values::{Fields, Key, Read};
use crate::cells::mistake::Mistake;
use crate::cells::name;
use crate::cells::plan::CellPlan;
use crate::report::Label;
use crate::servers::{MEMBER_COUNTS, Parameter, Plan, SERVER_COUNTS, Source};

const MONGODB: Key = Key("mongodb", r#"mongodb = ["7.0", "8.0"]"#);
const MONGOD: Key = Key("mongod", r#"mongod = "tools/bin/mongod""#);
const TOPOLOGY: Key = Key("topology", r#"topology = ["single", "sharded"]"#);
const MEMBERS: Key = Key("members", "members = 3`, from 1 to `7");
const AUTH: Key = Key("auth", "auth = [false, true]");
const TLS: Key = Key("tls", "tls = true");
const SERVERS: Key = Key("servers", "servers = 4`, from 1 to `64");
const PARAMETERS: Key =
    Key("parameters", r#"parameters = { requireApiVersion = true, "a.b" = 1 }"#);
const SERVER: Key = Key("server", "server = false");
const LABEL: Key = Key("label", r#"label = "zstd""#);
const ENV: Key = Key("env", r#"env = { COMPRESSOR = "zstd" }"#);
const CARGO: Key = Key("cargo", r#"cargo = ["--features", "zstd"]"#);

const OF_SERVERS: [Key; 8] = [MONGODB, MONGOD, TOPOLOGY, MEMBERS, AUTH, TLS, SERVERS, PARAMETERS];
const OTHERS: [Key; 4] = [SERVER, LABEL, ENV, CARGO];

/// An empty list is a key that is not given.
pub(super) struct Table<'a> {
    /// Each source, with the path that the file gives for it, if it is a program.
    sources: Vec<(Source, Option<&'a str>)>,
    topologies: Vec<Topology>,
    members: Vec<u8>,
    auth: Vec<bool>,
    tls: Vec<bool>,
    labels: Vec<Label>,
    /// What all the table's cells have.
    shared: CellPlan,
}

impl<'a> Table<'a> {
    /// Reads a table of the file in the workspace at `root`.
    pub(super) fn read(fields: Fields<'a>, root: &Path) -> Read<Self> {
        fields.check_keys(&Vec::from_iter(OF_SERVERS.iter().chain(&OTHERS).map(|key| key.0)))?;
        let has_server = fields.one(SERVER, Item::as_bool)?.unwrap_or(true);
        let needless = OF_SERVERS.iter().find(|key| !has_server && fields.0.contains_key(key.0));
        if let Some(Key(key, _)) = needless {
            return Err(Mistake::NeedsServer(key).at(fields.place(key)));
        }
        let releases = fields
            .each(MONGODB, |own| Ok((Source::Release(MONGODB.parsed(own, str::parse)?), None)))?;
        let programs = fields.each(MONGOD, |own| {
            let path = own.as_str().filter(|path| !path.is_empty());
            Ok((program(path.ok_or_else(|| MONGOD.refuse(own.span()))?, root), path))
        })?;
        let truths = |key: Key| fields.each(key, |own| own.as_bool().ok_or(key.refuse(own.span())));
        let servers = Plan {
            servers: fields.one(SERVERS, |own| count(own.as_value()?, SERVER_COUNTS))?,
            parameters: fields.pairs(PARAMETERS, |name, value| {
                Parameter::new(name, value).map_err(|cause| Mistake::Refused(cause.into()))
            })?,
            ..Plan::default()
        };
        let table = Self {
            sources: [releases, programs].concat(),
            topologies: fields.each(TOPOLOGY, |own| TOPOLOGY.parsed(own, str::parse))?,
            members: fields
                .each(MEMBERS, |own| count(own, MEMBER_COUNTS).ok_or(MEMBERS.refuse(own.span())))?,
            auth: truths(AUTH)?,
            tls: truths(TLS)?,
            labels: fields.each(LABEL, |own| LABEL.parsed(own, str::parse))?,
            shared: CellPlan {
                servers: has_server.then_some(servers),
                variables: fields.pairs(ENV, variable)?,
                cargo: fields.one(CARGO, words)?.unwrap_or_default(),
                ..CellPlan::default()
            },
        };
        table.check_combinations(fields).map(|()| table)
    }

    fn check_combinations(&self, fields: Fields<'_>) -> Read<()> {
        if self.topologies.contains(&Topology::Single) && self.members.iter().any(|own| *own > 1) {
            return Err(Mistake::StandaloneWithMembers.at(fields.place(MEMBERS.0)));
        }
        let too_old = self.sources.iter().find(|(source, _)| source.is_too_old_for_balancers());
        match too_old.filter(|_| self.topologies.contains(&Topology::LoadBalanced)) {
            Some((old, _)) => {
                Err(Mistake::TooOldForBalancers(old.name()).at(fields.place(TOPOLOGY.0)))
            }
            None => Ok(()),
        }
    }

    /// The length of each list, with the one that varies fastest last.
    fn lengths(&self) -> [usize; 6] {
        let Self { sources, topologies, members, auth, tls, labels, .. } = self;
        [sources.len(), topologies.len(), members.len(), auth.len(), tls.len(), labels.len()]
            .map(|length| length.max(1))
    }

    /// How many cells the table stands for.
    pub(super) fn size(&self) -> usize {
        self.lengths().into_iter().fold(1, usize::saturating_mul)
    }

    /// The table's cell with this `number`, which is less than its [`size`](Self::size).
    pub(super) fn cell(&self, mut number: usize) -> CellPlan {
        let mut places = self.lengths();
        for place in places.iter_mut().rev() {
            (number, *place) = (number / *place, number % *place);
        }
        let [source, topology, members, auth, tls, label] = places;
        let (source, path) = self.sources.get(source).cloned().unwrap_or_default();
        let servers = self.shared.servers.clone().map(|shared| Plan {
            source,
            // A cell's name has its topology, so a server of another must not stand in for it.
            topology: Some(self.topologies.get(topology).copied().unwrap_or(shared.topology())),
            members: self.members.get(members).copied(),
            auth: self.auth.get(auth) == Some(&true),
            tls: self.tls.get(tls) == Some(&true),
            ..shared
        });
        let label = self.labels.get(label).cloned();
        let name = Some(name::of(servers.as_ref(), path, label.as_ref()));
        CellPlan { name, servers, label, ..self.shared.clone() }
    }
}

/// A bare name stands for a program on `PATH`, and any other path starts from the workspace's `root`.
fn program(path: &str, root: &Path) -> Source {
    let is_bare = !path.contains(std::path::is_separator);
    Source::Program(if is_bare { path.into() } else { root.join(path) })
}

fn count(value: &Value, allowed: RangeInclusive<i64>) -> Option<u8> {
    value.as_integer().filter(|count| allowed.contains(count))?.try_into().ok()
}

fn words(list: &Item) -> Option<Vec<OsString>> {
    let word = |own: &Value| Some(own.as_str().filter(|word| !word.contains('\0'))?.into());
    list.as_array()?.iter().map(word).collect()
}

fn variable(name: &str, value: String) -> Result<(String, String), Mistake> {
    let channels = [outcomes::FILE_VARIABLE, observation::FILE_VARIABLE, unsuited::FILE_VARIABLE];
    let mut reserved =
        Location::variable_names().chain([DECLARATION_VARIABLE, LABEL_VARIABLE]).chain(channels);
    if name.is_empty() || name.contains(['=', '\0']) {
        Err(ENV.refuse(None).1)
    } else if reserved.any(|own| own.eq_ignore_ascii_case(name)) {
        Err(Mistake::ReservedVariable(name.to_owned()))
    } else {
        Ok((name.to_owned(), value))
    }
}
