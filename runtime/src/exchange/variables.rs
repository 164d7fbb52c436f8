use std::sync::Arc;

use smallvec::SmallVec;

/// The values of the path and host variables, in one allocation.
#[derive(Clone, Default)]
pub(crate) struct Variables {
    text: String,
    ends: SmallVec<[u32; 4]>,
    /// The names, where no mapping gives them: on a plain axum router.
    names: Option<Arc<[String]>>,
}

impl Variables {
    pub(crate) fn named<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let mut variables = Self::default();
        let names = pairs.map(|(name, value)| {
            variables.push([value]);
            name.to_owned()
        });
        let names = Some(names.collect());
        Self { names, ..variables }
    }

    /// Adds the next value, made of these pieces.
    pub(crate) fn push<'a>(&mut self, pieces: impl IntoIterator<Item = &'a str>) {
        self.text.extend(pieces);
        // A URI is at most 64 KiB.
        self.ends.push(self.text.len() as u32);
    }

    pub(crate) fn iter<'a>(
        &'a self,
        names: &'a [String],
    ) -> impl Iterator<Item = (&'a str, &'a str)> {
        let mut start = 0;
        self.names.as_deref().unwrap_or(names).iter().zip(&self.ends).map(move |(name, &end)| {
            let value = &self.text[start..end as usize];
            start = end as usize;
            (name.as_str(), value)
        })
    }
}
