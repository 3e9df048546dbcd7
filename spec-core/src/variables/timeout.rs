//! A case's deadline, as the attribute and `SPEC_TIMEOUT` spell it.

use std::time::Duration;

/// The variable that overrides every deadline at run time.
pub const VARIABLE: &str = "SPEC_TIMEOUT";

const LONGEST: Duration = Duration::from_secs(365 * 24 * 3600);

const EXPECTED: &str = r#"expected a time above zero with a unit, such as "500ms", "30s" or "2m""#;

crate::error_enum! {
    /// Why a text is not a deadline.
    pub enum TimeError {
        InOption => "{EXPECTED}";
        InVariable => r#"{VARIABLE} is malformed: {EXPECTED}, or "none""#;
    }
}

/// Reads a time such as `30s`.
pub fn parse(text: &str) -> Result<Duration, TimeError> {
    [("ms", 0.001), ("s", 1.0), ("m", 60.0), ("h", 3600.0)]
        .iter()
        .find_map(|(unit, seconds)| {
            Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * seconds)
        })
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .filter(|duration| (Duration::from_millis(1)..=LONGEST).contains(duration))
        .ok_or(TimeError::InOption)
}

/// The deadline that the variable sets, if it is set.
pub fn from_variable() -> Result<Option<Duration>, TimeError> {
    let Some(text) = std::env::var_os(VARIABLE) else { return Ok(None) };
    match text.to_string_lossy().trim() {
        "" => Ok(None),
        "none" => Ok(Some(LONGEST)),
        text => parse(text).map(Some).map_err(|_| TimeError::InVariable),
    }
}
