use axum_mvc::{
    Access, AccessLog, Metrics, RateLimit, RequestIds, SecurityHeaders, Sessions, prelude::*,
    tower_http::cors::CorsLayer,
};
use servers::{Employee, GREETING, Item, PERMISSION, is_set};

struct Numbering;

impl Interceptor for Numbering {
    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        exchange.set_attribute("request", servers::next_request_number());
        Ok(Flow::Continue)
    }
}

struct Workloads;

#[controller]
impl Workloads {
    #[get_mapping("/hello")]
    #[permit_all(anonymous)]
    async fn hello(&self) -> &'static str {
        GREETING
    }

    #[get_mapping("/items/{id}")]
    #[permit_all(anonymous)]
    async fn item(
        &self,
        #[path_variable] id: u64,
        #[request_param] page: u32,
        #[request_param] size: u32,
        #[request_param] sort: String,
        #[request_header("x-trace")] trace: String,
    ) -> Item {
        Item { id, page, size, sort, trace }
    }

    #[get_mapping("/employees/{id}")]
    #[secured(PERMISSION)]
    #[intercept(Numbering)]
    async fn employee(
        &self,
        #[path_variable] id: u64,
        #[auth_user] user: &Claims,
        #[request_attribute] request: u64,
    ) -> Employee {
        Employee { id, reader: user.subject().to_owned(), request }
    }
}

fn for_production(app: App) -> App {
    app.interceptor(RequestIds::new())
        .interceptor(AccessLog::new())
        .interceptor(SecurityHeaders::new())
        .interceptor(Metrics::new())
        .prometheus(Access::Public)
}

/// The driver names each client in `X-Forwarded-For`.
fn limited(app: App) -> App {
    app.trusted_proxies(axum_mvc::ForwardedHeader::XForwardedFor, ["127.0.0.1"])
        .interceptor(RateLimit::per_hour(3))
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> anyhow::Result<()> {
    let jwt = Jwt::hs256(servers::secret())?;
    let jwt = if is_set("COLD") { jwt.cache(0) } else { jwt };
    if is_set("LOG") {
        servers::start_logging();
    }
    type Addition = (&'static str, fn(App) -> App);
    let additions: [Addition; 4] = [
        ("PRODUCTION", for_production),
        ("SESSIONS", |app| app.sessions(Sessions::in_memory())),
        ("CORS", |app| app.cross_origin(CorsLayer::permissive())),
        ("LIMITED", limited),
    ];
    let app = App::new().controller(Workloads).authenticator(jwt);
    let app = additions.iter().filter(|(name, _)| is_set(name)).fold(app, |app, (_, add)| add(app));
    let listener = tokio::net::TcpListener::bind(servers::address()).await?;
    match is_set("AXUM_SERVE") {
        true => Ok(axum::serve(listener, app.build()?).await?),
        false => Ok(app.serve(listener).await?),
    }
}
