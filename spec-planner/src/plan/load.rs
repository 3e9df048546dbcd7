//! Reads and plans a suite's files, on every core.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, thread};

use spec_core::files::find::Found;

use super::cache;
use super::fixture::FixturePlan;
use super::settings::Settings;
use crate::read::{self, ReadError, Syntax};

/// Enough for the deepest document, in unoptimised code.
const STACK_BYTES: usize = 8 << 20;
const FILES_PER_THREAD: usize = 8;

struct Loaded {
    content: Vec<u8>,
    plan: FixturePlan,
    was_cached: bool,
}

/// The plan of each of `files`, in their order. Plans are kept in `cache_file` for next time.
pub fn load(
    files: &[Found],
    settings: &Settings,
    cache_file: Option<&Path>,
) -> Vec<Result<FixturePlan, ReadError>> {
    let context = cache::context(settings);
    let stored = cache_file.and_then(|file| fs::read(file).ok()).unwrap_or_default();
    let cached = cache::Entries::new(&stored, &context).unwrap_or_default();
    let loaded = in_parallel(files, &|file| {
        if file.syntax == Syntax::Bytes {
            read::check_readable(&file.location)?;
            return Ok(Loaded {
                content: Vec::new(),
                plan: FixturePlan::unparsed(&file.path),
                was_cached: true,
            });
        }
        let content = read::content(&file.location)?;
        let (plan, was_cached) = match cached.get(&file.path, &content) {
            Some(plan) => (plan, true),
            None => (plan(file, &content, settings)?, false),
        };
        Ok(Loaded { content, plan, was_cached })
    });
    if let Some(file) =
        cache_file.filter(|_| loaded.iter().flatten().any(|loaded| !loaded.was_cached))
    {
        cache::store(
            file,
            &context,
            loaded.iter().flatten().map(|loaded| (loaded.content.as_slice(), &loaded.plan)),
        );
    }
    loaded.into_iter().map(|loaded| Ok(loaded?.plan)).collect()
}

fn plan(file: &Found, content: &[u8], settings: &Settings) -> Result<FixturePlan, ReadError> {
    #[cfg(feature = "text")]
    if let Some(split) = &settings.split {
        let (document, uncovered) = split.read(content)?;
        return Ok(FixturePlan { uncovered, ..FixturePlan::new(&file.path, &document, settings) });
    }
    let (document, has_flaws) =
        read::with_flaws(content, file.syntax).map_err(|error| with_usual_reader(error, file))?;
    let plan = FixturePlan::new(&file.path, &document, settings);
    match has_flaws.then(|| plan.fatal_flaw(&document, settings)).flatten() {
        Some(flaw) => Err(flaw),
        None => Ok(plan),
    }
}

/// `error`, which also names the reader that the extension of `file` suggests, if `read` chose one
/// of another language.
fn with_usual_reader(mut error: ReadError, file: &Found) -> ReadError {
    let language = |syntax| match syntax {
        Syntax::YamlDocuments => Syntax::Yaml,
        _ => syntax,
    };
    if let Some(usual) =
        Syntax::usual_for(&file.path).filter(|usual| *usual != language(file.syntax))
    {
        error.message += &format!("; by its extension, the file needs `read = {:?}`", usual.name());
    }
    error
}

/// The plan of a `file` beside a fixture, which gave `error`. It is enough that its bytes can be read.
pub fn as_beside(file: &Found, error: ReadError) -> Result<FixturePlan, ReadError> {
    read::check_readable(&file.location).map(|()| FixturePlan::unparsable(&file.path, error))
}

fn in_parallel(
    files: &[Found],
    load: &(dyn Fn(&Found) -> Result<Loaded, ReadError> + Sync),
) -> Vec<Result<Loaded, ReadError>> {
    let next = AtomicUsize::new(0);
    let work = || {
        let mut done = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(file) = files.get(index) else { return done };
            done.push((index, load(file)));
        }
    };
    let threads = thread::available_parallelism()
        .map_or(1, usize::from)
        .min(files.len().div_ceil(FILES_PER_THREAD));
    let mut results: Vec<_> = files.iter().map(|_| None).collect();
    thread::scope(|scope| {
        let spawn = |_| {
            thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, work)
                .expect("a thread starts")
        };
        for worker in (0..threads).map(spawn).collect::<Vec<_>>() {
            for (index, result) in worker.join().expect("the reader does not panic") {
                results[index] = Some(result);
            }
        }
    });
    results.into_iter().flatten().collect()
}
