use axum_mvc::prelude::*;
use servers::{Employee, GREETING, Item, PERMISSION};

#[get_mapping("/hello")]
#[permit_all(anonymous)]
async fn hello() -> &'static str {
    GREETING
}

#[get_mapping("/items/{id}")]
#[permit_all(anonymous)]
async fn item(
    #[path_variable] id: u64,
    #[request_param] page: u32,
    #[request_param] size: u32,
    #[request_param] sort: String,
    #[request_header("x-trace")] trace: String,
) -> Item {
    Item { id, page, size, sort, trace }
}

struct Numbering;

impl Interceptor for Numbering {
    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        exchange.set_attribute("request", servers::next_request_number());
        Ok(Flow::Continue)
    }
}

#[get_mapping("/employees/{id}")]
#[secured(PERMISSION)]
#[intercept(Numbering)]
async fn employee(
    #[path_variable] id: u64,
    #[auth_user] user: &Claims,
    #[request_attribute] request: u64,
) -> Employee {
    Employee { id, reader: user.subject().to_owned(), request }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> anyhow::Result<()> {
    let jwt = Jwt::hs256(servers::secret())?;
    let jwt = if std::env::var_os("COLD").is_some() { jwt.cache(0) } else { jwt };
    let app = App::new().routes(routes![hello, item, employee]).authenticator(jwt);
    let listener = tokio::net::TcpListener::bind(servers::address()).await?;
    // Served as the hand-written router is, unless `App::serve` itself is being measured.
    match std::env::var_os("APP_SERVE") {
        Some(_) => Ok(app.serve(listener).await?),
        None => Ok(axum::serve(listener, app.build()?).await?),
    }
}
