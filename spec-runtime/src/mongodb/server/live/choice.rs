//! Gives a case whichever of several deployments is free.

use std::thread;
use std::time::Duration;

use spec_core::variables::Location;

use super::lock_file::Reservation;
use super::probe::Connected;
use super::uri::Uri;

/// No system call waits for any one of several files.
const POLL_INTERVAL: Duration = Duration::from_millis(2);

/// Connects to the first deployment that is free. A deployment that cannot be reached is passed over,
/// so that its death fails only the case that was on it.
pub(super) fn first_free(
    locations: &[Location],
    connect: impl Fn(&Location) -> Result<Connected, String>,
) -> Result<Connected, String> {
    if let [only] = locations {
        return connect(only);
    }
    let mut candidates = Vec::new();
    for location in locations {
        candidates.push((location, Uri::parse(&location.uri)?.hosts.swap_remove(0)));
    }
    loop {
        let mut reservations = candidates.iter().enumerate().map(|(index, (_, host))| {
            Ok(Reservation::try_take(host)?.map(|reservation| (index, reservation)))
        });
        let Some((index, reservation)) =
            reservations.find_map(Result::<_, String>::transpose).transpose()?
        else {
            thread::sleep(POLL_INTERVAL);
            continue;
        };
        let (location, host) = candidates.remove(index);
        match connect(location) {
            Ok(mut connected) => {
                connected.lock.keep(reservation);
                return Ok(connected);
            }
            Err(error) if candidates.is_empty() => return Err(error),
            Err(error) => {
                eprintln!("warning: passing over {host}: {}", spec_core::without_secrets(&error))
            }
        }
    }
}
