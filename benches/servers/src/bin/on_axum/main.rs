mod production;

use axum::{
    Extension, Json, Router,
    extract::{FromRequestParts, Path, Query, Request},
    http::{HeaderMap, StatusCode, header::AUTHORIZATION, request::Parts},
    middleware::{Next, from_fn},
    response::Response,
    routing::get,
};
use servers::{Employee, GREETING, Item, Paging, User};

async fn item(
    Path(id): Path<u64>,
    Query(Paging { page, size, sort }): Query<Paging>,
    headers: HeaderMap,
) -> Result<Json<Item>, StatusCode> {
    let trace = headers
        .get("x-trace")
        .and_then(|value| value.to_str().ok())
        .ok_or(StatusCode::BAD_REQUEST)?;
    Ok(Json(Item { id, page, size, sort, trace: trace.to_owned() }))
}

struct Reader(User);

impl<S: Sync> FromRequestParts<S> for Reader {
    type Rejection = StatusCode;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, StatusCode> {
        let header = parts.headers.get(AUTHORIZATION).and_then(|value| value.to_str().ok());
        servers::authorize(header).map(Self).map_err(|status| StatusCode::from_u16(status).unwrap())
    }
}

#[derive(Clone)]
struct Number(u64);

async fn number(mut request: Request, next: Next) -> Response {
    request.extensions_mut().insert(Number(servers::next_request_number()));
    next.run(request).await
}

async fn employee(
    Reader(user): Reader,
    Path(id): Path<u64>,
    Extension(Number(request)): Extension<Number>,
) -> Json<Employee> {
    Json(Employee { id, reader: user.sub, request })
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> anyhow::Result<()> {
    let router = Router::new()
        .route("/hello", get(|| async { GREETING }))
        .route("/items/{id}", get(item))
        .route("/employees/{id}", get(employee).route_layer(from_fn(number)));
    if servers::is_set("LOG") {
        servers::start_logging();
    }
    let router = if servers::is_set("PRODUCTION") { production::wrap(router)? } else { router };
    Ok(axum::serve(tokio::net::TcpListener::bind(servers::address()).await?, router).await?)
}
