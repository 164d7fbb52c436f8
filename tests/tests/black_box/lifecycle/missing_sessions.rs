//! Handlers that need sessions, in an `App` that has none.

use axum_mvc::{Flash, Session, Sessions, prelude::*};
use axum_mvc_tests::Client;

use crate::security::secrets::Log;

#[get_mapping("/typed")]
fn typed() -> Result<(Flash, LocalRedirect), Problem> {
    Ok((Flash::default().with("notice", "Saved."), LocalRedirect::to("/")))
}

#[get_mapping("/erased")]
fn erased() -> Response {
    (Flash::new().with("notice", "Saved."), LocalRedirect::to("/")).into_response()
}

#[get_mapping("/taken")]
fn taken(_session: Session) {}

#[tokio::test]
async fn each_gets_a_warning_at_build_and_its_500_names_the_remedy() {
    let (log, app) = (Log::start(), || App::new().routes(routes![typed, erased, taken]));
    Client::new(app().sessions(Sessions::in_memory()));
    assert!(!log.text().contains("App::sessions"));
    let client = Client::new(app());
    for words in
        ["`typed` returns a `Flash`", "`erased` returns a `Flash`", "`taken` takes a `Session`"]
    {
        assert!(log.text().contains(words), "{}", log.text());
    }
    for path in ["/typed", "/taken"] {
        let before = log.text().matches("App::sessions").count();
        client.get(path).await.is(500);
        assert_eq!(log.text().matches("App::sessions").count(), before + 1);
    }
}
