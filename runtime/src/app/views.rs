//! Giving an application its templates.

use super::{App, Mistakes};
use crate::exchange::Settings;

impl App {
    /// Sets the templates.
    #[cfg(feature = "views")]
    #[track_caller]
    pub fn views(self, views: crate::Views) -> Self {
        Self { views: Some((views, super::Place::here())), ..self }
    }

    pub(super) fn install_views(&self, settings: &mut Settings, mistakes: &mut Mistakes) {
        self.check_message_keys(mistakes);
        if let Some((views, place)) = &self.views {
            views.mistakes().into_iter().for_each(|mistake| mistakes.add(*place, mistake));
            let views = views.clone();
            #[cfg(feature = "views")]
            let views = self.with_url_for(views, *place, mistakes);
            settings.parts.insert(views);
        }
    }
}
