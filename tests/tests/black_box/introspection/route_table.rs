//! `App::route_table`.

use axum_mvc::{Access, prelude::*};
use serde_json::json;

use crate::lifecycle::support::by_name;

struct Audit;

impl Interceptor for Audit {}

struct Writes<T>(T);

impl<T: Send + Sync + 'static> Interceptor for Writes<T> {}

struct Staff;

#[controller("/staff")]
#[secured("list")]
impl Staff {
    #[request_mapping("/{id}", method = [GET, PUT])]
    #[secured(role = "admin")]
    fn one() {}

    #[get_mapping(params = "q", produces = "text/csv")]
    #[ip_restricted("192.0.2.0/24")]
    fn export() {}

    #[get_mapping("/open/{name}")]
    #[permit_all]
    fn open() {}
}

const HEALTH_LINE: u32 = line!() + 3;
#[request_mapping("/health")]
#[permit_all(anonymous)]
fn health() {}

fn app() -> App {
    App::new()
        .controller(Staff)
        .routes(routes![health])
        .authenticator(by_name())
        .interceptor(Writes(Audit).scoped().method(Method::PUT))
        .interceptor(Audit.scoped().order(-1).include("/staff/**").exclude("/staff/open/**"))
}

#[test]
fn the_table_prints_in_columns() {
    let table = app()
        .fallback(axum::routing::get(|| async {}), Access::Authenticated)
        .route_table()
        .unwrap()
        .to_string();
    let source = table.find("SOURCE").unwrap();
    assert!(
        table.lines().skip(1).all(|line| line[source..].starts_with(concat!(file!(), ":"))),
        "{table}"
    );
    assert_eq!(
        table.lines().map(|line| line[..source].trim_end()).collect::<Vec<_>>(),
        [
            "METHOD  PATTERN             CONDITIONS                  ACCESS                                       INTERCEPTORS   HANDLER",
            "*       /**                                             authenticated                                               fallback",
            "*       /health                                         public (anonymous)                           Writes         health",
            "GET     /staff              param q, produces text/csv  address in 192.0.2.0/24 and permission list  Audit          Staff::export",
            "GET     /staff/open/{name}                              public                                                      Staff::open",
            "GET     /staff/{id}                                     all(permission list, role admin)             Audit          Staff::one",
            "PUT     /staff/{id}                                     all(permission list, role admin)             Audit, Writes  Staff::one",
        ]
    );
}

#[test]
fn the_table_serialises_as_a_list_of_rows() {
    let app = app();
    let table = app.route_table().unwrap();
    assert_eq!(
        serde_json::to_value(&table).unwrap()[0],
        json!({
            "method": "*", "pattern": "/health", "conditions": [], "access": "public (anonymous)",
            "interceptors": ["Writes"], "handler": "health", "file": file!(), "line": HEALTH_LINE,
        })
    );
    assert_eq!(table.rows().len(), 5);
    assert!(app.build().is_ok(), "describing an app leaves it able to build");
}

#[test]
fn an_app_that_cannot_be_built_has_no_table() {
    let error = App::new().controller(Staff).route_table().unwrap_err();
    assert!(error.to_string().contains("no authenticator"));
}
