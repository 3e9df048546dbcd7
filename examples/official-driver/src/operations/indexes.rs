//! Operations on a collection's indexes and search indexes.

use bson::Document;
use mongodb::{Collection, IndexModel, SearchIndexModel};
use spec_runtime::unified::Output;
use spec_runtime::{Arguments, Error};

use super::{Outcome, Session, aggregate_options, refuse_session, run};
use crate::arguments::{options, required};
use crate::cursor::{Cursor, Source, open};
use crate::errors::wait;

pub(super) fn on_collection(
    collection: &Collection<Document>,
    name: &str,
    arguments: &Arguments,
    mut session: Session<'_>,
) -> Outcome {
    Ok(match name {
        "createIndex" => {
            let index = options!(arguments, IndexOptions:
                expire_after, name, sparse, storage_engine, unique, weights, bits, max, min,
                partial_filter_expression, collation, wildcard_projection, hidden);
            let model = IndexModel::builder()
                .keys(required::<Document>(arguments, "keys")?)
                .options(index)
                .build();
            let options = options!(arguments, CreateIndexOptions: max_time, write_concern, comment);
            Output::Value(
                run!(collection.create_index(model).with_options(options), session)
                    .index_name
                    .into(),
            )
        }
        "dropIndex" | "dropIndexes" => {
            let options = options!(arguments, DropIndexOptions: max_time, write_concern, comment);
            let action = if name == "dropIndex" {
                collection.drop_index(required::<String>(arguments, "name")?)
            } else {
                collection.drop_indexes()
            };
            run!(action.with_options(options), session);
            Output::Nothing
        }
        "listIndexes" | "listIndexNames" => {
            let options = options!(arguments, ListIndexesOptions: max_time, batch_size, comment);
            Output::Value(match name {
                "listIndexes" => open!(collection.list_indexes().with_options(options), session)
                    .drain(session)?,
                _ => run!(collection.list_index_names().with_options(options), session).into(),
            })
        }
        _ if name.contains("SearchIndex") => {
            refuse_session(&session, name)?;
            on_search_indexes(collection, name, arguments)?
        }
        _ => return Err(Error::unknown_operation(name)),
    })
}

fn on_search_indexes(
    collection: &Collection<Document>,
    name: &str,
    arguments: &Arguments,
) -> Outcome {
    let index_name = || required::<String>(arguments, "name");
    Ok(match name {
        "createSearchIndex" => Output::Value(
            wait(collection.create_search_index(required(arguments, "model")?))?.into(),
        ),
        "createSearchIndexes" => Output::Value(
            wait(
                collection
                    .create_search_indexes(required::<Vec<SearchIndexModel>>(arguments, "models")?),
            )?
            .into(),
        ),
        "updateSearchIndex" => {
            wait(collection.update_search_index(index_name()?, required(arguments, "definition")?))
                .map(|()| Output::Nothing)?
        }
        "dropSearchIndex" => {
            wait(collection.drop_search_index(index_name()?)).map(|()| Output::Nothing)?
        }
        "listSearchIndexes" => {
            let mut action = collection.list_search_indexes();
            if let Some(name) = arguments.get::<String>("name")? {
                action = action.name(name);
            }
            if let Some(options) = arguments.object("aggregationOptions")? {
                action = action.aggregate_options(aggregate_options(options)?);
            }
            Output::Value(Cursor::from(Source::Plain(wait(action)?)).drain(None)?)
        }
        _ => return Err(Error::unknown_operation(name)),
    })
}
