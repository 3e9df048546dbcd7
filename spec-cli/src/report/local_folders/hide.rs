//! Finds known folders in a text, however they are spelt, and puts their stand-ins in their place.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use aho_corasick::{AhoCorasick, Match};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::find::{SEPARATORS, is_in_a_name, may_start_after};
use crate::report::text::Text;

const ESCAPED_IN_A_URI: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');

pub(in crate::report) struct Hider {
    spellings: AhoCorasick,
    /// The folder and the stand-in for each of the spellings.
    folders: Vec<(Text, Text)>,
}

impl Hider {
    pub(super) fn new(stand_ins: &BTreeMap<Text, Text>) -> Self {
        let (mut spellings, mut folders) = (Vec::new(), Vec::new());
        for (folder, stand_in) in stand_ins.iter().filter(|(folder, _)| !folder.is_empty()) {
            let in_a_uri = utf8_percent_encode(folder, ESCAPED_IN_A_URI).to_string();
            let in_a_string = folder.replace('\\', r"\\").replace('/', r"\/");
            for spelling in [folder.to_string(), in_a_uri, in_a_string] {
                spellings.push(spelling);
                folders.push((folder.clone(), stand_in.clone()));
            }
        }
        let spellings = AhoCorasick::new(spellings).expect("the folders' names fit in memory");
        Self { spellings, folders }
    }

    /// `text` with a stand-in for each of the folders.
    pub(in crate::report) fn hidden_in<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let (mut shown, mut done) = (String::new(), 0);
        for found in self.matches(text) {
            if found.start() >= done {
                shown.extend([&text[done..found.start()], &self.folders[found.pattern()].1]);
                done = found.end();
            }
        }
        if done == 0 { text.into() } else { (shown + &text[done..]).into() }
    }

    /// Each of the folders that `text` names, with its stand-in.
    pub(super) fn folders_in(&self, text: &str) -> impl Iterator<Item = (&str, &str)> {
        let folders = self.matches(text).into_iter().map(|found| &self.folders[found.pattern()]);
        folders.map(|(folder, stand_in)| (&**folder, &**stand_in))
    }

    /// The places of the folders in `text`, from left to right, and at one place with the deepest first.
    fn matches(&self, text: &str) -> Vec<Match> {
        if !text.contains(['/', '\\', '%']) {
            return Vec::new();
        }
        let is_whole = |found: &Match| {
            // One name alone, such as `/app`, may as well be the middle of some other path.
            let is_distinctive = self.folders[found.pattern()].0.matches(SEPARATORS).count() > 1;
            !text[found.end()..].starts_with(is_in_a_name)
                && (is_distinctive || may_start_after(&text[..found.start()]))
        };
        let mut matches =
            Vec::from_iter(self.spellings.find_overlapping_iter(text).filter(is_whole));
        matches.sort_by_key(|found| (found.start(), Reverse(found.end())));
        matches
    }
}
