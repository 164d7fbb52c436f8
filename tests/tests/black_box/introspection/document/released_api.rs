//! The application whose document 0.1.0 wrote into `fixtures/v1/openapi.json`. Leave it as it is.

use axum_mvc::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize, JsonSchema)]
struct Line {
    #[serde(default)]
    count: u8,
}

/// It is read otherwise than it is written only through its lines.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
struct Order {
    lines: Vec<Line>,
    address: Address2,
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
struct Address2 {
    street: String,
}

#[derive(Default, Serialize, JsonSchema)]
struct Address {
    city: String,
}

#[derive(Default, Serialize, JsonSchema)]
struct Page<T> {
    items: Vec<T>,
}

#[derive(Default, Serialize, JsonSchema)]
#[schemars(rename = "{T}Envelope")]
struct Envelope<T> {
    inner: T,
}

#[derive(Serialize, Deserialize, JsonSchema)]
struct Tree {
    children: Vec<Tree>,
}

struct Orders;

#[controller("/orders")]
impl Orders {
    #[get_mapping("", "/all")]
    fn list() -> Page<Order> {
        Page::default()
    }

    #[request_mapping("/{id}", method = [PUT, POST])]
    fn save(#[request_body] order: Order) -> Order {
        order
    }

    #[delete_mapping("/{id}", params = "hard")]
    fn purge() {}

    #[delete_mapping("/{id}")]
    fn archive() {}

    #[get_mapping("/{id}/address")]
    fn address() -> Envelope<Address> {
        Envelope::default()
    }
}

#[request_mapping("/trees")]
fn trees(#[request_body] tree: Tree) -> Tree {
    tree
}

pub fn app() -> App {
    App::new().controller(Orders).routes(routes![trees])
}
