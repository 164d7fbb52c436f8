//! Giving an application its templates.

use super::{App, Mistakes, Place};
use crate::{exchange::Settings, pipeline::views::Views};

impl App {
    /// Sets the templates.
    #[cfg(feature = "views")]
    #[track_caller]
    pub fn views(self, views: crate::Views) -> Self {
        Self { views: Some((views, Place::here())), ..self }
    }

    pub(super) fn install_views(&self, settings: &mut Settings, mistakes: &mut Mistakes) {
        self.check_message_keys(mistakes);
        if let Some((views, place)) = &self.views {
            views.mistakes().into_iter().for_each(|mistake| mistakes.add(*place, mistake));
            self.insert_views(settings, views, *place, mistakes);
        }
    }

    #[cfg(feature = "views")]
    fn insert_views(&self, to: &mut Settings, views: &Views, at: Place, mistakes: &mut Mistakes) {
        to.parts.insert(self.with_url_for(views.clone(), at, mistakes));
    }

    #[cfg(not(feature = "views"))]
    fn insert_views(&self, _: &mut Settings, _: &Views, _: Place, _: &mut Mistakes) {}
}
