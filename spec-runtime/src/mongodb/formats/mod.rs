//! A folder for each format: its driver trait, how its files are read, and how a case is run.

#[cfg(feature = "auth")]
pub mod auth;
#[cfg(feature = "bson-binary-vector")]
pub mod bson_binary_vector;
#[cfg(feature = "bson-corpus")]
pub mod bson_corpus;
#[cfg(feature = "server")]
pub mod change_streams;
pub mod cmap;
pub mod cmap_draft;
#[cfg(feature = "server")]
pub mod command_monitoring;
#[cfg(feature = "connection-string")]
pub mod connection_string;
#[cfg(feature = "read-write-concern")]
pub mod read_write_concern;
#[cfg(feature = "sdam")]
pub mod sdam;
pub mod selection;
#[cfg(feature = "unified")]
pub mod unified;

// Several formats share these modules.
mod bytes;
#[cfg(feature = "server")]
pub(crate) mod client;
#[cfg(feature = "server")]
mod legacy_client;
mod pool_script;
pub(crate) mod runner;
mod validity;

/// Declares each format's runner. Without its feature, the runner only says so.
macro_rules! runners {
    ($($format:ident: $driver:ident if $feature:literal,)*) => {
        /// The macro calls the function with a format's name once per suite, so a driver that
        /// lacks the trait gets one error.
        pub(crate) mod runners {
            use super::runner::Runner;

            $(
                #[doc = concat!("The runner of the `", stringify!($format), "` format.")]
                #[cfg(feature = $feature)]
                pub fn $format<D: super::$format::$driver>() -> Runner<D> {
                    Runner::new(stringify!($format), super::$format::run::<D>)
                }

                #[doc = concat!("Fails a case, since the feature `", $feature, "` is off.")]
                #[cfg(not(feature = $feature))]
                pub fn $format<D>() -> Runner<D> {
                    Runner::new(stringify!($format), |_| Err(super::runner::feature_is_off($feature)))
                }
            )*

            /// For each format, a runner that only reads a case, and so needs no driver.
            #[cfg(feature = "server")]
            pub(crate) fn readers() -> Vec<Runner<()>> {
                vec![$(
                    #[cfg(feature = $feature)]
                    Runner::new(stringify!($format), |run| {
                        super::$format::read::script(&run.header, &run.case).map(drop)
                    }),
                    #[cfg(not(feature = $feature))]
                    $format(),
                )*]
            }
        }
    };
}

spec_core::with_formats!(runners);
