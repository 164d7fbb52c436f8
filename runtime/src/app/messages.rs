//! Giving an application its messages. Without their feature, this does nothing.

use crate::app::{App, Mistakes};

#[cfg(feature = "i18n")]
impl App {
    /// Sets the texts of each language, and has each request choose one.
    #[track_caller]
    pub fn messages(mut self, messages: crate::Messages) -> Self {
        use std::sync::Arc;

        use crate::{i18n::Language, interceptor::IntoScoped};

        let (place, (catalog, mistakes)) = (crate::app::Place::here(), messages.into_catalog());
        mistakes.into_iter().for_each(|mistake| self.mistakes.add(place, mistake));
        let catalog = Arc::new(catalog);
        if self.settings.parts.insert(catalog.clone()).is_some() {
            self.mistakes
                .add(place, "App::messages is called twice; add all texts to one `Messages`");
        }
        // The first, so that the errors of all others are translated.
        self.interceptors.insert(0, Arc::new(Language(catalog).into_scoped().0));
        self
    }
}

impl App {
    #[cfg(all(feature = "i18n", feature = "views"))]
    pub(crate) fn check_message_keys(&self, mistakes: &mut Mistakes) {
        let catalog = self.settings.parts.get::<std::sync::Arc<crate::i18n::Catalog>>();
        if let Some(((views, place), catalog)) = self.views.as_ref().zip(catalog) {
            let unknown = crate::i18n::unknown_keys(views, catalog);
            unknown.into_iter().for_each(|mistake| mistakes.add(*place, mistake));
        }
    }

    #[cfg(not(all(feature = "i18n", feature = "views")))]
    pub(crate) fn check_message_keys(&self, _: &mut Mistakes) {}
}
