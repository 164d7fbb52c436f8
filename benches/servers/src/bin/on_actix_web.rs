use std::future::{Ready, ready};

use actix_web::{
    App, Error, FromRequest, HttpMessage, HttpRequest, HttpServer,
    dev::{Payload, Service},
    error::{ErrorBadRequest, InternalError},
    http::{StatusCode, header::AUTHORIZATION},
    web::{self, Json, Path, Query, ReqData},
};
use servers::{Employee, GREETING, Item, Paging, User};

async fn item(
    id: Path<u64>,
    Query(Paging { page, size, sort }): Query<Paging>,
    request: HttpRequest,
) -> Result<Json<Item>, Error> {
    let trace = request.headers().get("x-trace").and_then(|value| value.to_str().ok());
    let trace = trace.ok_or_else(|| ErrorBadRequest("no trace"))?.to_owned();
    Ok(Json(Item { id: *id, page, size, sort, trace }))
}

struct Reader(User);

impl FromRequest for Reader {
    type Error = Error;
    type Future = Ready<Result<Self, Error>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let header = request.headers().get(AUTHORIZATION).and_then(|value| value.to_str().ok());
        let refuse = |status| InternalError::new("", StatusCode::from_u16(status).unwrap()).into();
        ready(servers::authorize(header).map(Self).map_err(refuse))
    }
}

#[derive(Clone)]
struct Number(u64);

async fn employee(Reader(user): Reader, id: Path<u64>, number: ReqData<Number>) -> Json<Employee> {
    Json(Employee { id: *id, reader: user.sub, request: number.0 })
}

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    let app = || {
        let employees = web::resource("/employees/{id}").get(employee).wrap_fn(|request, next| {
            request.extensions_mut().insert(Number(servers::next_request_number()));
            next.call(request)
        });
        App::new()
            .route("/hello", web::get().to(|| async { GREETING }))
            .route("/items/{id}", web::get().to(item))
            .service(employees)
    };
    HttpServer::new(app).workers(1).disable_signals().bind(servers::address())?.run().await
}
