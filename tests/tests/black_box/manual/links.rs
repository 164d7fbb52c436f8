//! Each link in the README, the manual and the examples' READMEs has a target.

use std::{fs, path::Path};

use axum_mvc_tests::markdown::sections;
use regex::Regex;

/// As paths from the repository's root.
fn pages() -> Vec<String> {
    let names = |folder| {
        let entries = fs::read_dir(Path::new("..").join(folder)).unwrap();
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap())
    };
    let docs = names("docs").map(|name| format!("docs/{name}"));
    let examples = names("examples").map(|name| format!("examples/{name}/README.md"));
    let all = docs.chain(examples).chain(["README.md".into()]);
    all.filter(|page| page.ends_with(".md") && Path::new("..").join(page).is_file()).collect()
}

/// The targets that are not URLs.
fn targets(text: &str) -> Vec<String> {
    let link = Regex::new(r"(?m)`[^`]*`|\]\(([^)\s]*)|^\[[^\]]+\]: *(\S+)").unwrap();
    let prose: String = sections(text).into_iter().map(|section| section.prose).collect();
    let found = link.captures_iter(&prose).filter_map(|found| found.get(1).or(found.get(2)));
    found
        .map(|target| target.as_str().to_owned())
        .filter(|target| !target.contains("://"))
        .collect()
}

fn leads_somewhere(page: &str, target: &str) -> bool {
    let (path, anchor) = target.split_once('#').unwrap_or((target, ""));
    let page = Path::new("..").join(page);
    let file = if path.is_empty() { page } else { page.with_file_name(path) };
    if anchor.is_empty() {
        return !path.is_empty() && file.exists();
    }
    let file = if file.is_dir() { file.join("README.md") } else { file };
    fs::read_to_string(file)
        .is_ok_and(|text| sections(&text).iter().any(|section| section.anchor == anchor))
}

#[test]
fn no_link_or_anchor_is_broken() {
    let (mut count, mut broken) = (0, Vec::new());
    for page in pages() {
        for target in targets(&fs::read_to_string(format!("../{page}")).unwrap()) {
            count += 1;
            if !leads_somewhere(&page, &target) {
                broken.push(format!("{page}: {target}"));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
    assert!(count > 100, "only {count} links were found");
}

/// Rustdoc shows what is in `runtime/manual`. Add a symbolic link there for a new target.
#[test]
fn each_target_is_packaged_with_the_crate() {
    let packaged = |path: &Path| Path::new("../runtime/manual").join(path).exists();
    let root = Path::new("..").canonicalize().unwrap();
    for page in pages().iter().filter(|page| packaged(Path::new(page))) {
        for target in targets(&fs::read_to_string(root.join(page)).unwrap()) {
            let path = target.split('#').next().unwrap();
            // A broken link is the other test's to report.
            let Ok(file) = root.join(page).with_file_name(path).canonicalize() else { continue };
            let file = file.strip_prefix(&root).unwrap();
            assert!(packaged(file), "{page} links to {file:?}, which is not in runtime/manual");
        }
    }
    assert!(packaged(Path::new("docs/guide.md")));
}

#[test]
fn a_broken_one_would_be_found() {
    let text = "[a](a.md) `[b](b)` [`c`](#c) [d](https://d.example)\n```\n[e](e)\n```\n[f]: f.md";
    assert_eq!(targets(text), ["a.md", "#c", "f.md"]);
    for target in ["#a-route", "recipes.md#compression", "../examples/staff"] {
        assert!(leads_somewhere("docs/guide.md", target), "{target}");
    }
    for target in ["", "#compression", "recipes.md#a-route", "recipe.md", "examples/staff"] {
        assert!(!leads_somewhere("docs/guide.md", target), "{target}");
    }
}
