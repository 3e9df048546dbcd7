//! The command that runs one test again, on the same kind of server and from the same build.

use spec_core::protocol::outcomes::{RERUN_BUILD_VARIABLE, RERUN_VARIABLE};

use super::arguments::Arguments;
use super::listing::{Listed, Selector};
use crate::report::{TestId, Text};
use crate::servers::{Plan, Servers};

pub(super) struct Rerun {
    /// The start of the command, if the tests have a server.
    with_server: Option<String>,
    /// The arguments that choose the build, unless the test's package does that.
    build: Option<String>,
}

impl Rerun {
    pub(super) fn new(arguments: &Arguments, servers: Option<&Servers>, plan: &Plan) -> Self {
        let flags = |own: &Servers| if own.are_throwaways() { plan.flags() } else { String::new() };
        let with_server = servers.map(|servers| format!("cargo spec test{}", flags(servers)));
        Self { with_server, build: arguments.to_rebuild() }
    }

    /// The variables from which a case makes its own command.
    pub(super) fn variables(&self) -> impl Iterator<Item = (&'static str, String)> {
        [(RERUN_VARIABLE, self.with_server.clone()), (RERUN_BUILD_VARIABLE, self.build.clone())]
            .into_iter()
            .filter_map(|(name, value)| Some((name, value?)))
    }

    /// The command for a test that gave none.
    pub(super) fn command(&self, id: &TestId, listed: &Listed) -> Text {
        let start = self.with_server.as_deref().unwrap_or("cargo test");
        let build = self.build.clone().unwrap_or_else(|| format!("-p {}", listed.package));
        let ignored = if listed.is_marked_ignore { " --include-ignored" } else { "" };
        Text::new(&match &listed.selector {
            Selector::WholeTarget(target) => format!("{start} {build} {target}"),
            Selector::ByName(target) => {
                format!(
                    "{start} {build} {target} --{ignored} --exact {}",
                    shell_words::quote(&id.name)
                )
            }
        })
    }
}
