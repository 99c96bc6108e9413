//! The label of money.

use super::Checker;

const LONGEST: usize = 20;

impl Checker<'_> {
    pub(super) fn currency(&mut self, label: &str) -> Option<String> {
        let label = label.trim();
        if (1..=LONGEST).contains(&label.chars().count()) && !label.contains(char::is_control) {
            return Some(label.to_owned());
        }
        let cause = format!("must be 1 to {LONGEST} visible characters, such as \"EUR\"");
        self.error(&["currency"], cause);
        None
    }
}
