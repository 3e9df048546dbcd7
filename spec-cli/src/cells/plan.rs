//! What is asked of one cell, before it runs.

use std::collections::BTreeSet;
use std::ffi::OsString;

use crate::report::{Cell, CellId, Label, Part, Server, Setup, TestId, Text};
use crate::servers::Plan;

pub(crate) struct Matrix {
    /// There is at least one, unless a report shows that nothing needs to run again.
    pub(crate) cells: Vec<CellPlan>,
    /// The cells of the file that `--cell` leaves out.
    pub(crate) unchosen: Vec<CellPlan>,
    /// Whether the tests are built for any server, so that the cells share their builds.
    pub(crate) builds_once: bool,
    /// The cells to report if there are none to run.
    pub(crate) idle: Vec<Cell>,
}

#[derive(Clone, Default)]
pub(crate) struct CellPlan {
    /// The cell's name, if it is from the file.
    pub(crate) name: Option<String>,
    /// The servers to use, unless the cell has none.
    pub(crate) servers: Option<Plan>,
    pub(crate) label: Option<Label>,
    /// The variables that the build and the tests get.
    pub(crate) variables: Vec<(String, String)>,
    /// The arguments that cargo gets, besides those of the command.
    pub(crate) cargo: Vec<OsString>,
    pub(crate) extent: Extent,
    /// The cell of an earlier report that this one repeats.
    pub(crate) repeats: Option<CellId>,
}

/// Which of the tests that the filters choose are run.
#[derive(Clone, Default)]
pub(crate) enum Extent {
    #[default]
    Whole,
    Only(BTreeSet<TestId>),
}

impl CellPlan {
    /// The cell's id until its server has answered.
    pub(crate) fn id(&self) -> CellId {
        let planned = |plan: &Plan| Server::Planned {
            source: Text::new(&plan.source.name()),
            topology: plan.topology(),
            setup: self.setup(),
        };
        CellId {
            server: self.servers.as_ref().map_or(Server::Absent, planned),
            label: self.label.clone(),
        }
    }

    pub(crate) fn setup(&self) -> Setup {
        let plan = self.servers.as_ref();
        Setup {
            members: plan.and_then(|plan| plan.members).unwrap_or(1),
            tls: plan.is_some_and(|plan| plan.tls),
        }
    }

    /// What a report says of this run of the cell, before any test is listed.
    pub(crate) fn part(&self) -> Part {
        let plan = self.servers.as_ref();
        let auth = if plan.is_some_and(|plan| plan.auth) { " auth" } else { "" };
        let parameters = plan.iter().flat_map(|plan| &plan.parameters);
        Part {
            asked: Text::new(&format!("{}{auth}", self.id().server)),
            name: self.name.as_deref().map(Text::new),
            parameters: parameters.map(|own| Text::new(&own.name)).collect(),
            is_rerun: self.repeats.is_some(),
            ..Part::default()
        }
    }

    /// How the cell is spoken of while it runs.
    pub(crate) fn title(&self) -> String {
        self.name.clone().unwrap_or_else(|| self.id().to_string())
    }
}
