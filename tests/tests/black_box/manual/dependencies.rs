//! What the documentation says to put in `Cargo.toml` agrees with ours.

use regex::Regex;

#[test]
fn each_dependency_on_the_pages_is_in_the_lock_file() {
    let locked = std::fs::read_to_string("../Cargo.lock").unwrap();
    let dependency = Regex::new(r#"(?m)^([\w-]+) = (?:\{ version = )?"(\d+(?:\.\d+)?)""#).unwrap();
    for page in ["docs/guide.md", "docs/recipes.md"] {
        let blocks = super::page(page).into_iter().flat_map(|section| section.blocks);
        let manifest: String =
            blocks.filter(|block| block.language == "toml").map(|block| block.text).collect();
        let found = dependency.captures_iter(&manifest).map(|found| found.extract().1);
        let found: Vec<_> = found.filter(|[name, _]| *name != "edition").collect();
        assert!(found.len() > 3, "{page} has only {found:?}");
        for [name, version] in found {
            let entry = format!("name = \"{name}\"\nversion = \"{version}.");
            assert!(locked.contains(&entry), "{page} names {name} {version}");
        }
    }
}

#[test]
fn the_crates_front_page_lists_each_feature() {
    let read = |file| std::fs::read_to_string(format!("../runtime/{file}")).unwrap();
    let (manifest, front_page) = (read("Cargo.toml"), read("src/lib.rs"));
    let table = manifest.split_once("[features]").unwrap().1.split_once("\n[").unwrap().0;
    let features = table.lines().filter_map(|line| Some(line.split_once(" = [")?.0));
    let mut features: Vec<_> = features.filter(|name| *name != "default").collect();
    let cells =
        front_page.lines().filter_map(|line| line.strip_prefix("//! | ")?.split('|').next());
    let mut listed: Vec<_> = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    features.sort();
    listed.sort();
    assert!(features.contains(&"jwt"));
    assert_eq!(listed, features);
}
