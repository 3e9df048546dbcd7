//! Why a description of a server cannot be read.

use crate::suggest;
use crate::variables::DECLARATION_VARIABLE;

/// The words that can follow the version and the topology.
const FACTS: [&str; 4] = ["auth", "serverless", "csfle", "parameter=value"];

crate::error_enum! {
    /// Why a text is not a version, a topology, or the facts of a server.
    pub enum FactError {
        Version { text: String } => r#"{text:?} is not a version; write one like "6.0.5""#;
        Topology { text: String, known: [&'static str; 4] } => "{text:?} is not a topology; {}", suggest::choices(text, known);
        Fact { word: String } => "{word:?} is not a fact; {}", suggest::choices(word, &FACTS);
        // The text is not quoted back: it could be a URI with a password, in the wrong variable.
        Incomplete => r#"write a version and a topology, like "6.0.5 replicaset""#;
        InVariable { cause: Box<FactError> } => "{DECLARATION_VARIABLE} is malformed: {cause}";
    }
}
