//! The Cargo features of the crate that is being compiled, for the command that reruns a test.
//!
//! Cargo names them only on the compiler's command line, which is that of this process.

use std::env;

/// The flags that have cargo build the crate with its present features, each after a space.
pub(crate) fn flags() -> String {
    flags_from(env::args_os().filter_map(|argument| argument.into_string().ok()))
}

fn flags_from(compiler_arguments: impl Iterator<Item = String>) -> String {
    let (mut features, mut has_default, mut is_default_on) = (Vec::new(), false, false);
    for argument in compiler_arguments {
        has_default |= argument.starts_with("cfg(feature,") && argument.contains("\"default\"");
        match argument.strip_prefix("feature=\"").and_then(|rest| rest.strip_suffix('"')) {
            Some("default") => is_default_on = true,
            Some(feature) => features.push(feature.to_owned()),
            None => {}
        }
    }
    let defaults = if has_default && !is_default_on { " --no-default-features" } else { "" };
    if features.is_empty() {
        defaults.to_owned()
    } else {
        format!("{defaults} --features {}", features.join(","))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_flags_give_the_features_that_are_on_and_no_others() {
        let declared = r#"cfg(feature, values("a", "b", "default"))"#;
        for (on, flags) in [
            (&["default"][..], ""),
            (&["a", "b", "default"], " --features a,b"),
            (&["b"], " --no-default-features --features b"),
        ] {
            let arguments = on.iter().map(|name| format!("feature={name:?}"));
            assert_eq!(super::flags_from(arguments.chain([declared.to_owned()])), flags);
        }
    }
}
