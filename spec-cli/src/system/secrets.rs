//! Recognises a secret by its name, in a variable or in a setting such as `NAME=VALUE`.

pub(crate) const MASK: &str = "***";

pub(crate) fn is_secret(name: &str) -> bool {
    let name = name.trim_end_matches([' ', '"', '\'']).to_lowercase();
    ["password", "secret", "token", "secret_access_key"].iter().any(|end| name.ends_with(end))
}

/// `setting` up to its value, and that value, if its name shows it to be a secret.
pub(crate) fn split_off_secret(setting: &str) -> Option<(&str, &str)> {
    let (end, _) = setting.match_indices('=').find(|(end, _)| is_secret(&setting[..*end]))?;
    Some(setting.split_at(end + 1))
}

/// `setting` without its value, if that is a secret.
pub(crate) fn masked(setting: &str) -> String {
    split_off_secret(setting)
        .map_or_else(|| setting.to_owned(), |(name, _)| format!("{name}{MASK}"))
}

#[cfg(test)]
mod tests {
    use super::masked;

    #[test]
    fn only_a_secrets_value_is_masked() {
        assert_eq!(masked("ldapQueryPassword=a=b"), "ldapQueryPassword=***");
        assert_eq!(masked("--config=env.DB_TOKEN = \"a\""), "--config=env.DB_TOKEN =***");
        assert_eq!(masked("tokenizer=password"), "tokenizer=password");
    }
}
