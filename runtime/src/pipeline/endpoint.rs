//! What the steps work with.

use std::sync::Arc;

use super::{Catchers, Cors, Function, Layers, ModelMethod, sessions::Sessions};
use crate::{exchange::RouteInfo, interceptor::Chain, security::Gate};

/// Everything that serves one route. What the route does not use is empty.
pub(crate) struct Endpoint {
    pub(crate) info: Arc<RouteInfo>,
    pub(crate) sessions: Option<Arc<Sessions>>,
    pub(crate) cors: Option<Cors>,
    /// Whether it is known to have no session, no CORS policy and no `Cache-Control` to add.
    pub(crate) is_bare: bool,
    pub(crate) chain: Arc<Chain>,
    pub(crate) gate: Option<Gate>,
    pub(crate) layers: Option<Layers>,
    pub(crate) models: Vec<ModelMethod>,
    pub(crate) handler: Function,
    pub(crate) catchers: Catchers,
    /// Whether a scope or a URL rule looks at the path.
    pub(crate) reads_path: bool,
    /// Whether user's code could look into a request that succeeds.
    pub(crate) shows_request: bool,
}
