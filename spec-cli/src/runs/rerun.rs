//! The command that runs one test again, on the same kind of server and from the same build.

use std::collections::BTreeMap;

use spec_core::protocol::outcomes::{
    RERUN_BUILD_VARIABLE, RERUN_SERVERLESS_VARIABLE, RERUN_VARIABLE,
};

use super::arguments::Arguments;
use super::listing::{Choice, Listed, Listing, Selector};
use crate::cells::CellPlan;
use crate::report::{TestId, Text};
use crate::servers::Servers;

pub(super) struct Rerun {
    /// The start of the command, if the tests have a server.
    with_server: Option<String>,
    /// The start of the command for a test that needs no server, unless `cargo test` will do.
    without_server: Option<String>,
    /// The arguments that choose the build, unless the test's package does that.
    build: Option<String>,
}

impl Rerun {
    /// `arguments` are those of the command. A cell of the file brings its own again.
    pub(super) fn new(arguments: &Arguments, servers: Option<&Servers>, cell: &CellPlan) -> Self {
        let label =
            cell.label.as_ref().map(|own| format!(" --label={}", shell_words::quote(own.as_str())));
        let start = |flags: &str| match &cell.name {
            Some(name) => format!("cargo spec test --cell {name}"),
            None => format!("cargo spec test{flags}{}", label.as_deref().unwrap_or_default()),
        };
        let plan = cell.servers.as_ref().filter(|_| servers.is_some_and(Servers::are_throwaways));
        let flags = spec_core::one_line(&plan.map(|plan| plan.flags()).unwrap_or_default());
        Self {
            with_server: servers.map(|_| start(&flags)),
            without_server: (cell.name.is_some() || label.is_some()).then(|| start(" --no-server")),
            build: arguments.to_rebuild(),
        }
    }

    /// The variables from which a case makes its own command.
    pub(super) fn variables(&self) -> impl Iterator<Item = (&'static str, String)> {
        let names = [RERUN_VARIABLE, RERUN_SERVERLESS_VARIABLE, RERUN_BUILD_VARIABLE];
        let values = [&self.with_server, &self.without_server, &self.build].map(Clone::clone);
        names.into_iter().zip(values).filter_map(|(name, value)| Some((name, value?)))
    }

    /// The command for a test that gave none.
    pub(super) fn command(&self, id: &TestId, listed: &Listed) -> Text {
        let start = self.start(listed);
        Text::new(&match &listed.selector {
            Selector::WholeTarget(_) => start,
            Selector::ByName(_) => format!("{start} --exact {}", shell_words::quote(&id.name)),
        })
    }

    /// For each target that has a suite, the command that runs any of its cases once `--exact NAME` is added.
    pub(super) fn of_targets(&self, listing: &Listing) -> BTreeMap<Text, Text> {
        let needs_flag =
            |listed: &Listed| listed.is_marked_ignore && listed.choice == Choice::Chosen;
        let mut examples = BTreeMap::new();
        for (id, listed) in listing.tests.iter().filter(|(_, listed)| listed.suite.is_some()) {
            let example = examples.entry(&id.target).or_insert(listed);
            *example = if needs_flag(listed) { listed } else { example };
        }
        let command = |listed: &Listed| {
            Text::new(
                &self.start(&Listed { is_marked_ignore: needs_flag(listed), ..listed.clone() }),
            )
        };
        examples.into_iter().map(|(target, listed)| (target.clone(), command(listed))).collect()
    }

    /// The command for a test, without the test's name.
    fn start(&self, listed: &Listed) -> String {
        let cargo =
            self.with_server.as_deref().or(self.without_server.as_deref()).unwrap_or("cargo test");
        let build = self.build.clone().unwrap_or_else(|| format!("-p {}", listed.package));
        let ignored = if listed.is_marked_ignore { " --include-ignored" } else { "" };
        match &listed.selector {
            Selector::WholeTarget(target) => format!("{cargo} {build} {target}"),
            Selector::ByName(target) => format!("{cargo} {build} {target} --{ignored}"),
        }
    }
}
