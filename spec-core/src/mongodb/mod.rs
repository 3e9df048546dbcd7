//! What the planner and the runners of MongoDB's formats agree on.

mod observes;
mod prose;
pub mod server;

pub use observes::Observes;
pub use prose::Prose;

/// Gives the macro `$then` the list of formats, in the order that a file is tried against them.
///
/// Each has a name, a driver trait and a feature of `spec-runtime`. The planner, the runtime and
/// the templates of `cargo spec init` each have a file or a folder of that name.
#[macro_export]
macro_rules! with_formats {
    ($then:ident) => {
        $then! {
            unified: UnifiedDriver if "unified",
            cmap_draft: DraftDriver if "runners",
            cmap: CmapDriver if "runners",
            selection: SelectionDriver if "runners",
            change_streams: ChangeStreamDriver if "server",
            command_monitoring: CommandMonitoringDriver if "server",
            sdam: SdamDriver if "sdam",
            bson_corpus: CorpusDriver if "bson-corpus",
            bson_binary_vector: VectorDriver if "bson-binary-vector",
            read_write_concern: ConcernDriver if "read-write-concern",
            auth: AuthDriver if "auth",
            connection_string: ConnectionStringDriver if "connection-string",
        }
    };
}
