//! A library that compiles only if the driver's `Document` is that of its own `bson`.

pub fn own(document: mongodb::bson::Document) -> bson::Document {
    document
}
