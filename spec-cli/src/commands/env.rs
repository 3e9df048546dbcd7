//! `cargo spec env`.

use std::process::ExitCode;

use serde_json::Value;
use spec_core::has_secrets;
use spec_core::variables::{DECLARATION_VARIABLE, Location, URI_VARIABLE};

use crate::args::{EnvFormat, EnvOptions};
use crate::servers::{ServerError, Servers};
use crate::system::output::print;
use crate::system::signals;

pub(crate) fn run(options: &EnvOptions) -> Result<ExitCode, ServerError> {
    signals::catch()?;
    let [plan] = &options.server.plans()[..] else { return Err(ServerError::NotOneDeployment) };
    let mut servers = Servers::get(plan)?;
    let mut variables = vec![(DECLARATION_VARIABLE, servers.facts.to_string())];
    let is_throwaway = servers.are_throwaways();
    if is_throwaway && !options.serve {
        eprintln!(
            "note: {URI_VARIABLE} is left out, since the throwaway server stops now; add --serve to keep it running"
        );
    } else if !is_throwaway && servers.locations.iter().flat_map(Location::uris).any(has_secrets) {
        eprintln!(
            "note: {URI_VARIABLE} is left out, since it holds a password; keep it set as it is"
        );
    } else {
        variables.extend(Location::variables(&servers.locations));
    }
    print(&match options.format {
        EnvFormat::Shell => variables
            .iter()
            .map(|(name, value)| format!("export {name}={}\n", shell_words::quote(value)))
            .collect(),
        EnvFormat::Dotenv => variables
            .iter()
            .map(|(name, value)| format!("{name}={}\n", spec_core::one_line(value)))
            .collect(),
        EnvFormat::Json => format!("{:#}\n", variables.into_iter().collect::<Value>()),
    })?;
    if !(is_throwaway && options.serve) {
        return Ok(ExitCode::SUCCESS);
    }
    eprintln!("The server is running. Press Ctrl-C to stop and remove it.");
    signals::poll(|| servers.check_running().map(|()| None))
}
