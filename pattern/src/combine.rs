use crate::{Pattern, SyntaxError, fail};

/// Joins a controller's path and a handler's.
pub fn combine(prefix: &str, path: &str) -> Result<Pattern, SyntaxError> {
    if prefix.is_empty() || path.is_empty() {
        return Pattern::parse(if path.is_empty() { prefix } else { path });
    }
    let (outer, inner) = (Pattern::parse(prefix)?, Pattern::parse(path)?);
    let (prefix, path) = (outer.as_str(), inner.as_str());
    if outer.variables().is_empty() {
        let written: Vec<&str> = path[1..].split('/').collect();
        if prefix != path && outer.matches(&written) {
            return Ok(inner);
        }
        if let Some((folder, extension)) = prefix.rsplit_once("/*.")
            && !extension.contains('/')
        {
            return Pattern::parse(&format!("{folder}{}", with_extension(path, extension)?));
        }
    }
    let stem = ["/**", "/*", "/"].iter().find_map(|end| prefix.strip_suffix(end));
    Pattern::parse(&format!("{}{path}", stem.unwrap_or(prefix)))
}

/// The last segment of a prefix such as `/files/*.csv` contributes its extension alone.
fn with_extension(path: &str, extension: &str) -> Result<String, SyntaxError> {
    match extension_dot(path).map(|dot| (&path[..dot], &path[dot + 1..])) {
        None => Ok(format!("{path}.{extension}")),
        Some((stem, "*")) => Ok(format!("{stem}.{extension}")),
        Some((_, own)) if extension == "*" || own == extension => Ok(path.to_owned()),
        Some((_, own)) => fail(format!(
            "the controller's path asks for `.{extension}` and this one for `.{own}`; keep one"
        )),
    }
}

/// The first dot of the last segment that is not in a variable's regex.
fn extension_dot(path: &str) -> Option<usize> {
    let (mut depth, mut dot) = (0_usize, None);
    let mut chars = path.char_indices();
    while let Some((at, c)) = chars.next() {
        match (c, depth) {
            ('\\', 1..) => drop(chars.next()),
            ('{', _) => depth += 1,
            ('}', 1..) => depth -= 1,
            ('/', 0) => dot = None,
            ('.', 0) => dot = dot.or(Some(at)),
            _ => {}
        }
    }
    dot
}
