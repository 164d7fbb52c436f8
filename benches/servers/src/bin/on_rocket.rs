use rocket::{
    Config, Request, get,
    http::Status,
    log::LogLevel,
    outcome::IntoOutcome,
    request::{FromRequest, Outcome},
    routes,
    serde::json::Json,
    shield::Shield,
};
use servers::{Employee, GREETING, Item, User};

#[get("/hello")]
fn hello() -> &'static str {
    GREETING
}

struct Trace(String);

#[rocket::async_trait]
impl<'r> FromRequest<'r> for Trace {
    type Error = ();

    async fn from_request(request: &'r Request<'_>) -> Outcome<Self, ()> {
        request
            .headers()
            .get_one("x-trace")
            .map(|trace| Self(trace.to_owned()))
            .or_error((Status::BadRequest, ()))
    }
}

#[get("/items/<id>?<page>&<size>&<sort>")]
fn item(id: u64, page: u32, size: u32, sort: String, trace: Trace) -> Json<Item> {
    Json(Item { id, page, size, sort, trace: trace.0 })
}

struct Reader(User, u64);

#[rocket::async_trait]
impl<'r> FromRequest<'r> for Reader {
    type Error = ();

    async fn from_request(request: &'r Request<'_>) -> Outcome<Self, ()> {
        match servers::authorize(request.headers().get_one("authorization")) {
            Ok(user) => {
                Outcome::Success(Self(user, *request.local_cache(servers::next_request_number)))
            }
            Err(status) => Outcome::Error((Status::new(status), ())),
        }
    }
}

#[get("/employees/<id>")]
fn employee(id: u64, reader: Reader) -> Json<Employee> {
    Json(Employee { id, reader: reader.0.sub, request: reader.1 })
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> anyhow::Result<()> {
    let config =
        Config { port: servers::address().port(), log_level: LogLevel::Off, ..Config::default() };
    // An empty shield, since the others send no security headers either.
    let server =
        rocket::custom(config).attach(Shield::new()).mount("/", routes![hello, item, employee]);
    server.launch().await.map(drop).map_err(|error| anyhow::anyhow!("{error}"))
}
