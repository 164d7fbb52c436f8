//! Copies the code of the guide and the recipes to files that `black_box/manual` includes.

use std::{env, fs, path::Path};

#[allow(dead_code)]
#[path = "src/markdown.rs"]
mod markdown;

use markdown::Section;

fn main() {
    write("guide.rs", &guide(&read("guide.md")));
    let mut recipes = String::new();
    for section in read("recipes.md").iter().filter(|section| code(section).next().is_some()) {
        let (anchor, code) = (&section.anchor, code(section).collect::<String>());
        write(&format!("{anchor}.rs"), &code);
        recipes += &format!("{anchor}\n");
    }
    write("recipes.txt", &recipes);
}

/// A module for each step, with all that the reader has by then, and a table of their `main`s.
fn guide(sections: &[Section]) -> String {
    let (mut file, mut modules, mut table) = (Vec::<&str>::new(), String::new(), String::new());
    for section in sections.iter().filter(|section| code(section).next().is_some()) {
        // A test runs in its own step, and not again in each later one.
        file.retain(|block| !block.starts_with("#[tokio::test]"));
        for block in code(section) {
            for start in ["fn app(", "#[tokio::main]"] {
                file.retain(|old| !(old.starts_with(start) && block.starts_with(start)));
            }
            file.push(block);
        }
        let (anchor, name) = (&section.anchor, section.anchor.replace('-', "_"));
        let start = "pub const MAIN: super::Main = main;";
        modules += &format!("mod {name} {{\n{}{start}\n}}\n", file.concat());
        table += &format!("({anchor:?}, {name}::MAIN),");
    }
    format!("{modules}const STEPS: &[(&str, Main)] = &[{table}];\n")
}

fn code(section: &Section) -> impl Iterator<Item = &str> {
    section.blocks.iter().filter(|block| block.language == "rust").map(|block| block.text.as_str())
}

fn read(page: &str) -> Vec<Section> {
    println!("cargo::rerun-if-changed=../docs/{page}");
    markdown::sections(&fs::read_to_string(Path::new("../docs").join(page)).unwrap())
}

fn write(name: &str, text: &str) {
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap()).join(name), text).unwrap();
}
