//! One hash of all that a scenario says, wherever its files lie.

use std::collections::BTreeMap;
use std::path::PathBuf;

use sha2::{Digest, Sha256};

use super::Scenario;
use super::tree::Node;

/// `paths` are the keys that name files, and `inputs` all files read with their hashes.
pub(super) fn of(
    mut tree: Node,
    name: &str,
    paths: &[(Vec<String>, PathBuf)],
    inputs: &[(PathBuf, String)],
) -> String {
    for (key, file) in paths {
        if let Some((_, hash)) = inputs.iter().find(|(input, _)| input == file) {
            tree.set_text(key, hash);
        }
    }
    // A resolved scenario spells these out, and says the same.
    tree.remove("format");
    tree.remove("name");
    let text = serde_json::json!([name, tree.to_json()]).to_string();
    hex::encode(Sha256::digest(text))
}

impl Scenario {
    /// The SHA-256 of each file that was read, by its path.
    pub(crate) fn input_hashes(&self) -> BTreeMap<String, String> {
        self.inputs.iter().map(|(path, hash)| (path.display().to_string(), hash.clone())).collect()
    }
}
