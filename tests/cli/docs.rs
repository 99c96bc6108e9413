//! The docs' examples run as written.
//!
//! A `toml` block that starts with `# NAME.toml` is saved under that name. In a `console` block each
//! `$` line is run, and every line shown below it, but for `...`, must be in what it prints.

use crate::support::{Study, repo};

/// Follows a page in an empty folder, and returns how many commands it ran.
fn follow(page: &str) -> usize {
    let text =
        std::fs::read_to_string(repo(page)).unwrap().replace("\r\n", "\n").replace("\\\n", "");
    let (mut study, mut commands) = (Study::new(), 0);
    for block in text.split("```").skip(1).step_by(2) {
        if let Some((name, _)) =
            block.strip_prefix("toml\n# ").and_then(|rest| rest.split_once('\n'))
        {
            study.write(name, &block["toml\n".len()..]);
        }
        for exchange in block.strip_prefix("console").unwrap_or_default().split("\n$ ").skip(1) {
            let mut lines = exchange.lines();
            let words = shell_words::split(lines.next().unwrap()).unwrap();
            let printed = match &words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
                ["cd", folder] => {
                    study.enter(folder);
                    continue;
                }
                ["windheat", args @ ..] => study.call(args).exits(0),
                _ => panic!("{page}: cannot run {words:?}"),
            };
            let printed = printed.out + &printed.err;
            for line in lines.filter(|line| line.trim() != "...") {
                assert!(
                    printed.contains(line),
                    "{page}: {words:?} did not print {line:?} but\n{printed}"
                );
            }
            commands += 1;
        }
    }
    commands
}

#[test]
fn every_page_runs_as_written() {
    let pages = std::fs::read_dir(repo("docs")).unwrap().map(|entry| entry.unwrap().file_name());
    let pages =
        pages.filter_map(|name| Some(format!("docs/{}.md", name.to_str()?.strip_suffix(".md")?)));
    for page in pages.chain(["README.md".to_owned()]) {
        let commands = follow(&page);
        assert!(page != "docs/tutorial.md" || commands >= 4);
    }
}

#[test]
fn the_tutorial_shows_the_shipped_scenario() {
    let [page, scenario] = ["docs/tutorial.md", "scenarios/tutorial/town.toml"]
        .map(|path| std::fs::read_to_string(repo(path)).unwrap());
    assert!(page.contains(scenario.split_once('\n').unwrap().1));
}
