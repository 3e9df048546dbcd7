//! The name of a cell of the file, such as `8.0-replicaset-members3-auth-zstd`.
//!
//! CI systems and file names hold these, so no release may change them. A name depends on its own
//! cell alone, and has only ASCII letters, digits, `.`, `_` and `-`.

use spec_core::cell::NO_SERVER;
use spec_core::stable_hash;

use crate::report::Label;
use crate::servers::Plan;

/// The name of the cell that has these `servers` and this `label`. `mongod` is its program's path
/// as the file spells it, which is the same in every checkout.
pub(super) fn of(servers: Option<&Plan>, mongod: Option<&str>, label: Option<&Label>) -> String {
    let mut words = Vec::new();
    match servers {
        None => words.push(NO_SERVER.to_owned()),
        Some(plan) => {
            let hashed = mongod.map(|path| format!("mongod-{:08x}", stable_hash(path)));
            words.extend([hashed.unwrap_or(plan.source.name()), plan.topology().name().to_owned()]);
            words.extend(plan.members.filter(|own| *own > 1).map(|own| format!("members{own}")));
            words.extend(plan.auth.then(|| "auth".to_owned()));
            words.extend(plan.tls.then(|| "tls".to_owned()));
        }
    }
    words.extend(label.map(|label| safe(label.as_str())));
    words.join("-")
}

/// `label` if it is safe in a file's name, and otherwise its safe characters and a hash of the whole.
fn safe(label: &str) -> String {
    let is_safe = |own: char| own.is_ascii_alphanumeric() || "._-".contains(own);
    // Windows drops a dot from the end of a name.
    if label.chars().all(is_safe) && !label.ends_with('.') {
        return label.to_owned();
    }
    format!("{}-{:08x}", label.replace(|own| !is_safe(own), "_"), stable_hash(label))
}
