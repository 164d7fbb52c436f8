//! The sources are laid out as `docs/architecture.md` says.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
    sync::LazyLock,
};

use axum_mvc::*;
use regex::Regex;

/// They compile here, where the library's private items cannot be reached.
#[allow(dead_code, unused_imports, clippy::wrong_self_convention)]
#[path = "../../runtime/src/operations"]
mod operations {
    mod access_log;
    mod etags;
    mod health;
    mod metrics;
    mod preconditions;
    mod prometheus;
    mod rate_limit;
    mod request_ids;
    mod revision;
    mod security_headers;
}

/// For each top-level module, those that it imports.
type Imports = BTreeMap<String, BTreeSet<String>>;

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(folder) => folder.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|extension| extension == "rs") => vec![path.into()],
        Err(_) => Vec::new(),
    }
}

/// The words and brackets of a file, without its comments and strings.
fn tokens(source: &str) -> Vec<&str> {
    static TOKEN: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#"//.*|'\\?"'|"(?s:[^"\\]|\\.)*"|\w+|::|[{},;]"#).unwrap());
    let all = TOKEN.find_iter(source).map(|token| token.as_str());
    all.filter(|token| !token.starts_with(['/', '"', '\''])).collect()
}

/// The first name of each path in `a::b` or `{a::b, c::{d, e}}`.
fn heads<'a>(tree: &[&'a str]) -> Vec<&'a str> {
    if tree[0] != "{" {
        return vec![tree[0]];
    }
    let (mut depth, mut heads) = (0, Vec::new());
    for pair in tree.windows(2) {
        depth += i32::from(pair[0] == "{") - i32::from(pair[0] == "}");
        match (depth, pair) {
            (0, _) => break,
            (1, ["{" | ",", head]) if *head != "}" => heads.push(*head),
            _ => {}
        }
    }
    heads
}

/// The names that a file takes from the crate's root, which is `depth` modules above it.
fn names_from_root(source: &str, depth: usize) -> Vec<&str> {
    let (tokens, up) = (tokens(source), ["super", "::"].repeat(depth));
    let after = |start: &[&str]| {
        let found = (0..tokens.len()).filter(|&at| tokens[at..].starts_with(start));
        found.flat_map(|at| heads(&tokens[at + start.len()..])).collect::<Vec<_>>()
    };
    [after(&["crate", "::"]), after(&up)].concat()
}

/// The module behind each name that `lib.rs` imports or exports.
fn owners(root: &str) -> BTreeMap<String, String> {
    let (tokens, mut owners) = (tokens(root), BTreeMap::new());
    for statement in tokens.split(|token| *token == ";") {
        let Some(at) = statement.iter().position(|token| *token == "use") else { continue };
        if let [module, "::", names @ ..] = &statement[at + 1..]
            && *module != "crate"
        {
            owners.extend(names.iter().map(|name| (name.to_string(), module.to_string())));
        }
    }
    owners
}

fn imports(folder: &str) -> Imports {
    let root = Path::new("..").join(folder).join("src");
    let owners = owners(&fs::read_to_string(root.join("lib.rs")).unwrap());
    let mut imports = Imports::new();
    for file in sources(&root).iter().filter(|file| !file.ends_with("src/lib.rs")) {
        let relative = file.strip_prefix(&root).unwrap().with_extension("");
        let modules: Vec<_> = relative.iter().filter(|name| *name != "mod").collect();
        let (own, source) = (modules[0].to_str().unwrap(), fs::read_to_string(file).unwrap());
        let names = names_from_root(&source, modules.len()).into_iter();
        let used = names.map(|name| owners.get(name).map_or(name, String::as_str));
        let others = used.filter(|module| *module != own).map(str::to_owned);
        imports.entry(own.to_owned()).or_default().extend(others);
    }
    imports
}

/// Takes away each module that imports none of the rest, or that none imports. Only rings remain.
fn rings(mut imports: Imports) -> Imports {
    loop {
        let before = imports.clone();
        imports.retain(|own, used| {
            used.retain(|other| before.contains_key(other));
            !used.is_empty() && before.values().any(|used| used.contains(own))
        });
        if imports == before {
            return imports;
        }
    }
}

#[test]
fn imports_run_one_way_between_top_level_modules() {
    for folder in ["runtime", "macros", "pattern"] {
        assert_eq!(rings(imports(folder)), Imports::new(), "in {folder}");
    }
}

#[test]
fn the_runtimes_imports_run_down_the_manuals_table() {
    let manual = fs::read_to_string("../docs/architecture.md").unwrap();
    let rows = manual.lines().skip_while(|line| !line.starts_with("| modules |"));
    let rows: Vec<_> = rows.map_while(|row| row.split('|').nth(1)).collect();
    let row = |module: &str| rows.iter().position(|names| names.contains(&format!("`{module}`")));
    let imports = imports("runtime");
    for (own, used) in &imports {
        assert!(row(own).is_some(), "`{own}` is not in the table");
        for other in used.iter().filter(|other| imports.contains_key(*other)) {
            assert!(row(own) <= row(other), "`{own}` imports `{other}`, which stands above it");
        }
    }
}

#[test]
fn a_ring_would_be_found() {
    let mut imports = imports("runtime");
    assert!(imports["app"].contains("pipeline") && imports["view"].contains("session"));
    imports.get_mut("error").unwrap().insert("exchange".into());
    assert!(rings(imports).keys().eq(["error", "exchange"]));
}

#[test]
fn the_steps_stand_in_one_file_in_the_manuals_order() {
    let steps = |file: &str, start: &str| {
        let text = fs::read_to_string(file).unwrap();
        let step = Regex::new(&format!(r"(?m)^ *{start}(\d+\. [^\s,]+)")).unwrap();
        step.captures_iter(&text).map(|step| step[1].to_owned()).collect::<Vec<_>>()
    };
    let listed = steps("../docs/architecture.md", "");
    assert!(listed.len() > 10);
    assert_eq!(steps("../runtime/src/pipeline/steps.rs", "// "), listed);
}
