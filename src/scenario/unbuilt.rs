//! Keys that the format reserves for features this version lacks. They are refused as such, so
//! that nobody hunts for a misspelling or believes they took effect.

/// Patterns of keys, where `*` is any name, and the feature they belong to.
const KEYS: &[(&str, &str)] = &[("dispatch.horizon", "look-ahead")];

const VALUES: &[(&str, &str)] = &[("dispatch.strategy", "lookahead")];

fn matches(pattern: &str, path: &[String]) -> bool {
    pattern.split('.').count() == path.len()
        && pattern.split('.').zip(path).all(|(part, key)| part == "*" || part == key)
}

pub(super) fn key(path: &[String]) -> Option<String> {
    let (_, feature) = KEYS.iter().find(|(pattern, _)| matches(pattern, path))?;
    Some(format!("is not supported yet: this version lacks {feature}"))
}

pub(super) fn value(path: &[String], text: &str) -> Option<String> {
    let is_reserved =
        VALUES.iter().any(|&(pattern, value)| value == text && matches(pattern, path));
    is_reserved.then(|| format!("{text:?} is not supported yet"))
}
