//! Operations on a GridFS bucket.

use bson::spec::BinarySubtype;
use bson::{Binary, Bson};
use futures_util::{AsyncReadExt, AsyncWriteExt};
use mongodb::action::Action;
use mongodb::gridfs::{GridFsBucket, GridFsDownloadStream};
use spec_runtime::unified::Output;
use spec_runtime::{Arguments, Error};

use super::Outcome;
use crate::arguments::{options, required};
use crate::errors::wait;
use crate::results::extended;

pub(crate) fn on_bucket(bucket: &GridFsBucket, name: &str, arguments: &Arguments) -> Outcome {
    let id = || required::<Bson>(arguments, "id");
    let text = |name| arguments.required::<String>(name);
    match name {
        "upload" | "uploadWithId" => {
            let bytes = arguments.bytes("source")?;
            let options = options!(arguments, GridFsUploadOptions: chunk_size_bytes, metadata);
            // The driver never computes an MD5, which is what `true` asks for.
            if arguments.get("disableMD5")? == Some(false) {
                return Err(Error::unsupported("MD5 digests"));
            }
            let id = (name == "uploadWithId").then(id).transpose()?;
            let mut stream = wait(
                bucket
                    .open_upload_stream(text("filename")?)
                    .with_options(options)
                    .optional(id, |action, id| action.id(id)),
            )?;
            wait(async {
                stream.write_all(&bytes).await?;
                Ok(stream.close().await?)
            })?;
            return Ok(Output::Value(extended(stream.id())));
        }
        "download" => return read_to_end(wait(bucket.open_download_stream(id()?))?),
        "downloadByName" => {
            let options = options!(arguments, GridFsDownloadByNameOptions: revision);
            return read_to_end(wait(
                bucket.open_download_stream_by_name(text("filename")?).with_options(options),
            )?);
        }
        "delete" => wait(bucket.delete(id()?))?,
        "deleteByName" => wait(bucket.delete_by_name(text("filename")?))?,
        "rename" => wait(bucket.rename(id()?, text("newFilename")?))?,
        "renameByName" => wait(bucket.rename_by_name(text("filename")?, text("newFilename")?))?,
        "drop" => wait(bucket.drop())?,
        _ => return Err(Error::unknown_operation(name)),
    }
    Ok(Output::Nothing)
}

fn read_to_end(mut stream: GridFsDownloadStream) -> Outcome {
    let mut bytes = Vec::new();
    wait(async { Ok(stream.read_to_end(&mut bytes).await?) })?;
    Ok(Output::Value(extended(Binary { subtype: BinarySubtype::Generic, bytes })))
}
