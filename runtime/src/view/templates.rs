use std::{fmt, fs, io, path::Path, sync::Arc};

use minijinja::{AutoEscape, Environment, Template};

use super::references;

/// The MiniJinja templates behind [`View`](crate::View).
///
/// `build` reports a template that cannot be read or parsed, one that extends or includes a missing
/// one, uses an unknown filter or gives `url_for` a name that no route has, and a `View::new("…")` in
/// a handler that names a missing one.
///
/// ```
/// use axum_mvc::{App, Views};
///
/// let views = Views::new()
///     .template("base.html", "<main>{% block main %}{% endblock %}</main>")
///     .template("home.html", r#"{% extends "base.html" %}{% block main %}Hi{% endblock %}"#)
///     .configure(|environment| environment.add_filter("shout", |text: &str| text.to_uppercase()));
/// App::new().views(views).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Views {
    pub(super) environment: Arc<Environment<'static>>,
    mistakes: Vec<String>,
    /// Whether a folder could not be read. Every view would then seem unknown, and hide that.
    lacks_folder: bool,
}

impl Views {
    /// No templates.
    pub fn new() -> Self {
        let mut environment = Environment::new();
        // A template's name does not decide whether users' text stays text.
        environment.set_auto_escape_callback(|_| AutoEscape::Html);
        // Debug information would put the model's values in the log.
        environment.set_debug(false);
        Self { environment: Arc::new(environment), mistakes: Vec::new(), lacks_folder: false }
    }

    /// Adds a template. With `include_str!`, it is part of the binary.
    pub fn template(mut self, name: impl Into<String>, source: impl Into<String>) -> Self {
        let added =
            Arc::make_mut(&mut self.environment).add_template_owned(name.into(), source.into());
        self.mistakes.extend(added.err().map(|error| format!("a template is malformed: {error}")));
        self
    }

    /// Adds every file under a folder, now, named by its path there: `employees/list.html`.
    pub fn folder(mut self, folder: impl AsRef<Path>) -> Self {
        let mut files = Vec::new();
        if let Err(error) = read_all(folder.as_ref(), "", &mut files) {
            self.lacks_folder = true;
            self.mistakes.push(format!(
                "the templates in {} cannot be read: {error}",
                folder.as_ref().display()
            ));
        }
        files.into_iter().fold(self, |views, (name, source)| views.template(name, source))
    }

    /// Changes the environment: to add filters, functions or globals.
    pub fn configure(mut self, change: impl FnOnce(&mut Environment<'static>)) -> Self {
        change(Arc::make_mut(&mut self.environment));
        self
    }

    pub(crate) fn find(&self, name: &str) -> Result<Template<'_, '_>, minijinja::Error> {
        self.environment
            .get_template(&format!("{name}.html"))
            .or_else(|_| self.environment.get_template(name))
    }

    pub(crate) fn mistakes(&self) -> Vec<String> {
        let mut mistakes = self.mistakes.clone();
        mistakes.extend(references::missing(&self.environment));
        mistakes
    }
}

fn read_all(folder: &Path, prefix: &str, files: &mut Vec<(String, String)>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        match path.file_name().unwrap_or_default().to_string_lossy() {
            name if name.starts_with('.') => {}
            name if path.is_dir() => read_all(&path, &format!("{prefix}{name}/"), files)?,
            name => {
                let name = format!("{prefix}{name}");
                let named =
                    |error: io::Error| io::Error::new(error.kind(), format!("{name}: {error}"));
                let source = fs::read_to_string(&path).map_err(named)?;
                files.push((name, source));
            }
        }
    }
    Ok(())
}

impl Default for Views {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Views {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.environment.templates().map(|(name, _)| name)).finish()
    }
}

pub(crate) fn has_template(views: Option<&Views>, name: &str) -> bool {
    views.is_some_and(|views| views.lacks_folder || views.find(name).is_ok())
}
