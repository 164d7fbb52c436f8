use axum::{Router, body::Body, http::Request};
use axum_mvc::{
    Flash, Identity, Login, SessionAuth, Sessions, Source, View, Views, link_to, prelude::*,
    testing::Client,
};
use serde_json::json;
use tower::ServiceExt;

use super::failure;

#[derive(serde::Deserialize, garde::Validate)]
struct Profile {
    #[garde(email)]
    email: String,
    #[garde(range(min = 18))]
    age: u8,
}

struct Pages;

#[controller]
#[secured]
impl Pages {
    #[model_attribute]
    fn site() -> &'static str {
        "Example"
    }

    #[post_mapping("/login")]
    #[permit_all]
    async fn log_in(
        login: Login,
        #[request_param] name: String,
    ) -> Result<LocalRedirect, Exception> {
        login.sign_in(&Identity::new(name)).await?;
        Ok(login.back_or(&link_to!(Self::show())))
    }

    #[get_mapping("/profile")]
    fn show(#[auth_user] caller: &Identity) -> View {
        View::new("profile.html").with("name", caller.name())
    }

    #[post_mapping("/profile")]
    fn save(
        #[request_param(flatten)]
        #[valid]
        profile: Result<Profile, BindErrors>,
    ) -> Response {
        let errors = match profile {
            Ok(Profile { age: 99, .. }) => BindErrors::new(Source::Form, "age", "is taken"),
            Ok(Profile { email, .. }) => {
                let flash = Flash::new().with("notice", format!("Saved {email}."));
                return (flash, LocalRedirect::to(link_to!(Self::show()))).into_response();
            }
            Err(errors) => errors,
        };
        (StatusCode::BAD_REQUEST, View::new("profile").with("form", errors)).into_response()
    }

    #[post_mapping("/quiet")]
    #[permit_all]
    fn quiet(#[request_param] _n: Result<u8, BindErrors>) {}

    #[post_mapping("/fail")]
    #[permit_all]
    fn fail(#[request_param] n: u8) -> anyhow::Result<()> {
        assert!(n > 0, "n is zero");
        Err(anyhow::anyhow!("the disk is full").context("cannot save"))
    }

    #[exception_handler]
    fn any(problem: &Problem) -> View {
        View::new("error").with("status", problem.status().as_u16())
    }
}

fn app() -> App {
    let views =
        Views::new().template("profile.html", "{{ notice }}").template("error.html", "Sorry");
    let app = App::new().controller(Pages).views(views).sessions(Sessions::in_memory());
    app.authenticator(SessionAuth::<Identity>::new())
}

async fn logged_in() -> Client {
    let client = Client::new(app()).unwrap();
    client.post("/login").form([("name", "alder")]).await.assert_redirect("/profile");
    client
}

#[tokio::test]
async fn a_reply_gives_the_view_and_its_model() {
    let reply = logged_in().await.get("/profile").await;
    assert_eq!(reply.assert_view("profile").assert_faults([]).view(), Some("profile.html"));
    assert_eq!(
        (&reply.model()["name"], &reply.model()["site"]),
        (&json!("alder"), &json!("Example"))
    );
    assert_eq!((reply.flash(), reply.cause()), (&json!({}), None));
}

#[tokio::test]
async fn a_reply_gives_the_faults_wherever_they_went() {
    let client = logged_in().await;
    let save = |email, age| client.post("/profile").form([("email", email), ("age", age)]);
    let handed = save("alder", "17").await;
    handed.assert_status(400).assert_view("profile").assert_faults(["age", "email"]);
    assert_eq!(handed.faults().len(), 2);
    let made_by_the_handler = save("a@example.com", "99").await;
    assert_eq!(made_by_the_handler.assert_faults(["age"]).faults()[0].message, "is taken");
    client.post("/quiet?n=many").await.assert_status(200).assert_faults(["n"]);
    client.post("/fail?n=many").await.assert_view("error").assert_faults(["n"]);
    save("a@example.com", "20").await.assert_faults([]);
}

#[tokio::test]
async fn a_reply_gives_the_flash() {
    let client = logged_in().await;
    let save = || client.post("/profile").form([("email", "a@example.com"), ("age", "20")]);
    let notice = "Saved a@example.com.";
    assert_eq!(save().await.assert_status(303).flash(), &json!({ "notice": notice }));
    assert_eq!(client.get("/profile").await.model()["notice"], notice);
    assert_eq!(save().follow_redirects().await.assert_contains(notice).flash()["notice"], notice);
    assert_eq!(client.get("/profile").await.text(), "");
}

#[tokio::test]
async fn a_reply_gives_the_cause_of_a_5xx_and_a_served_response_does_not() {
    let router = Router::new().nest("/app", app().build().unwrap());
    let client = Client::from(router.clone());
    let (failed, panicked) =
        tokio::join!(client.post("/app/fail?n=1"), client.post("/app/fail?n=0"));
    assert_eq!(failed.assert_view("error").cause(), Some("cannot save: the disk is full"));
    assert!(panicked.assert_status(500).cause().unwrap().contains("n is zero"));
    let served = router.oneshot(Request::post("/app/fail?n=1").body(Body::empty()).unwrap()).await;
    assert!(served.unwrap().extensions().is_empty());
}

#[tokio::test]
async fn the_cause_is_what_was_logged() {
    struct Orders;

    #[controller]
    impl Orders {
        #[get_mapping("/{n}")]
        fn show(#[path_variable] n: String) -> Result<(), Exception> {
            n.parse::<u8>()?;
            Err(Problem::new(StatusCode::CONFLICT).detail("the order is locked").into())
        }

        #[exception_handler]
        fn no_number(_: &std::num::ParseIntError) -> StatusCode {
            StatusCode::NOT_FOUND
        }

        #[exception_handler]
        fn any(_: &Problem) -> Result<(), Exception> {
            Err("the error page is missing".into())
        }
    }

    let client = Client::new(App::new().controller(Orders)).unwrap();
    assert_eq!(client.get("/x").await.assert_status(404).cause(), None);
    let expected = "an exception handler failed: the error page is missing";
    assert_eq!(client.get("/1").await.assert_status(409).cause(), Some(expected));
}

#[tokio::test]
async fn a_plain_axum_route_gives_its_faults_and_its_cause() {
    #[derive(Extract)]
    struct Paging {
        #[request_param]
        page: u8,
    }

    let list = async |paging: Paging| Exception::from(format!("page {} is torn", paging.page));
    let client = Client::from(Router::new().route("/", axum::routing::get(list)));
    client.get("/?page=many").await.assert_status(400).assert_faults(["page"]);
    assert_eq!(client.get("/?page=2").await.assert_status(500).cause(), Some("page 2 is torn"));
}

#[tokio::test]
async fn a_failed_assertion_prints_the_request_the_body_and_the_cause() {
    let reply = Client::new(app()).unwrap().post("/fail").form([("n", 1)]).await;
    let message = failure(|| reply.assert_status(201));
    for words in
        ["expected the status 201", "POST /fail", "| n=1", "500", "| Sorry", "disk is full"]
    {
        assert!(message.contains(words), "no {words:?} in {message}");
    }
    assert!(failure(|| reply.assert_view("profile")).contains("view: error"));
    assert!(failure(|| reply.assert_faults(["n"])).starts_with(r#"expected faults in {"n"}"#));
    assert!(failure(|| reply.assert_redirect("/")).starts_with("expected a redirect to /"));
    assert!(failure(|| reply.assert_contains("Saved")).starts_with(r#"expected "Saved" in"#));
    assert!(failure(|| reply.assert_header("a", "b")).starts_with("expected the header `a: b`"));
    assert!(failure(|| reply.json::<u8>()).contains("| Sorry"));
}
