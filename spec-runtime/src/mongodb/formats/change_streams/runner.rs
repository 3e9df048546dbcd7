//! Runs a change stream case.

use spec_core::mongodb::Prose;

use super::adapter::ChangeStreamDriver;
use super::read::{self, Expected, Script};
use super::{prose, stream};
use crate::mongodb::driver::{CommandStage, Error};
use crate::mongodb::fixture::{Checked, Kind};
use crate::mongodb::formats::legacy_client;
use crate::mongodb::formats::runner::Run;
use crate::mongodb::matching::{Matcher, Policy};
use crate::mongodb::run::{EventDeadline, Surplus, expect_events};

pub(crate) fn run<D: ChangeStreamDriver>(run: &Run) -> Checked {
    match Prose::ALL.into_iter().find(|test| run.case.is_null() && test.name() == run.name) {
        Some(test) => prose::run::<D>(run, test),
        None => run_fixture::<D>(run),
    }
}

fn run_fixture<D: ChangeStreamDriver>(run: &Run) -> Checked {
    let Run { scope, header, case, .. } = run;
    let script = read::script(header, case)?;
    let expects_kill_cursors = script.expects_kill_cursors;
    let counts = move |stage, name: &str| {
        stage == CommandStage::Started
            && !stream::is_internal(name)
            && (name != "killCursors" || expects_kill_cursors)
    };
    if script.fail_point.is_some() {
        run.server()?.expect_fail_points();
    }
    let client = legacy_client::connect::<D>(run, &[], counts)?;
    stream::prepare(run, &script.namespaces)?;
    if let Some(fail_point) = &script.fail_point {
        run.server()?.set_fail_point(fail_point)?;
    }
    let opened = match scope.during("watch", case, || {
        Ok(D::watch(&client, script.target, &script.pipeline, &script.options))
    })? {
        Err(error) => Err(error.raised_by(case)?),
        opened => opened,
    };
    script.options.check_all_read("watch")?;
    check_result::<D>(run, &script, opened)?;

    let Some(expectations) = &script.expectations else { return Ok(()) };
    let mut matcher = Matcher::new(Policy::Subset);
    expect_events(
        scope,
        (expectations, Surplus::Allowed),
        EventDeadline::from_now(),
        |_| true,
        |expected, event| legacy_client::check_event(&mut matcher, expected, event),
    )
}

/// Makes the changes and reads them back. The stream is closed by the time this returns.
fn check_result<D: ChangeStreamDriver>(
    run: &Run,
    script: &Script,
    opened: Result<D::Stream, Error>,
) -> Checked {
    let (scope, server) = (&run.scope, run.server()?);
    if opened.is_ok() {
        script
            .writes
            .iter()
            .try_for_each(|write| scope.during(write.name, &write.field, || write.run(server)))?;
    }
    let mut matcher = Matcher::new(Policy::Subset);
    match (&script.result, opened) {
        (Expected::Changes(expected), Err(error)) => Err(error.unexpected(expected)),
        (Expected::Changes(expected), Ok(mut stream)) => {
            expected.items()?.iter().try_for_each(|expected| {
                expected
                    .check(&mut matcher, &stream::next_change::<D>(scope, expected, &mut stream)?)
            })
        }
        (Expected::Error(expected), Err(error)) => expected.check(&mut matcher, &error.to_value()),
        (Expected::Error(expected), Ok(mut stream)) => {
            match stream::next::<D>(scope, expected, &mut stream)? {
                Some(Err(error)) => expected.check(&mut matcher, &error.to_value()),
                Some(Ok(change)) => Err(expected.unmet(
                    Kind::NoError,
                    "was expected, but the stream gave a change",
                    change,
                )),
                None => Err(expected.unmet(
                    Kind::NoError,
                    "was expected, but the stream raised none",
                    None,
                )),
            }
        }
    }
}
