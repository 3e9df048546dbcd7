//! Answers a wrong name with the right ones.

/// The most choices that a message lists.
const MAX_LISTED: usize = 16;

/// "did you mean …?" when one of `choices` is close to `wrong`, else the choices themselves.
pub fn choices<S: AsRef<str>>(wrong: &str, choices: &[S]) -> String {
    let mut ranked: Vec<_> =
        choices.iter().map(|choice| (distance(wrong, choice.as_ref()), choice.as_ref())).collect();
    let closest =
        ranked.iter().min().filter(|(distance, _)| *distance <= 2 && *distance <= wrong.len() / 2);
    let guess = closest.map(|(_, choice)| format!("did you mean `{choice}`? ")).unwrap_or_default();
    let lead = match ranked.len() {
        0 => return "there are none".to_owned(),
        1..=MAX_LISTED => "choose from",
        _ => {
            ranked.sort_unstable();
            "the closest are"
        }
    };
    let listed: Vec<_> =
        ranked.iter().take(MAX_LISTED).map(|(_, choice)| format!("`{choice}`")).collect();
    format!("{guess}{lead} {}", listed.join(", "))
}

/// The Levenshtein distance.
fn distance(a: &str, b: &str) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (i, a) in a.bytes().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, b) in b.bytes().enumerate() {
            let cost = (diagonal + usize::from(a != b)).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], cost);
        }
    }
    row[b.len()]
}
