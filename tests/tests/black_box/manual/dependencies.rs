//! The guide and the recipes name the versions that their code is tested with.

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
