//! Translating faults by their code, and the library's problems by their status.

use fluent_bundle::FluentArgs;

use super::{
    catalog::{DEFAULT, argument, primary},
    locale::Chosen,
};
use crate::error::{Fault, Translate};

const BUILT_IN: [&str; 7] = ["required", "type", "length", "range", "pattern", "email", "invalid"];

impl Chosen {
    /// The first of these texts that a language has, and that needs only these arguments. The
    /// library's own English comes before another default language, for a reader of English.
    fn first(
        &self,
        keys: &[&str],
        arguments: &FluentArgs<'_>,
        uses_default: bool,
    ) -> Option<String> {
        self.count_as_used();
        let is_english = |language| primary(self.catalog.tag(language)) == "en";
        let falls_back = is_english(DEFAULT) || !is_english(self.language);
        let languages = self.catalog.family(self.language).chain(falls_back.then_some(DEFAULT));
        let mut languages = languages.filter(|language| uses_default || *language != DEFAULT);
        languages.find_map(|language| {
            let mut texts =
                keys.iter().filter_map(|key| self.catalog.text(language, key, arguments));
            texts.find_map(|(text, is_whole)| is_whole.then_some(text))
        })
    }
}

impl Translate for Chosen {
    fn fault(&self, fault: &mut Fault) {
        let arguments =
            fault.arguments.iter().map(|(name, text)| (&**name, argument(text.clone())));
        let mut arguments: FluentArgs<'_> = arguments.collect();
        arguments.set("field", &*fault.name);
        let general = format!("fault-{}", fault.code);
        let special = format!("{general}.{}", fault.case);
        // A rule's own words say more than the default language's for all rules with that code.
        let uses_default = !(fault.has_own_message && BUILT_IN.contains(&&*fault.code));
        let text = self.first(&[&special, &general], &arguments, uses_default);
        drop(arguments);
        fault.message = text.unwrap_or_else(|| std::mem::take(&mut fault.message));
    }

    fn text(&self, key: &str) -> Option<String> {
        self.first(&[key], &FluentArgs::new(), true)
    }
}
