//! Recognises the small file that Git LFS leaves in the place of a large one.

/// Worded to follow the file's name.
pub const PROBLEM: &str =
    "is a Git LFS pointer, and not the fixture itself; install Git LFS, and run `git lfs pull`";

/// Whether `content` is a pointer.
pub fn is_pointer(content: &[u8]) -> bool {
    content.starts_with(b"version https://git-lfs.github.com/spec/v1")
}
