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
        if let Some((_, extension)) = prefix.split_once("*.") {
            return with_extension(path, extension);
        }
    }
    let stem = ["/**", "/*", "/"].iter().find_map(|end| prefix.strip_suffix(end));
    Pattern::parse(&format!("{}{path}", stem.unwrap_or(prefix)))
}

/// A prefix such as `/*.csv` contributes its extension alone.
fn with_extension(path: &str, extension: &str) -> Result<Pattern, SyntaxError> {
    match path.split_once('.') {
        None => Pattern::parse(&format!("{path}.{extension}")),
        Some((stem, "*")) => Pattern::parse(&format!("{stem}.{extension}")),
        Some((_, own)) if extension == "*" || own == extension => Pattern::parse(path),
        Some((_, own)) => fail(format!(
            "the controller's path asks for `.{extension}` and this one for `.{own}`; keep one"
        )),
    }
}
