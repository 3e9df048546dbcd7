//! The `failPoint` operation, which goes through the client that the fixture names.

use serde_json::json;

use super::context::Context;
use super::erased::{Operation, Target};
use super::read::EventClass;
use crate::mongodb::driver::Arguments;
use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::server::{FailPoint, Server};

pub(super) fn set(context: &Context, name: &Field, fail_point: &FailPoint) -> Checked {
    let client = context.entities.get(name)?;
    let client = client.as_client(name)?;
    let given = json!({ "commandName": "configureFailPoint", "command": fail_point.command });
    let arguments = Arguments::of(Some(&Field::root(given, fail_point.field.path.clone())))?;
    // The name is first in the command already, so an adapter need not read it.
    arguments.mark_read("commandName");
    let send = || {
        let admin = context.driver.database(&client.client, "admin", &Arguments::default())?;
        let operation =
            Operation { name: "runCommand", arguments: &arguments, session: None, is_set_up: true };
        context.driver.run(Target::Database(&admin), operation).map(drop)
    };
    context.server.set_fail_point_by(fail_point, || match send() {
        Ok(()) => arguments.check_all_read("runCommand"),
        // Only pool events could show that another client sent it.
        Err(error) if error.0.is_unsupported && !client.observation.includes(EventClass::Pool) => {
            context.server.send_fail_point(fail_point)
        }
        Err(error) => Err(Server::fail_point_refused(fail_point, &error)),
    })
}
