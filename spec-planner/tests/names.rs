//! Test names are readable, valid, unique and stable.

use std::collections::HashSet;

use spec_planner::names::{Label, assign};

fn names<S: AsRef<str>>(texts: &[S]) -> Vec<String> {
    let labels: Vec<_> =
        texts.iter().map(|text| Label { text: text.as_ref(), identity: text.as_ref() }).collect();
    assign(&labels, &["reserved"])
}

#[test]
fn text_becomes_readable_snake_case() {
    for (text, name) in [
        ("pool-checkout-maxConnecting-is-enforced", "pool_checkout_max_connecting_is_enforced"),
        (
            "RSPrimary has IDs and a waitQueueTimeoutMS",
            "rs_primary_has_ids_and_a_wait_queue_timeout_ms",
        ),
        ("limit is 1", "limit_is_1"),
        ("limit is -1", "limit_is_minus_1"),
        ("-1", "minus_1"),
        ("sha-1", "sha_1"),
        ("$changeStream  __must__ be first!", "change_stream_must_be_first"),
        ("type", "type_"),
        ("Self", "self_"),
        ("3.6 servers", "_3_6_servers"),
        ("Größe café", "grosse_cafe"),
        ("Привет, мир", "privet_mir"),
    ] {
        assert_eq!(names(&[text]), [name]);
    }
}

/// Users filter by these, so they must never change.
#[test]
fn colliding_names_get_a_fixed_hash_and_duplicates_a_number() {
    assert_eq!(
        names(&["a-b", "a b", "reserved", "?!"]),
        ["a_b_89df49", "a_b_a3f9e2", "reserved_b5ca29", "case_fa236d"]
    );
    assert_eq!(names(&["same", "same", "same 2", "same"]), ["same", "same_3", "same_2", "same_4"]);
}

fn random_texts(random: &mut fastrand::Rng) -> Vec<String> {
    let long = "long ".repeat(40);
    let pieces = [
        "a", "A", "b", "_", "-", " ", "1", "2", "fn", "self", "é", "北", "\n", "\u{202e}",
        "reserved", &long,
    ];
    (0..random.usize(1..12))
        .map(|_| (0..random.usize(..4)).map(|_| random.choice(pieces).unwrap()).collect())
        .collect()
}

#[test]
fn any_texts_get_valid_and_distinct_names() {
    for seed in 0..2000 {
        let names = names(&random_texts(&mut fastrand::Rng::with_seed(seed)));
        assert_eq!(names.iter().collect::<HashSet<_>>().len(), names.len(), "{names:?}");
        for name in names {
            let is_snake_case =
                name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_'))
                    && !name.contains("__");
            assert!(
                is_snake_case && !name.starts_with(|first: char| first.is_ascii_digit()),
                "{name}"
            );
            assert!(
                !["", "_", "fn", "self", "reserved"].contains(&name.as_str()) && name.len() < 180,
                "{name}"
            );
        }
    }
}

#[test]
fn adding_a_case_renames_only_those_that_it_collides_with() {
    for seed in 0..2000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut texts = random_texts(&mut random);
        let mut after = names(&texts);
        let at = random.usize(..texts.len());
        let alone = names(&[texts.remove(at)]).remove(0);
        after.remove(at);
        for ((text, before), after) in texts.iter().zip(names(&texts)).zip(after) {
            let collides = names(&[text])[0] == alone || before == alone;
            assert!(before == after || collides, "seed {seed}: {before} became {after}");
        }
    }
}
