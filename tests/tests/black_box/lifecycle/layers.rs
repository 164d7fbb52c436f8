//! `#[layer]`.

use std::{sync::Arc, time::Duration};

use axum::{
    extract::Request,
    http::{HeaderName, HeaderValue},
    middleware::{Next, from_fn, from_fn_with_state},
};
use axum_mvc::{Flash, Identity, Sessions, View, Views, prelude::*};
use axum_mvc_tests::Client;
use futures_util::FutureExt;
use tokio::sync::Notify;
use tower::{
    limit::ConcurrencyLimitLayer,
    timeout::{TimeoutLayer, error::Elapsed},
};
use tower_http::{limit::RequestBodyLimitLayer, set_header::SetResponseHeaderLayer};

use super::support::{Browser, Journal, by_name, nested, soon};

async fn noting(
    State((journal, name)): State<(Journal, &'static str)>,
    mut request: Request,
    next: Next,
) -> Response {
    journal.note(format!("in {name}"));
    request.set_attribute("layer", name);
    let response = next.run(request).await;
    journal.note(format!("out {name} {}", response.status().as_u16()));
    response
}

async fn crashing(_: Request, _: Next) -> Response {
    panic!("in a layer")
}

struct Onion(Journal);

#[controller]
#[secured]
#[layer(from_fn_with_state((self.0.clone(), "controller"), noting))]
impl Onion {
    #[get_mapping("/onion/{id}")]
    #[layer(from_fn_with_state((self.0.clone(), "first"), noting))]
    #[layer(from_fn_with_state((self.0.clone(), "second"), noting))]
    fn peel(
        #[path_variable] id: u8,
        #[request_attribute] layer: &&'static str,
        #[auth_user] user: &Identity,
    ) -> String {
        format!("{id} {layer} {}", user.name())
    }

    #[get_mapping("/slow")]
    #[layer(SetResponseHeaderLayer::overriding(
        HeaderName::from_static("x-outer"),
        HeaderValue::from_static("kept")
    ))]
    #[layer(TimeoutLayer::new(Duration::from_millis(1)))]
    async fn slow() {
        std::future::pending::<()>().await;
    }

    #[get_mapping("/crash")]
    #[layer(from_fn(crashing))]
    fn crash() {}

    #[post_mapping("/small")]
    #[layer(RequestBodyLimitLayer::new(4))]
    fn small(#[request_body] text: String) -> String {
        text
    }

    #[exception_handler]
    #[response_status(504)]
    fn late(_: &Elapsed, #[auth_user] user: &Identity) -> String {
        format!("too late, {}", user.name())
    }
}

fn onion() -> (Client, Journal) {
    let journal = Journal::default();
    let app = App::new().controller(Onion(journal.clone())).authenticator(by_name());
    (
        Client::new(
            app.interceptor(journal.probe("early").scoped().early())
                .interceptor(journal.probe("A")),
        ),
        journal,
    )
}

#[tokio::test]
async fn layers_stand_between_the_access_check_and_the_interceptors() {
    let (client, journal) = onion();
    assert_eq!(client.get("/onion/3").bearer("ann").await.ok(), "3 second ann");
    assert_eq!(
        journal.take(),
        "pre early, in controller, in first, in second, pre A, post A, post early, after A 200, \
         out second 200, out first 200, out controller 200, after early 200"
    );
    client.get("/onion/3").await.is(401);
    assert_eq!(journal.take(), "pre early, after early 401!");
    client.get("/onion/x").bearer("ann").await.refused(400, "id");
    assert!(journal.take().ends_with("out controller 400, after early 400!"));
}

#[tokio::test]
async fn a_layers_error_or_panic_goes_to_the_exception_handlers() {
    let (client, _) = onion();
    let reply = client.get("/slow").bearer("ann").await;
    assert_eq!((reply.is(504).text(), reply.header("x-outer")), ("too late, ann", "kept"));
    client.get("/crash").bearer("ann").await.refused(500, "Internal Server Error");
}

#[tokio::test]
async fn a_layer_may_change_the_type_of_the_body() {
    let (client, _) = onion();
    assert_eq!(client.post("/small").bearer("ann").body("four").await.ok(), "four");
    client.post("/small").bearer("ann").body("five!").await.is(413);
}

struct Narrow(Arc<Notify>);

#[controller]
#[layer(ConcurrencyLimitLayer::new(1))]
impl Narrow {
    #[get_mapping("/hold")]
    async fn hold(&self) {
        self.0.notified().await;
    }

    #[post_mapping("/page")]
    fn save() -> (Flash, LocalRedirect) {
        (Flash::new().with("message", "saved"), LocalRedirect::to("/page"))
    }

    #[get_mapping("/page")]
    fn page() -> View {
        View::new("page")
    }
}

fn narrow(release: Arc<Notify>) -> App {
    App::new()
        .controller(Narrow(release))
        .sessions(Sessions::in_memory())
        .views(Views::new().template("page", "[{{ message }}]"))
}

#[tokio::test]
async fn a_controllers_layer_is_one_for_all_its_handlers() {
    let release = Arc::new(Notify::new());
    let client = Client::new(narrow(release.clone()));
    let (mut held, mut waiting) =
        (client.get("/hold").into_future(), client.get("/page").into_future());
    assert!((&mut held).now_or_never().is_none());
    assert!((&mut waiting).now_or_never().is_none());
    release.notify_one();
    soon(held).await.is(200);
    soon(waiting).await.is(200);
}

#[tokio::test]
async fn sessions_redirects_and_views_work_inside_a_layer() {
    let mut browser = Browser::new(&nested(narrow(Arc::default())));
    assert_eq!(browser.post("/shop/page").await.is(303).header("location"), "/shop/page");
    assert_eq!(browser.get("/shop/page").await.ok(), "[saved]");
    assert_eq!(browser.get("/shop/page").await.ok(), "[]");
}
