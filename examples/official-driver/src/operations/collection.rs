//! Operations on a collection's documents.

use bson::{Document, doc};
use mongodb::Collection;
use mongodb::options::UpdateModifications;
use serde_json::{Value, json};
use spec_runtime::Arguments;
use spec_runtime::unified::Output;

use super::{Outcome, Session, aggregate_options, indexes, run, with_arguments};
use crate::arguments::{get, options, required};
use crate::change_streams;
use crate::cursor::open;
use crate::results::{by_index, extended, serialized, update_result};

pub(crate) fn on_collection(
    collection: &Collection<Document>,
    name: &str,
    arguments: &Arguments,
    mut session: Session<'_>,
) -> Outcome {
    let filter = || required::<Document>(arguments, "filter");
    let any_filter = || get::<Document>(arguments, "filter").map(Option::unwrap_or_default);
    let update = || required::<UpdateModifications>(arguments, "update");
    let replacement = || required::<Document>(arguments, "replacement");
    let document_or_null = |document: Option<Document>| document.map_or(Value::Null, extended);
    Ok(Output::Value(match name {
        "insertOne" => {
            let options = options!(arguments, InsertOneOptions: bypass_document_validation, write_concern, comment);
            let action = collection
                .insert_one(required::<Document>(arguments, "document")?)
                .with_options(options);
            serialized(&run!(action, session))
        }
        "insertMany" => {
            let options = options!(arguments, InsertManyOptions: bypass_document_validation, ordered, write_concern, comment);
            let action = collection
                .insert_many(required::<Vec<Document>>(arguments, "documents")?)
                .with_options(options);
            let ids = run!(action, session).inserted_ids;
            json!({ "insertedIds": by_index(&ids, |id| extended(id)) })
        }
        "updateOne" | "updateMany" => {
            let options = options!(arguments, UpdateOptions:
                array_filters, bypass_document_validation, upsert, collation, hint, write_concern, let_vars, comment, sort);
            let action = if name == "updateOne" {
                collection.update_one(filter()?, update()?)
            } else {
                collection.update_many(filter()?, update()?)
            };
            update_result(&run!(action.with_options(options), session))
        }
        "replaceOne" => {
            let options = options!(arguments, ReplaceOptions:
                bypass_document_validation, upsert, collation, hint, write_concern, let_vars, comment, sort);
            update_result(&run!(
                collection.replace_one(filter()?, replacement()?).with_options(options),
                session
            ))
        }
        "deleteOne" | "deleteMany" => {
            let options = options!(arguments, DeleteOptions: collation, write_concern, hint, let_vars, comment);
            let action = if name == "deleteOne" {
                collection.delete_one(filter()?)
            } else {
                collection.delete_many(filter()?)
            };
            serialized(&run!(action.with_options(options), session))
        }
        "findOneAndDelete" => {
            let options = options!(arguments, FindOneAndDeleteOptions:
                max_time, projection, sort, write_concern, collation, hint, let_vars, comment);
            document_or_null(run!(
                collection.find_one_and_delete(filter()?).with_options(options),
                session
            ))
        }
        "findOneAndReplace" => {
            let options = options!(arguments, FindOneAndReplaceOptions:
                bypass_document_validation, max_time, projection, return_document, sort, upsert, write_concern,
                collation, hint, let_vars, comment);
            document_or_null(run!(
                collection.find_one_and_replace(filter()?, replacement()?).with_options(options),
                session
            ))
        }
        "findOneAndUpdate" => {
            let options = options!(arguments, FindOneAndUpdateOptions:
                array_filters, bypass_document_validation, max_time, projection, return_document, sort, upsert,
                write_concern, collation, hint, let_vars, comment);
            document_or_null(run!(
                collection.find_one_and_update(filter()?, update()?).with_options(options),
                session
            ))
        }
        "find" | "createFindCursor" => {
            let options = options!(arguments, FindOptions:
                allow_disk_use, allow_partial_results, batch_size, comment, cursor_type, hint, limit, max,
                max_await_time, max_time, min, no_cursor_timeout, projection, read_concern, return_key,
                selection_criteria, show_record_id, skip, sort, collation, let_vars);
            let cursor_type = options.cursor_type;
            let cursor =
                open!(collection.find(filter()?).with_options(options), session, cursor_type);
            if name == "createFindCursor" {
                return Ok(Output::Cursor(cursor));
            }
            cursor.drain(session)?
        }
        "findOne" => {
            let options = options!(arguments, FindOneOptions:
                allow_partial_results, collation, comment, hint, max, max_time, min, projection, read_concern,
                return_key, selection_criteria, show_record_id, skip, sort, let_vars);
            document_or_null(run!(
                collection.find_one(any_filter()?).with_options(options),
                session
            ))
        }
        "aggregate" => {
            let action = collection
                .aggregate(required::<Vec<Document>>(arguments, "pipeline")?)
                .with_options(aggregate_options(arguments)?);
            open!(action, session).drain(session)?
        }
        "countDocuments" => {
            let options = options!(arguments, CountOptions: hint, limit, max_time, skip, collation, selection_criteria, read_concern, comment);
            run!(collection.count_documents(any_filter()?).with_options(options), session).into()
        }
        "estimatedDocumentCount" => {
            super::refuse_session(&session, name)?;
            let options = options!(arguments, EstimatedDocumentCountOptions: max_time, selection_criteria, read_concern, comment);
            crate::errors::wait(collection.estimated_document_count().with_options(options))?.into()
        }
        "distinct" => {
            let options = options!(arguments, DistinctOptions: max_time, selection_criteria, read_concern, collation, comment, hint);
            let action = collection
                .distinct(required::<String>(arguments, "fieldName")?, any_filter()?)
                .with_options(options);
            extended(run!(action, session))
        }
        "createChangeStream" => {
            return change_streams::create(collection.watch(), arguments, session)
                .map(Output::Cursor);
        }
        "rename" => {
            let (from, to) = (collection.namespace(), required::<String>(arguments, "to")?);
            let command =
                doc! { "renameCollection": from.to_string(), "to": format!("{}.{to}", from.db) };
            let (admin, command) = (
                collection.client().database("admin"),
                with_arguments(command, arguments, &["dropTarget"])?,
            );
            run!(admin.run_command(command), session);
            return Ok(Output::Nothing);
        }
        _ => return indexes::on_collection(collection, name, arguments, session),
    }))
}
