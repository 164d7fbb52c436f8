//! A pattern as an OpenAPI path, which has only `{name}`.

#[derive(Clone)]
pub(super) struct Template {
    pub(super) text: String,
    /// Equal for paths that OpenAPI counts as one.
    pub(super) outline: String,
    /// Each variable's name, and its regex.
    pub(super) variables: Vec<(String, Option<String>)>,
}

impl Template {
    pub(super) fn of(pattern: &str) -> Self {
        let mut template =
            Self { text: String::new(), outline: String::new(), variables: Vec::new() };
        let mut chars = pattern.chars().peekable();
        while let Some(c) = chars.next() {
            let (name, regex) = match c {
                '{' => {
                    let inside = until_closed(&mut chars);
                    let (name, regex) = inside
                        .split_once(':')
                        .map_or((&*inside, None), |(name, regex)| (name, Some(regex)));
                    (
                        name.trim_start_matches('*').to_owned(),
                        regex.map(|regex| format!("^(?:{regex})$")),
                    )
                }
                '*' | '?' => {
                    chars.next_if_eq(&'*');
                    (format!("wildcard{}", template.variables.len() + 1), None)
                }
                _ => {
                    template.text.push(c);
                    template.outline.push(c);
                    continue;
                }
            };
            template.text.extend(["{", &name, "}"]);
            template.outline.push_str("{}");
            template.variables.push((name, regex));
        }
        template
    }
}

fn until_closed(chars: &mut impl Iterator<Item = char>) -> String {
    let (mut depth, mut escaped) = (1, false);
    let inside = chars.take_while(|&c| {
        depth += if escaped { 0 } else { i32::from(c == '{') - i32::from(c == '}') };
        escaped = !escaped && c == '\\';
        depth > 0
    });
    inside.collect()
}
