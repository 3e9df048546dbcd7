//! What the runners say of bad fixtures and bad drivers, with no compiler in between.

mod faults;
mod first_adapter;
mod idle_adapters;
mod offline;
mod planted_stream;
mod pools;
mod prose;
mod selection;
mod silence;
mod unified;
mod wrong_clients;
