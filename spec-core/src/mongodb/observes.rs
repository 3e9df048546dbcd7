//! The attribute's `observes(…)`.

/// What an adapter reports, beyond command and pool events.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Observes {
    /// Log messages.
    pub logs: bool,
    /// The events of server discovery and monitoring.
    pub sdam: bool,
    /// Tracing spans.
    pub spans: bool,
}

impl Observes {
    /// Nothing further.
    pub const NONE: Self = Self { logs: false, sdam: false, spans: false };
    /// Everything.
    pub const ALL: Self = Self { logs: true, sdam: true, spans: true };

    /// Why a case that expects these cannot run on an adapter that reports `reported`, if it cannot.
    pub fn unmet_by(self, reported: Self) -> Option<String> {
        let kinds = [
            ("logs", self.logs && !reported.logs),
            ("sdam", self.sdam && !reported.sdam),
            ("spans", self.spans && !reported.spans),
        ];
        let missing: Vec<_> =
            kinds.iter().filter(|(_, is_missing)| *is_missing).map(|(name, _)| *name).collect();
        (!missing.is_empty()).then(|| {
            format!("needs `observes({})`, and an adapter that reports them", missing.join(", "))
        })
    }
}
