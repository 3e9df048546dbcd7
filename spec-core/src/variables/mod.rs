//! The environment variables that any suite heeds, even if only to hide the passwords in them.

mod servers;
pub mod timeout;
pub mod update;

pub use servers::{
    ANY_SERVER, BALANCER_VARIABLES, DECLARATION_VARIABLE, LABEL_VARIABLE, Location, URI_VARIABLE,
    URIS_VARIABLE, is_any_server, percent_decoded,
};
