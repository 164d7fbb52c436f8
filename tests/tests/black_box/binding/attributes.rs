//! Request attributes and `RequestContext`.

use axum::{extract::Request, middleware::map_request};
use axum_mvc::prelude::*;
use axum_mvc_tests::Client;
use tokio::task::{JoinSet, yield_now};

use super::support::faults;

struct Stamp;

impl Interceptor for Stamp {
    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        exchange.set_attribute("stamp", 2_u32);
        exchange.set_attribute(orders::ID, 7);
        exchange.set_attribute(users::ID, "ann".to_owned());
        Ok(Flow::Continue)
    }
}

mod orders {
    use axum_mvc::prelude::*;

    pub const ID: AttributeKey<u64> = attribute_key!("id");
}

mod users {
    use axum_mvc::prelude::*;

    pub const ID: AttributeKey<String> = attribute_key!("id");
}

#[tokio::test]
async fn attribute_from_anywhere() {
    struct Pages;

    #[controller]
    impl Pages {
        #[model_attribute]
        fn site(&self) -> String {
            "shop".to_owned()
        }

        #[get_mapping("/start")]
        fn start(exchange: &mut Exchange) -> Forward {
            exchange.set_attribute("origin", 4_u8);
            Forward::to("/show")
        }

        #[get_mapping("/show")]
        fn show(
            #[request_attribute] request_id: u64,
            #[request_attribute("stamp")] mark: &u32,
            #[request_attribute] site: &String,
            #[request_attribute] origin: Option<u8>,
        ) -> String {
            format!("{request_id} {mark} {site} {origin:?}")
        }

        #[get_mapping("/missing")]
        fn missing(#[request_attribute] _origin: u8) {}
    }

    async fn identify(mut request: Request) -> Request {
        request.set_attribute("request_id", 1_u64);
        request
    }

    let router = App::new().controller(Pages).interceptor(Stamp).build().unwrap();
    let client = Client(router.layer(map_request(identify)));
    assert_eq!(client.get("/start").await.ok(), "1 2 shop Some(4)");
    assert_eq!(client.get("/show?origin=9").await.ok(), "1 2 shop None");
    assert_eq!(faults(&client.get("/missing").await), ["attribute:origin"]);
}

#[tokio::test]
async fn attribute_keys_do_not_collide() {
    #[get_mapping("/")]
    fn show(
        #[request_attribute(orders::ID)] order: u64,
        #[request_attribute(users::ID)] user: String,
        #[request_attribute] id: Option<u64>,
    ) -> String {
        format!("{order} {user} {id:?}")
    }

    let client = Client::new(App::new().routes(routes![show]).interceptor(Stamp));
    assert_eq!(client.get("/").await.ok(), "7 ann None");
}

#[tokio::test]
async fn an_attribute_of_another_type_is_the_servers_fault() {
    #[get_mapping("/")]
    fn show(#[request_attribute] _stamp: Option<String>) {}

    let client = Client::new(App::new().routes(routes![show]).interceptor(Stamp));
    assert!(!client.get("/").await.is(500).text().contains("stamp"));
}

fn subject() -> Option<String> {
    Some(RequestContext::current()?.user::<Claims>().ok()?.subject().to_owned())
}

fn jwt() -> Jwt {
    Jwt::hs256([7; 32]).unwrap()
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn caller_without_a_parameter() {
    #[get_mapping("/")]
    #[permit_all]
    async fn whoever() -> Vec<Option<String>> {
        let mut seen = Vec::new();
        for _ in 0..3 {
            seen.push(subject());
            yield_now().await;
        }
        seen
    }

    let client = Client::new(App::new().routes(routes![whoever]).authenticator(jwt()));
    let (issuer, mut requests) = (jwt(), JoinSet::new());
    for number in 0..1_000 {
        let name = (number % 10 != 0).then(|| format!("user{number}"));
        let call = match &name {
            Some(name) => client.get("/").bearer(&issuer.issue(&Claims::new(name)).unwrap()),
            None => client.get("/"),
        };
        requests.spawn(async move { (call.await, name, subject()) });
    }
    for (reply, name, afterwards) in requests.join_all().await {
        assert_eq!(reply.json(), serde_json::json!([name, name, name]));
        assert_eq!(afterwards, None);
    }
}

#[tokio::test]
async fn a_spawned_task_has_the_context_only_if_it_is_given_it() {
    async fn report() -> String {
        yield_now().await;
        let order = RequestContext::current().and_then(|now| now.attribute(orders::ID).copied());
        format!("{:?} {order:?}", subject())
    }

    #[get_mapping("/")]
    #[secured]
    async fn start() -> Result<String, Exception> {
        let context = RequestContext::current().ok_or("no context")?;
        let (with, without) = (tokio::spawn(context.scope(report())), tokio::spawn(report()));
        Ok(format!("{}; {}", with.await?, without.await?))
    }

    let app = App::new().routes(routes![start]).interceptor(Stamp).authenticator(jwt());
    let reply = Client::new(app).get("/").bearer(&jwt().issue(&Claims::new("ann")).unwrap()).await;
    assert_eq!(reply.ok(), r#"Some("ann") Some(7); None None"#);
}
