//! Divides test names among command lines, since thousands of them do not fit on one.

use std::ffi::OsStr;

/// How many bytes of names a command line may have on Windows, and elsewhere.
const MAX_BYTES: [usize; 2] = [24_000, 400_000];
/// The system also counts a pointer and an end for each argument.
const OVERHEAD: usize = 9;

/// `names` in as few batches as fit on the command line of `program`.
pub(super) fn batches<'a, T: AsRef<str>>(mut names: &'a [T], program: &OsStr) -> Vec<&'a [T]> {
    // A program for Windows may be run from another system.
    let is_windows = cfg!(windows) || program.as_encoded_bytes().ends_with(b".exe");
    let mut batches = Vec::new();
    while !names.is_empty() {
        let mut bytes = 0;
        let fitting = names.iter().take_while(|name| {
            bytes += name.as_ref().len() + OVERHEAD;
            bytes <= MAX_BYTES[usize::from(!is_windows)]
        });
        let (batch, rest) = names.split_at(fitting.count().max(1));
        batches.push(batch);
        names = rest;
    }
    batches
}
