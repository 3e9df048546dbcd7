//! A folder for each format: its driver trait, how its files are read, and how a case is run.

#[cfg(feature = "server")]
pub mod change_streams;
#[cfg(feature = "server")]
pub(crate) mod client;
pub mod cmap;
pub mod cmap_draft;
#[cfg(feature = "server")]
pub mod command_monitoring;
pub(crate) mod given;
#[cfg(feature = "server")]
mod legacy_client;
mod pool_script;
pub mod selection;
#[cfg(feature = "unified")]
pub mod unified;

/// The macro calls the function with a format's name once per suite, so a driver that lacks the
/// trait gets one error.
pub(crate) mod runners {
    use super::given::Runner;

    macro_rules! runners {
        ($($(#[$gate:meta])? $format:ident: $driver:ident,)*) => {$(
            $(#[$gate])?
            #[doc = concat!("The runner of the `", stringify!($format), "` format.")]
            pub fn $format<D: super::$format::$driver>() -> Runner<D> {
                Runner::new(stringify!($format), super::$format::run::<D>)
            }
        )*

            /// For each format, a runner that only reads a case, and so needs no driver.
            #[cfg(feature = "server")]
            pub(crate) fn readers() -> Vec<Runner<()>> {
                vec![$(
                    $(#[$gate])?
                    Runner::new(stringify!($format), |run| super::$format::read::script(&run.header, &run.case).map(drop)),
                )*]
            }
        };
    }

    runners! {
        cmap: CmapDriver,
        cmap_draft: DraftDriver,
        selection: SelectionDriver,
        #[cfg(feature = "server")] change_streams: ChangeStreamDriver,
        #[cfg(feature = "server")] command_monitoring: CommandMonitoringDriver,
        #[cfg(feature = "unified")] unified: UnifiedDriver,
    }
}
