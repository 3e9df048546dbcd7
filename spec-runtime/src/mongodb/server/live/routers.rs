//! Which routers, or which load balancer, a client under test connects to.

use spec_core::variables::{BALANCER_VARIABLES, URI_VARIABLE};
use spec_planner::mongodb::server::Topology;

use super::uri::Uri;

/// How many of a sharded cluster's routers a client is to have.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Routers {
    One,
    Several,
    Any,
}

/// The load balancers that the variables name. A malformed one fails the client that needs it.
pub(super) fn balancers() -> Vec<Uri> {
    BALANCER_VARIABLES
        .iter()
        .filter_map(|name| Uri::parse(&std::env::var(name).ok()?).ok())
        .collect()
}

/// The URI of a client with these `options`. An error is worded to follow the client's path.
pub(super) fn client_uri(
    own: &Uri,
    (topology, endpoint): (Topology, &str),
    routers: Routers,
    options: &[(&str, String)],
    variable: impl Fn(&str) -> Option<String>,
) -> Result<Uri, String> {
    let name = BALANCER_VARIABLES[usize::from(routers != Routers::One)];
    let is_balanced = topology == Topology::LoadBalanced;
    let base = match variable(name).filter(|uri| is_balanced && !uri.is_empty()) {
        Some(uri) => Uri::parse(&uri).map_err(|problem| {
            format!("cannot connect: {}", problem.replace(URI_VARIABLE, name))
        })?,
        None if is_balanced && routers == Routers::Several => {
            return Err(format!(
                "needs a load balancer in front of several routers; name it in {name}"
            ));
        }
        None => own.clone(),
    };
    let uri = base.for_client(topology, endpoint, options, routers == Routers::One);
    if topology == Topology::Sharded && routers == Routers::Several && uri.hosts.len() < 2 {
        return Err(format!(
            "needs several routers, but {URI_VARIABLE} names one; name two or more mongos hosts in it"
        ));
    }
    Ok(uri)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hosts(
        own: &str,
        topology: Topology,
        routers: Routers,
        has_balancers: bool,
    ) -> Result<String, String> {
        let variable = |name: &str| has_balancers.then(|| format!("mongodb://{}:1", &name[..5]));
        client_uri(&Uri::parse(own).unwrap(), (topology, "a:1"), routers, &[], variable)
            .map(|uri| uri.hosts.join(","))
    }

    #[test]
    fn a_balancer_is_chosen_by_the_routers_behind_it() {
        let balanced = |routers, has_balancers| {
            hosts("mongodb://a:1", Topology::LoadBalanced, routers, has_balancers)
        };
        assert_eq!(balanced(Routers::One, true).unwrap(), "SINGL:1");
        assert_eq!(balanced(Routers::Any, true).unwrap(), "MULTI:1");
        assert_eq!(balanced(Routers::Any, false).unwrap(), "a:1");
        assert!(balanced(Routers::Several, false).unwrap_err().contains("MULTI_MONGOS_LB_URI"));
    }

    #[test]
    fn a_sharded_cluster_passes_over_the_balancers_and_must_have_its_routers() {
        assert_eq!(
            hosts("mongodb://a:1,b:1", Topology::Sharded, Routers::Several, true).unwrap(),
            "a:1,b:1"
        );
        assert!(
            hosts("mongodb://a:1", Topology::Sharded, Routers::Several, true)
                .unwrap_err()
                .contains("names one")
        );
    }
}
