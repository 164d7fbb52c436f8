//! The OpenAPI document.

use axum_mvc_tests::assert_keeps_names;

use super::*;

async fn document() -> Value {
    let home = Home::new();
    home.start().client.get("/openapi.json").await.is(200).json()
}

#[tokio::test]
async fn the_released_ids_and_schemas_stay() {
    let released: Value =
        serde_json::from_str(include_str!("../fixtures/v1/openapi.json")).unwrap();
    let current = document().await;
    assert_keeps_names(&released, &current);
    for name in released["components"]["schemas"].as_object().unwrap().keys() {
        // Nothing referred to `Window`, whose fields are parameters.
        assert_eq!(current["components"]["schemas"][name].is_object(), name != "Window", "{name}");
    }
}

#[tokio::test]
async fn a_photo_is_an_image() {
    let document = document().await;
    let content =
        &document["paths"]["/api/employees/{id}/photo"]["get"]["responses"]["200"]["content"];
    let media: Vec<_> = content.as_object().unwrap().keys().collect();
    assert_eq!(media, ["application/octet-stream", "image/jpeg", "image/png", "image/webp"]);
}

#[tokio::test]
async fn each_run_serves_the_same_bytes() {
    let home = Home::new();
    let first = home.start().client.get("/openapi.json").await.body;
    assert_eq!(home.start().client.get("/openapi.json").await.body, first);
}
