//! Gives distinct names to things that share a scope.

use std::collections::{HashMap, HashSet};

use super::identifier::{Label, MAX_LENGTH, Style, identifier, snake_case, with_hash};
use super::spelling;

/// Distinct names for `labels`, which share a scope with the `reserved` names.
///
/// Labels that would share a name each get a hash of their identity, so the result does not
/// depend on their order. Only exact duplicates are numbered.
pub fn assign(labels: &[Label<'_>], reserved: &[&str]) -> Vec<String> {
    assign_in(Style::Plain, labels, reserved)
}

/// Does what [`assign`] does, by the rules of `style`.
pub fn assign_in(style: Style, labels: &[Label<'_>], reserved: &[&str]) -> Vec<String> {
    let mut natural: Vec<String> = labels.iter().map(|label| identifier(label, style)).collect();
    if style == Style::Template {
        spell_out_rivals(labels, &mut natural);
    }
    // For each name, the first label that wants it, unless a different one wants it too.
    const CONTESTED: usize = usize::MAX;
    let mut claims: HashMap<&str, usize> = reserved.iter().map(|name| (*name, CONTESTED)).collect();
    for (index, name) in natural.iter().enumerate() {
        let first = claims.entry(name).or_insert(index);
        if *first != CONTESTED && labels[*first].identity != labels[index].identity {
            *first = CONTESTED;
        }
    }
    // For each name that has been numbered, the last number tried.
    let mut last_number: HashMap<String, usize> = HashMap::new();
    let mut invented: HashMap<String, usize> = HashMap::new();
    let name_of = |(index, name): (usize, &String)| {
        let base = match claims[name.as_str()] {
            first if first == index => return name.clone(),
            CONTESTED => with_hash(name, labels[index].identity),
            _ => name.clone(),
        };
        let number = last_number.entry(base.trim_end_matches('_').to_owned()).or_default();
        loop {
            *number += 1;
            let candidate = if *number == 1 {
                base.clone()
            } else {
                format!("{}_{number}", base.trim_end_matches('_'))
            };
            if !claims.contains_key(candidate.as_str())
                && invented.insert(candidate.clone(), index).is_none()
            {
                return candidate;
            }
        }
    };
    natural.iter().enumerate().map(name_of).collect()
}

/// Renames the labels that would get a hash, where their punctuation tells them apart.
fn spell_out_rivals(labels: &[Label<'_>], names: &mut [String]) {
    let words = |text: &str| snake_case(text, Style::Template);
    let mut rivals: HashMap<String, HashSet<&str>> = HashMap::new();
    for label in labels.iter().filter(|label| !label.text.is_empty()) {
        rivals.entry(words(label.text)).or_default().insert(label.text);
    }
    let taken: HashSet<&str> = names.iter().map(String::as_str).collect();
    let mut spelt: HashMap<&str, String> = HashMap::new();
    for (shared, texts) in
        rivals.iter().filter(|(shared, texts)| texts.len() > 1 || shared.is_empty())
    {
        let marks: Vec<Vec<&str>> = texts.iter().map(|text| spelling::marks(text)).collect();
        // A mark that they all have equally often tells nothing, unless only the order differs.
        let is_uneven = |mark: &str| {
            let mut counts =
                marks.iter().map(|own| own.iter().filter(|other| **other == mark).count());
            let first = counts.next();
            shared.is_empty() || counts.any(|count| Some(count) != first)
        };
        let spell = |all: bool| -> Vec<String> {
            texts
                .iter()
                .map(|text| spelling::spelt_out(text, |mark| all || is_uneven(mark)))
                .collect()
        };
        let distinct = |spelt: &Vec<String>| {
            spelt.iter().map(|text| words(text)).collect::<HashSet<_>>().len()
        };
        let (some, all) = (spell(false), spell(true));
        let best = if distinct(&all) > distinct(&some) { all } else { some };
        for (text, long) in
            texts.iter().zip(best).filter(|(_, long)| (1..=MAX_LENGTH).contains(&words(long).len()))
        {
            let name = identifier(&Label { text: &long, identity: text }, Style::Template);
            if !taken.contains(name.as_str()) {
                spelt.insert(text, name);
            }
        }
    }
    let mut uses: HashMap<&str, usize> = HashMap::new();
    spelt.values().for_each(|name| *uses.entry(name).or_default() += 1);
    for (label, name) in labels.iter().zip(names) {
        if let Some(own) = spelt.get(label.text).filter(|own| uses[own.as_str()] == 1) {
            name.clone_from(own);
        }
    }
}
