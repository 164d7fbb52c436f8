use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering},
};

use arc_swap::ArcSwap;

use super::JwtKey;

/// The keys in force. A cached token counts only in the generation that verified it.
#[derive(Default)]
pub(super) struct Ring {
    keys: ArcSwap<Vec<JwtKey>>,
    generation: AtomicU64,
}

impl Ring {
    /// The keys change first, so a generation never vouches for keys older than itself.
    pub(super) fn replace(&self, keys: Vec<JwtKey>) {
        self.keys.store(Arc::new(keys));
        self.generation.fetch_add(1, Ordering::SeqCst);
    }

    /// To be read before the keys.
    pub(super) fn generation(&self) -> u64 {
        self.generation.load(Ordering::SeqCst)
    }

    pub(super) fn keys(&self) -> Arc<Vec<JwtKey>> {
        self.keys.load_full()
    }
}
