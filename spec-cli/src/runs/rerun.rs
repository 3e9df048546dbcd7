//! The command that runs one test again, on the same kind of server and from the same build.

use std::collections::{BTreeMap, BTreeSet};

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
        let start = self.start(&[listed], listed.is_marked_ignore);
        Text::new(&match &listed.selector {
            Selector::WholeTarget(_) => start,
            Selector::ByName(_) => format!("{start} --exact {}", shell_words::quote(&id.name)),
        })
    }

    /// The command that runs each target. If it has a `--`, it runs one test once `--exact NAME` is added.
    pub(super) fn of_targets(&self, listing: &Listing) -> BTreeMap<Text, Text> {
        let mut targets = BTreeMap::<_, Vec<_>>::new();
        for (id, listed) in listing.tests.iter().filter(|(_, own)| own.choice != Choice::Owed) {
            targets.entry(&id.target).or_default().push(listed);
        }
        let command = |(target, tests): (&Text, Vec<&Listed>)| {
            let needs_flag = |own: &&Listed| own.is_marked_ignore && own.choice == Choice::Chosen;
            (target.clone(), Text::new(&self.start(&tests, tests.iter().any(needs_flag))))
        };
        targets.into_iter().map(command).collect()
    }

    /// The command for any of `tests`, which are of one target, without a test's name.
    fn start(&self, tests: &[&Listed], includes_ignored: bool) -> String {
        let cargo =
            self.with_server.as_deref().or(self.without_server.as_deref()).unwrap_or("cargo test");
        let build = self.build.clone().unwrap_or_else(|| format!("-p {}", tests[0].package));
        // A library and a program may have one name.
        let flags = BTreeSet::from_iter(tests.iter().map(|own| match &own.selector {
            Selector::WholeTarget(flags) | Selector::ByName(flags) => &**flags,
        }));
        let for_the_tests = match tests[0].selector {
            Selector::WholeTarget(_) => "",
            Selector::ByName(_) if includes_ignored => " -- --include-ignored",
            Selector::ByName(_) => " --",
        };
        format!("{cargo} {build} {}{for_the_tests}", Vec::from_iter(flags).join(" "))
    }
}
