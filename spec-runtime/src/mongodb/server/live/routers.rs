//! Which routers, or which load balancer, a client under test connects to.

use spec_core::variables::{BALANCER_VARIABLES, URI_VARIABLE};
use spec_planner::mongodb::server::Topology;

use super::balancers::Balancers;
use super::uri::Uri;

/// How many of a sharded cluster's routers a client is to have.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Routers {
    One,
    Several,
    Any,
}

/// The URI of a client with these `options`. An error is worded to follow the client's path.
pub(super) fn client_uri(
    own: &Uri,
    (topology, endpoint): (Topology, &str),
    routers: Routers,
    options: &[(&str, String)],
    balancers: &Balancers,
) -> Result<Uri, String> {
    let balancer = if routers == Routers::One { &balancers.single } else { &balancers.multi };
    let base = match (topology, balancer) {
        (Topology::LoadBalanced, Some(balancer)) => balancer,
        (Topology::LoadBalanced, None) if routers == Routers::Several => {
            return Err(format!(
                "needs a load balancer in front of several routers; name it in {}",
                BALANCER_VARIABLES[1]
            ));
        }
        _ => own,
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
        let balancer = |name| has_balancers.then(|| Uri::parse(name).unwrap());
        let balancers = Balancers {
            single: balancer("mongodb://SINGL:1"),
            multi: balancer("mongodb://MULTI:1"),
        };
        client_uri(&Uri::parse(own).unwrap(), (topology, "a:1"), routers, &[], &balancers)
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
