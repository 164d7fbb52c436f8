//! Handing a request to another mapping.

use axum_mvc::{Access, Flash, NoMapping, Session, Sessions, prelude::*};
use axum_mvc_tests::Client;

use super::support::{Browser, Journal, by_name, nested};

struct Actions;

#[controller]
impl Actions {
    #[get_mapping("/make/{how}")]
    async fn make(
        #[path_variable] how: &str,
        session: Session,
        exchange: &mut Exchange,
    ) -> Result<Response, Exception> {
        let token = format!("by {how}");
        Ok(match how {
            "forward" => {
                exchange.set_attribute("token", token);
                Forward::to("/use").into_response()
            }
            "flash" => {
                (Flash::new().with("token", token), LocalRedirect::to("/use")).into_response()
            }
            _ => session.insert("token", token).await?.into_response(),
        })
    }

    #[get_mapping("/use")]
    fn spend(
        #[request_attribute] token: Option<String>,
        flash: Flash,
        #[session_attribute("token")] kept: Option<String>,
    ) -> String {
        [token, flash.get("token"), kept].map(Option::unwrap_or_default).join("|")
    }

    #[request_mapping("/go")]
    fn go(#[request_param] to: String) -> ([(&'static str, &'static str); 1], Forward) {
        ([("x-first", "kept")], Forward::to(to))
    }

    #[request_mapping("/echo/{id}")]
    fn echo(
        method: Method,
        #[path_variable] id: u8,
        #[request_param] a: &str,
        #[request_param] b: &str,
    ) -> String {
        format!("{method} {id} {a} {b}")
    }

    #[post_mapping("/body")]
    fn body(#[request_body] numbers: Vec<u32>) -> Vec<u32> {
        numbers
    }

    #[get_mapping("/admin")]
    #[secured(role = "admin")]
    fn admin() {}

    #[get_mapping("/hop/{left}")]
    fn hop(#[path_variable] left: u8) -> Response {
        match left {
            0 => "arrived".into_response(),
            _ => Forward::to(format!("/hop/{}", left - 1)).into_response(),
        }
    }

    #[get_mapping("/retired")]
    #[response_status(410)]
    fn retired() -> Forward {
        Forward::to("/hop/0")
    }
}

fn app() -> App {
    App::new()
        .controller(Actions)
        .sessions(Sessions::in_memory())
        .authenticator(by_name())
        .unannotated(Access::Public)
}

#[tokio::test]
async fn value_between_actions() {
    let mut browser = Browser::new(&Client::new(app()));
    assert_eq!(browser.get("/make/forward").await.ok(), "by forward||");
    browser.get("/make/flash").await.is(303);
    assert_eq!(browser.get("/use").await.ok(), "|by flash|");
    browser.get("/make/session").await.is(200);
    for _ in 0..2 {
        assert_eq!(browser.get("/use").await.ok(), "||by session");
    }
}

#[tokio::test]
async fn a_forward_keeps_the_method_the_values_and_the_body() {
    let client = nested(app());
    let reply = client.post("/shop/go?a=query").form("to=/echo/7%3Fb=new&b=old").await;
    assert_eq!((reply.ok(), reply.header("x-first")), ("POST 7 query new", "kept"));
    assert_eq!(client.post("/shop/go?to=/body").json(serde_json::json!([1])).await.ok(), "[1]");
}

#[tokio::test]
async fn the_target_has_its_own_access_check_and_interceptors() {
    let journal = Journal::default();
    let client = Client::new(
        app()
            .interceptor(journal.probe("A"))
            .interceptor(journal.probe("B").scoped().include("/admin")),
    );
    client.get("/go?to=/admin").bearer("admin").await.is(200);
    assert_eq!(
        journal.take(),
        "pre A, post A, pre A, pre B, post B, post A, after B 200, after A 200, after A 200"
    );
    client.get("/go?to=/admin").await.is(401);
    client.get("/go?to=/admin").bearer("ann").await.is(403);
    client.get("/go?to=/nowhere").await.is(404);
    client.get("/go?to=/body").await.is(405);
    client.get("/go?to=https://elsewhere.example").await.is(500);
}

#[tokio::test]
async fn a_loop_is_cut_off() {
    let client = Client::new(app());
    assert_eq!(client.get("/hop/8").await.ok(), "arrived");
    client.get("/hop/9").await.refused(500, "Internal Server Error");
    client.get("/go?to=/go").await.refused(500, "Internal Server Error");
}

struct ErrorPage(&'static str);

#[controller_advice]
impl ErrorPage {
    #[exception_handler]
    fn lost(&self, _: &NoMapping) -> Forward {
        Forward::to(self.0)
    }

    #[exception_handler]
    fn any(&self, _: &Problem) -> Forward {
        Forward::to(self.0)
    }
}

#[tokio::test]
async fn a_status_that_goes_with_a_forward_is_kept() {
    let client = Client::new(app().advice(ErrorPage("/hop/0")));
    for (uri, status) in
        [("/retired", 410), ("/nowhere", 404), ("/admin", 401), ("/go?to=bad", 500)]
    {
        assert_eq!(client.get(uri).await.is(status).text(), "arrived");
    }
    assert_eq!(client.get("/admin").await.header("www-authenticate"), "Bearer");
}

#[tokio::test]
async fn an_error_page_that_is_missing_ends_in_a_500() {
    Client::new(app().advice(ErrorPage("/missing"))).get("/nowhere").await.refused(500, "");
}

struct Maintenance;

impl Interceptor for Maintenance {
    async fn pre_handle(&self, _: &mut Exchange) -> Result<Flow, Exception> {
        Ok(Flow::Respond(Forward::to("/hop/0").into_response()))
    }
}

#[tokio::test]
async fn an_interceptor_can_forward() {
    let client = Client::new(app().interceptor(Maintenance.scoped().early().exclude("/hop/*")));
    for uri in ["/admin", "/nowhere"] {
        assert_eq!(client.get(uri).await.ok(), "arrived");
    }
}
