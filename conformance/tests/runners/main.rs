//! What the runners say of bad fixtures and bad drivers, with no compiler in between.

mod faults;
mod first_adapter;
mod idle_adapters;
mod planted_stream;
mod pools;
mod prose;
mod selection;
mod serverless;
mod silence;
mod unified;
mod wrong_clients;
