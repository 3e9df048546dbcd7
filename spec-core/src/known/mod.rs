//! What a running test needs of a `known` file, which lists skips and expected failures.

pub mod message;
pub mod observation;

/// Whether two tests are named alike but for the number that tells cases with one description apart.
pub fn are_namesakes(a: &str, b: &str) -> bool {
    fn unnumbered(name: &str) -> Option<&str> {
        let (base, number) = name.rsplit_once('_')?;
        number.parse::<usize>().is_ok_and(|number| number > 1).then_some(base)
    }
    let (base_a, base_b) = (unnumbered(a), unnumbered(b));
    base_a == Some(b) || base_b == Some(a) || (base_a.is_some() && base_a == base_b)
}
