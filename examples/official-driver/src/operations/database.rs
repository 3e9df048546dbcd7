//! Operations on a database.

use bson::{Document, doc};
use mongodb::Database;
use mongodb::action::Action;
use spec_runtime::unified::Output;
use spec_runtime::{Arguments, Error};

use super::{Outcome, Session, aggregate_options, run, with_arguments};
use crate::arguments::{option, options, required};
use crate::change_streams;
use crate::cursor::open;
use crate::results::extended;

pub(crate) fn on_database(
    database: &Database,
    name: &str,
    arguments: &Arguments,
    mut session: Session<'_>,
) -> Outcome {
    let collection = || required::<String>(arguments, "collection");
    Ok(match name {
        "aggregate" => {
            let action = database
                .aggregate(required::<Vec<Document>>(arguments, "pipeline")?)
                .with_options(aggregate_options(arguments)?);
            Output::Value(open!(action, session).drain(session)?)
        }
        "createChangeStream" => {
            Output::Cursor(change_streams::create(database.watch(), arguments, session)?)
        }
        "createCollection" => {
            let options = options!(arguments, CreateCollectionOptions:
                capped, size, max, storage_engine, validator, validation_level, validation_action, view_on, pipeline,
                collation, write_concern, index_option_defaults, timeseries, expire_after_seconds,
                change_stream_pre_and_post_images, clustered_index, comment);
            run!(database.create_collection(collection()?).with_options(options), session);
            Output::Collection(database.collection(&collection()?))
        }
        "dropCollection" => {
            let options = options!(arguments, DropCollectionOptions: write_concern);
            let collection = database.collection::<Document>(&collection()?);
            run!(collection.drop().with_options(options), session);
            Output::Nothing
        }
        "modifyCollection" => {
            let settings = [
                "index",
                "validator",
                "validationLevel",
                "validationAction",
                "changeStreamPreAndPostImages",
            ];
            let command = with_arguments(doc! { "collMod": collection()? }, arguments, &settings)?;
            Output::Value(extended(run!(database.run_command(command), session)))
        }
        "listCollections" | "listCollectionObjects" | "listCollectionNames" => {
            let options = options!(arguments, ListCollectionsOptions: batch_size, comment, filter, authorized_collections);
            Output::Value(match name {
                "listCollectionNames" => {
                    run!(database.list_collection_names().with_options(options), session).into()
                }
                _ => open!(database.list_collections().with_options(options), session)
                    .drain(session)?,
            })
        }
        "runCommand" => {
            let criteria = option!(arguments, selection_criteria);
            let action = database
                .run_command(required(arguments, "command")?)
                .optional(criteria, |action, criteria| action.selection_criteria(criteria));
            Output::Value(extended(run!(action, session)))
        }
        "runCursorCommand" | "createCommandCursor" => {
            let options = options!(arguments, RunCursorCommandOptions: selection_criteria, cursor_type, batch_size, max_time, comment);
            let cursor_type = options.cursor_type;
            let cursor = open!(
                database.run_cursor_command(required(arguments, "command")?).with_options(options),
                session,
                cursor_type
            );
            if name == "createCommandCursor" {
                Output::Cursor(cursor)
            } else {
                Output::Value(cursor.drain(session)?)
            }
        }
        _ => return Err(Error::unknown_operation(name)),
    })
}
