//! Keeps the passwords in `MONGODB_URI` out of everything that is printed.

use crate::variables::{Location, percent_decoded};

/// Shorter passwords are hidden only where they stand in a URI, or they would blot out whole words.
const MIN_BARE_LENGTH: usize = 4;

/// `text` with the passwords of the servers' URIs replaced by `***`.
pub fn without_secrets(text: &str) -> String {
    Location::all()
        .iter()
        .flat_map(Location::uris)
        .fold(text.to_owned(), |text, uri| hide(&text, uri))
}

/// Whether `uri` holds a password.
pub fn has_secrets(uri: &str) -> bool {
    !secrets(uri).is_empty()
}

fn hide(text: &str, uri: &str) -> String {
    let mut text = text.to_owned();
    for secret in secrets(uri) {
        text = text
            .replace(&format!(":{secret}@"), ":***@")
            .replace(&format!("word={secret}"), "word=***");
        for spelling in [secret.to_owned(), percent_decoded(secret)] {
            if spelling.len() >= MIN_BARE_LENGTH {
                text = text.replace(&spelling, "***");
            }
        }
    }
    text
}

/// This is lenient, since a malformed URI is the one most likely to be printed.
fn secrets(uri: &str) -> Vec<&str> {
    let rest = uri.split_once("://").map_or(uri, |(_, rest)| rest);
    // An `@` in an option's value ends no password, if what comes before the options can be hosts.
    let before_options = match rest.split_once('?') {
        Some((start, options)) if is_well_formed(start, options) => start,
        _ => rest,
    };
    let password = before_options
        .rsplit_once('@')
        .and_then(|(user, _)| user.split_once(':'))
        .map(|(_, password)| password);
    let options = rest.split(['?', '&']).filter_map(|option| option.split_once('='));
    let in_options = options
        .filter(|(name, _)| name.to_lowercase().ends_with("password"))
        .map(|(_, value)| value);
    password.into_iter().chain(in_options).filter(|secret| !secret.is_empty()).collect()
}

/// Whether a URI splits soundly at a `?`, which is then no part of a password.
fn is_well_formed(start: &str, options: &str) -> bool {
    let hosts = start.rsplit('@').next().unwrap_or_default().split('/').next().unwrap_or_default();
    let has_sound_port = |host: &str| {
        host.ends_with(']')
            || host.rsplit_once(':').is_none_or(|(_, port)| port.parse::<u16>().is_ok())
    };
    hosts.split(',').all(has_sound_port)
        && options
            .split('&')
            .all(|option| option.split('=').next().is_some_and(|name| !name.contains('@')))
}

#[cfg(test)]
mod tests {
    use super::hide;

    #[test]
    fn hides_a_password_in_every_spelling() {
        let uri = "mongodb://ann:s%40cret@db:1/?tlsCertificateKeyFilePassword=hunter2";
        assert_eq!(hide(uri, uri), "mongodb://ann:***@db:1/?tlsCertificateKeyFilePassword=***");
        assert_eq!(hide("password: s@cret", uri), "password: ***");
    }

    #[test]
    fn a_short_password_does_not_blot_out_words() {
        assert_eq!(hide("a mongodb://u:a@db", "mongodb://u:a@db"), "a mongodb://u:***@db");
    }

    #[test]
    fn an_at_sign_in_an_option_ends_no_password() {
        assert!(!super::has_secrets("mongodb://db:27017/?appName=ci@host"));
        assert_eq!(super::secrets("mongodb://u:hunter2@db:1/?appName=ci@host"), ["hunter2"]);
        assert_eq!(super::secrets("mongodb://u:hun?ter=2@db:1"), ["hun?ter=2"]);
    }

    #[test]
    fn a_port_is_not_a_password() {
        assert_eq!(hide("db:27017", "mongodb://db:27017"), "db:27017");
    }
}
