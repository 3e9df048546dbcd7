//! The variables that describe servers, and say where they are.

use std::env;

/// Declares the server at build time.
pub const DECLARATION_VARIABLE: &str = "SPEC_SERVER";
/// The declaration for tests that serve every server, and learn which it is when they run.
pub const ANY_SERVER: &str = "any";
/// Holds the cell's label, for the `labels` of known files.
pub const LABEL_VARIABLE: &str = "SPEC_LABEL";
/// Names the server.
pub const URI_VARIABLE: &str = "MONGODB_URI";
/// Names several deployments, with white space between them.
pub const URIS_VARIABLE: &str = "MONGODB_URIS";
/// Name the load balancers that are in front of one router, and of several.
pub const BALANCER_VARIABLES: [&str; 2] = ["SINGLE_MONGOS_LB_URI", "MULTI_MONGOS_LB_URI"];
/// List those two balancers for each deployment, in the order of [`URIS_VARIABLE`].
const BALANCER_LIST_VARIABLES: [&str; 2] = ["SINGLE_MONGOS_LB_URIS", "MULTI_MONGOS_LB_URIS"];

/// Whether `declaration`, a value of [`DECLARATION_VARIABLE`], is [`ANY_SERVER`].
pub fn is_any_server(declaration: &str) -> bool {
    declaration.trim() == ANY_SERVER
}

/// Where one deployment is.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Location {
    /// The deployment's connection string.
    pub uri: String,
    /// The connection strings of its load balancers, in the order of [`BALANCER_VARIABLES`].
    pub balancers: [Option<String>; 2],
}

impl Location {
    /// The deployments that the variables name.
    pub fn all() -> Vec<Self> {
        Self::read(&|name| env::var(name).ok())
    }

    /// A `MONGODB_URI` that is not in the list of deployments overrides that list.
    fn read(variable: &dyn Fn(&str) -> Option<String>) -> Vec<Self> {
        let one = |name: &str| variable(name).filter(|uri| !uri.is_empty());
        let list = |name: &str| -> Vec<String> {
            variable(name).unwrap_or_default().split_whitespace().map(str::to_owned).collect()
        };
        let (uris, first_balancers) = (list(URIS_VARIABLE), BALANCER_VARIABLES.map(one));
        if let Some(uri) = one(URI_VARIABLE).filter(|uri| !uris.contains(uri)) {
            return vec![Self { uri, balancers: first_balancers }];
        }
        let lists = BALANCER_LIST_VARIABLES.map(list);
        // The balancers of one deployment must never be used for another.
        let owner = one(URI_VARIABLE).or(uris.first().cloned());
        let location = |(index, uri): (usize, String)| {
            let unlisted = |kind: usize| {
                first_balancers[kind].clone().filter(|_| owner.as_ref() == Some(&uri))
            };
            let balancers =
                [0, 1].map(|kind| lists[kind].get(index).cloned().or_else(|| unlisted(kind)));
            Self { uri, balancers }
        };
        uris.into_iter().enumerate().map(location).collect()
    }

    /// The variables that name `locations`, with their values.
    pub fn variables(locations: &[Self]) -> Vec<(&'static str, String)> {
        let column = |(one, list): (&'static str, &'static str), uris: Vec<&str>| {
            let first = uris.first().map(|uri| (one, (*uri).to_owned()));
            first.into_iter().chain((uris.len() > 1).then(|| (list, uris.join(" "))))
        };
        let uris = locations.iter().map(|location| &*location.uri).collect();
        let balancers = (0..2).flat_map(|kind| {
            let uris = locations.iter().map_while(|location| location.balancers[kind].as_deref());
            column((BALANCER_VARIABLES[kind], BALANCER_LIST_VARIABLES[kind]), uris.collect())
        });
        column((URI_VARIABLE, URIS_VARIABLE), uris).chain(balancers).collect()
    }

    /// The name of every variable that says where a deployment is.
    pub fn variable_names() -> impl Iterator<Item = &'static str> {
        [[URI_VARIABLE, URIS_VARIABLE], BALANCER_VARIABLES, BALANCER_LIST_VARIABLES]
            .into_iter()
            .flatten()
    }

    /// The deployment's connection string, and then those of its balancers.
    pub fn uris(&self) -> impl Iterator<Item = &str> {
        [&self.uri].into_iter().chain(self.balancers.iter().flatten()).map(String::as_str)
    }
}

/// The text that a part of a URI stands for.
pub fn percent_decoded(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        match part
            .split_at_checked(2)
            .and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest)))
        {
            Some((byte, rest)) => bytes.extend([byte].into_iter().chain(rest.bytes())),
            None => bytes.extend("%".bytes().chain(part.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

#[cfg(test)]
mod tests {
    use super::Location;

    fn read(variables: &[(&str, String)]) -> Vec<Location> {
        Location::read(&|wanted| {
            Some(variables.iter().find(|(name, _)| *name == wanted)?.1.clone())
        })
    }

    fn balanced(name: &str) -> Location {
        Location {
            uri: name.into(),
            balancers: ["one", "many"].map(|kind| Some(format!("{name}-{kind}"))),
        }
    }

    #[test]
    fn each_deployment_keeps_its_own_balancers() {
        for locations in [vec![balanced("a")], vec![balanced("a"), balanced("b")]] {
            assert!(read(&Location::variables(&locations)) == locations);
        }
        let mut variables = Location::variables(&[balanced("b")]);
        variables.push(("MONGODB_URIS", "a b".into()));
        assert!(
            read(&variables)
                == [Location { uri: "a".into(), ..Location::default() }, balanced("b")]
        );
    }
}
