//! Answers a wrong name with the right ones.

/// The most choices that a message lists.
const MAX_LISTED: usize = 16;

/// "did you mean …?" when one of `choices` is close to `wrong`, else the choices themselves.
pub fn choices<S: AsRef<str>>(wrong: &str, choices: &[S]) -> String {
    among(wrong, choices.iter().map(S::as_ref).collect())
}

fn among(wrong: &str, mut choices: Vec<&str>) -> String {
    let mut distances: Vec<_> = choices.iter().map(|choice| distance(wrong, choice)).collect();
    let closest = |distances: &[usize]| (0..distances.len()).min_by_key(|index| distances[*index]);
    let Some(best) = closest(&distances) else { return "there are none".to_owned() };
    let guess = if is_slip(wrong, choices[best]) {
        format!("did you mean `{}`? ", choices[best])
    } else {
        String::new()
    };
    if choices.len() <= MAX_LISTED {
        return format!("{guess}choose from `{}`", choices.join("`, `"));
    }
    let mut listed = Vec::new();
    while let Some(next) = closest(&distances).filter(|_| listed.len() < MAX_LISTED) {
        distances.remove(next);
        listed.push(choices.remove(next));
    }
    format!("{guess}the closest are `{}`", listed.join("`, `"))
}

/// Whether `wrong` is so close to `right` that it was probably meant.
pub fn is_slip(wrong: &str, right: &str) -> bool {
    distance(wrong, right) <= 2.min(wrong.len() / 2)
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
