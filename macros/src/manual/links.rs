//! From a link between the repository's files to one between the manual's modules.

/// The module for a file or a folder. A README and the folder `docs` are part of their parent's.
pub fn module(name: &str) -> Option<String> {
    if matches!(name, "README.md" | "docs") {
        return None;
    }
    let name = name.strip_suffix(".md").unwrap_or(name).to_ascii_lowercase();
    let name = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
    Some(if syn::parse_str::<syn::Ident>(&name).is_ok() { name } else { format!("_{name}") })
}

/// Rewrites the links of the page at this path. Code stays as it is.
pub fn rewrite(text: &str, page: &str) -> String {
    let (mut output, mut is_code) = (String::new(), false);
    for line in text.lines() {
        is_code ^= line.trim_start().starts_with("```");
        let is_picture = line.starts_with("![") && !line.contains("://");
        if is_code {
            output.push_str(line);
        } else if !is_picture {
            output.push_str(&rewrite_line(line, page));
        }
        output.push('\n');
    }
    output
}

fn rewrite_line(line: &str, page: &str) -> String {
    let mut pieces = line.split("](");
    let mut output = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        output.push_str("](");
        let is_code = output.matches('`').count() % 2 == 1;
        match piece.split_once(')') {
            Some((link, rest)) if !is_code && !link.starts_with('#') && !link.contains("://") => {
                output.push_str(&format!("{}){rest}", target(link, page)));
            }
            _ => output.push_str(piece),
        }
    }
    output
}

fn target(link: &str, page: &str) -> String {
    let (path, anchor) = link.split_at(link.find('#').unwrap_or(link.len()));
    let mut names: Vec<_> = page.split('/').collect();
    names.pop();
    for name in path.split('/') {
        match name {
            "" | "." => {}
            ".." => drop(names.pop()),
            _ => names.push(name),
        }
    }
    let modules: String =
        names.into_iter().filter_map(module).map(|name| format!("::{name}")).collect();
    format!("crate::manual{modules}{anchor}")
}

#[cfg(test)]
mod tests {
    use super::rewrite;

    #[test]
    fn links_lead_to_modules() {
        for (link, module) in [
            ("from-axum.md#both", "crate::manual::from_axum#both"),
            ("../README.md", "crate::manual"),
            ("../examples/staff/", "crate::manual::examples::staff"),
            ("../static/01.sql", "crate::manual::_static::_01_sql"),
            ("#here", "#here"),
            ("https://example.com/a.md", "https://example.com/a.md"),
        ] {
            let page = format!("[`a`]({link}), [b]({link})");
            assert_eq!(
                rewrite(&page, "docs/guide.md"),
                format!("[`a`]({module}), [b]({module})\n")
            );
        }
    }

    #[test]
    fn code_stays_and_pictures_go() {
        let code = "`calls[0](a)`\n```rust\ncalls[0](a);\n```\n";
        assert_eq!(rewrite(code, "README.md"), code);
        assert_eq!(rewrite("![staff](docs/staff.png)", "README.md"), "\n");
    }
}
