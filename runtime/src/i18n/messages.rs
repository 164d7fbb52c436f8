use std::{fmt, fs, io, path::Path};

use encoding_rs::{Encoding, UTF_8};

use super::Catalog;

/// An application's texts in each of its languages, written in [Fluent](https://projectfluent.org).
///
/// A request's language is that of its `lang` query parameter, which is then kept in a cookie; or
/// else the best for its `Accept-Language`; or else the default. A text that the language lacks
/// comes from the default one.
///
/// `fault-<code>` translates the faults with that code, and `problem-<status>` the library's own
/// problems. `build` reports a file that cannot be read or parsed, and a `t("key")` in a template
/// that the default language lacks.
///
/// ```
/// use axum_mvc::{App, Messages};
///
/// let messages = Messages::new("en")
///     .add("en", "greeting = Hello, { $name }")
///     .add("de", "greeting = Hallo, { $name }\nfault-required = fehlt");
/// App::new().messages(messages).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Messages {
    default: String,
    texts: Vec<Text>,
    mistakes: Vec<String>,
}

#[derive(Clone)]
struct Text {
    language: String,
    /// What a mistake calls it.
    origin: String,
    source: String,
}

impl Messages {
    /// No texts yet, and this default language, such as `en` or `pt-BR`.
    pub fn new(default: impl Into<String>) -> Self {
        Self { default: default.into(), texts: Vec::new(), mistakes: Vec::new() }
    }

    /// Adds the content of a `.ftl` file to a language. With `include_str!`, it is part of the binary.
    pub fn add(mut self, language: impl Into<String>, source: impl Into<String>) -> Self {
        let language = language.into();
        let origin = format!("the messages for `{language}`");
        self.texts.push(Text { language, origin, source: source.into() });
        self
    }

    /// Adds a folder's files, now: `de.ftl`, or any number as `de/….ftl`. They are UTF-8, or UTF-16
    /// with a byte order mark.
    pub fn folder(mut self, folder: impl AsRef<Path>) -> Self {
        let (folder, before) = (folder.as_ref(), self.texts.len());
        let why = match self.read_all(folder, None) {
            Err(error) => error.to_string(),
            Ok(()) if self.texts.len() == before => "it has no .ftl file".to_owned(),
            Ok(()) => return self,
        };
        self.mistakes.push(format!("the messages in {} cannot be read: {why}", folder.display()));
        self
    }

    fn read_all(&mut self, folder: &Path, language: Option<&str>) -> io::Result<()> {
        let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
        let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
        paths.sort();
        for path in paths {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let language = language.unwrap_or(&stem);
            if stem.starts_with('.') {
                continue;
            } else if path.is_dir() {
                self.read_all(&path, Some(language))?;
            } else if path
                .extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case("ftl"))
            {
                let origin = path.display().to_string();
                let source = fs::read(&path).and_then(|bytes| decode(&bytes));
                let source =
                    source.map_err(|error| io::Error::other(format!("{origin}: {error}")))?;
                self.texts.push(Text { language: language.to_owned(), origin, source });
            }
        }
        Ok(())
    }

    /// All that parses, and the mistakes.
    pub(crate) fn into_catalog(self) -> (Catalog, Vec<String>) {
        let (mut catalog, mut mistakes) = (Catalog::default(), self.mistakes);
        mistakes.extend(catalog.add(&self.default, "", "the default language"));
        for Text { language, origin, source } in &self.texts {
            mistakes.extend(catalog.add(language, source, origin));
        }
        (catalog, mistakes)
    }
}

fn decode(bytes: &[u8]) -> io::Result<String> {
    let (charset, mark) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    let text = charset.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    let text = text.filter(|text| !text.contains('\0'));
    text.map(Into::into).ok_or_else(|| io::Error::other("it is not UTF-8; save it as that"))
}

impl fmt::Debug for Messages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let languages: Vec<_> = self.texts.iter().map(|text| &text.language).collect();
        f.debug_struct("Messages")
            .field("default", &self.default)
            .field("languages", &languages)
            .finish()
    }
}
