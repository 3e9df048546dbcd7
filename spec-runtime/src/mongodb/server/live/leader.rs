//! Follows the primary, since a hand-written test may cause an election and then go on.

use serde_json::json;
use spec_planner::mongodb::server::Topology;

use super::admin::Admin;
use super::held::Server;
use crate::mongodb::fixture::{Checked, Failure};
use crate::threads::lock;

/// What to do while a replica set has no primary.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Election {
    WaitOut,
    /// Stay with the last primary, which can still be given administrative commands.
    Ignore,
}

impl Server {
    /// Sends the runner's commands, from now on, to the member that is the primary now.
    pub(crate) fn follow_primary(&self, election: Election) -> Checked {
        let (last, deployment) = (self.admin()?, &self.0.deployment);
        let has_nowhere_to_go = election == Election::Ignore && !self.has_other_members();
        if self.topology() != Topology::ReplicaSet || has_nowhere_to_go || says_it_is_primary(&last)
        {
            return Ok(());
        }
        let primary = match election {
            Election::WaitOut => deployment.await_primary().map_err(Failure::inconclusive)?,
            Election::Ignore => {
                let members = deployment.everywhere().map_err(Failure::inconclusive)?;
                members.into_iter().find(says_it_is_primary).unwrap_or(last)
            }
        };
        *lock(&self.0.leader) = primary;
        Ok(())
    }
}

/// The test may have a fail point on `hello`, so that is only for a user who may not see the status.
fn says_it_is_primary(member: &Admin) -> bool {
    let status = member.run("admin", json!({ "serverStatus": 1, "metrics": 0, "wiredTiger": 0 }));
    let hello = status.map(|mut status| status["repl"].take()).or_else(|_| member.hello());
    hello.is_ok_and(|hello| hello["isWritablePrimary"] == true || hello["ismaster"] == true)
}
