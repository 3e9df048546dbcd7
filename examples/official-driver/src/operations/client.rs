//! Operations on a client.

use bson::Document;
use mongodb::options::{UpdateModifications, WriteModel};
use mongodb::{Client, Namespace};
use spec_runtime::unified::Output;
use spec_runtime::{Arguments, Error, block_on};

use super::{Outcome, Session, refuse_session, run};
use crate::arguments::{option, options, required};
use crate::change_streams;
use crate::errors::spec_error;
use crate::results::{serialized, summary_result, verbose_result};

pub(crate) fn on_client(
    client: &Client,
    name: &str,
    arguments: &Arguments,
    session: Session<'_>,
) -> Outcome {
    Ok(match name {
        "createChangeStream" => {
            Output::Cursor(change_streams::create(client.watch(), arguments, session)?)
        }
        "listDatabases" | "listDatabaseObjects" | "listDatabaseNames" => {
            let options =
                options!(arguments, ListDatabasesOptions: authorized_databases, comment, filter);
            Output::Value(match name {
                "listDatabaseNames" => {
                    run!(client.list_database_names().with_options(options), session).into()
                }
                _ => serialized(&run!(client.list_databases().with_options(options), session)),
            })
        }
        "dropDatabase" => {
            let database = client.database(&required::<String>(arguments, "database")?);
            run!(
                database
                    .drop()
                    .with_options(options!(arguments, DropDatabaseOptions: write_concern)),
                session
            );
            Output::Nothing
        }
        "clientBulkWrite" => {
            let models = arguments
                .objects("models")?
                .ok_or_else(|| Error::unsupported("this without the argument `models`"))?
                .iter()
                .map(write_model)
                .collect::<Result<Vec<_>, _>>()?;
            let options = options!(arguments, BulkWriteOptions: ordered, bypass_document_validation, comment, let_vars, write_concern);
            let action = client.bulk_write(models).with_options(options);
            Output::Value(match arguments.get("verboseResults")? {
                Some(true) => verbose_result(&run!(action.verbose_results(), session)),
                Some(false) | None => summary_result(&run!(action, session)),
            })
        }
        "appendMetadata" => {
            refuse_session(&session, name)?;
            client
                .append_metadata(required(arguments, "driverInfoOptions")?)
                .map_err(spec_error)?;
            Output::Nothing
        }
        "close" => {
            refuse_session(&session, name)?;
            block_on(client.clone().shutdown().immediate(true));
            Output::Nothing
        }
        _ => return Err(Error::unknown_operation(name)),
    })
}

/// A model is written `{ insertOne: {…} }`.
fn write_model(model: &Arguments) -> Result<WriteModel, Error> {
    let kind = model.names().next().unwrap_or_default();
    let unknown = || Error::unsupported(format!("the write model `{kind}`"));
    let arguments = model.object(kind)?.ok_or_else(unknown)?;
    let namespace: Namespace = required::<String>(arguments, "namespace")?
        .parse()
        .map_err(|_| Error::unsupported("a `namespace` that is not `database.collection`"))?;
    macro_rules! model {
        ($type:ident: $($needed:ident: $needed_type:ty),+; $($optional:ident),*) => {{
            #[allow(unused_mut, reason = "an insert has no options")]
            let mut model = mongodb::options::$type::builder()
                .namespace(namespace)
                $(.$needed(required::<$needed_type>(arguments, stringify!($needed))?))+
                .build();
            $(model.$optional = option!(arguments, $optional);)*
            model.into()
        }};
    }
    Ok(match kind {
        "insertOne" => model!(InsertOneModel: document: Document;),
        "updateOne" => model!(UpdateOneModel:
            filter: Document, update: UpdateModifications; array_filters, collation, hint, upsert, sort),
        "updateMany" => model!(UpdateManyModel:
            filter: Document, update: UpdateModifications; array_filters, collation, hint, upsert),
        "replaceOne" => model!(ReplaceOneModel:
            filter: Document, replacement: Document; collation, hint, upsert, sort),
        "deleteOne" => model!(DeleteOneModel: filter: Document; collation, hint),
        "deleteMany" => model!(DeleteManyModel: filter: Document; collation, hint),
        _ => return Err(unknown()),
    })
}
