//! The four expression attributes, on handlers and as guards on service functions.

use std::collections::BTreeMap;

use axum_mvc::{Identity, Roles, prelude::*, testing::context};
use axum_mvc_tests::Client;
use futures_util::future::join_all;

use super::people;

#[derive(Debug, thiserror::Error, HttpError)]
enum VaultError {
    #[error(transparent)]
    #[response_status(transparent)]
    Denied(#[from] AccessDenied),
    #[error("there is no such box")]
    #[response_status(404)]
    Missing,
}

struct Vault;

impl Vault {
    #[secured("open")]
    async fn open(&self) -> Result<&'static str, VaultError> {
        Ok("gold")
    }

    #[pre_authorize(owner == principal.name())]
    fn count(&self, owner: &str) -> Result<usize, AccessDenied> {
        Ok(owner.len())
    }

    #[post_authorize(|owner| owner == principal.name())]
    async fn owner(&self, number: u8) -> Result<String, VaultError> {
        if number == 1 {
            return Ok("ada".to_owned());
        }
        (number == 2).then(|| "bob".to_owned()).ok_or(VaultError::Missing)
    }

    #[pre_filter(numbers, |number| *number < 10)]
    #[post_filter(|number| *number != hidden)]
    fn doubled(&self, numbers: Vec<u8>, hidden: u8) -> Result<Vec<u8>, AccessDenied> {
        Ok(numbers.iter().map(|number| number * 2).collect())
    }
}

struct Teams {
    members: Vec<&'static str>,
}

#[controller]
impl Teams {
    async fn is_member(&self, name: &str) -> bool {
        tokio::task::yield_now().await;
        self.members.contains(&name)
    }

    #[get_mapping("/team")]
    #[pre_authorize(self.is_member(principal.name()).await || principal.has_role("coach"))]
    async fn team(&self) {}

    #[get_mapping("/scores")]
    #[post_filter(|(name, _)| self.is_member(name).await)]
    async fn scores(&self) -> BTreeMap<String, u8> {
        [("ada".to_owned(), 1), ("eve".to_owned(), 2)].into()
    }

    #[get_mapping("/echo/{text}")]
    #[post_authorize(|echo| echo.len() == text.len() && text != "secret")]
    async fn echo(#[path_variable] text: String) -> Result<Option<String>, VaultError> {
        if text == "error" {
            Err(VaultError::Missing)
        } else {
            Ok((text != "none").then_some(text))
        }
    }

    #[get_mapping("/ordered")]
    #[post_authorize(|kept| kept.len() == 1)]
    #[post_filter(|id| *id != 1)]
    #[pre_authorize(ids.len() == 2)]
    #[pre_filter(ids, |id| *id < 10)]
    fn ordered(#[request_param] ids: Vec<u32>) -> Vec<u32> {
        ids
    }

    #[get_mapping("/vault")]
    #[permit_all]
    async fn vault() -> Result<&'static str, VaultError> {
        Vault.open().await
    }

    #[get_mapping("/spawned")]
    #[secured]
    async fn spawned() -> String {
        let context = RequestContext::current().unwrap();
        let without = tokio::spawn(Vault.open()).await.unwrap();
        let with = tokio::spawn(context.scope(Vault.open())).await.unwrap();
        format!("{} {}", without.is_ok(), with.is_ok())
    }

    #[get_mapping("/context")]
    #[secured]
    async fn name() -> Option<String> {
        tokio::task::yield_now().await;
        Some(RequestContext::current()?.caller()?.name().to_owned())
    }
}

fn client() -> Client {
    let roles = Roles::new().inherit("owner", ["coach"]).grant("owner", ["open"]);
    let teams = Teams { members: vec!["ada"] };
    Client::new(App::new().controller(teams).authenticator(people()).roles(roles))
}

#[tokio::test]
async fn a_condition_may_await_and_use_self_and_roles() {
    for (caller, status) in [("ada", 200), ("eve", 403), ("eve||owner", 200), ("down", 503)] {
        client().get("/team").bearer(caller).await.is(status);
    }
}

#[tokio::test]
async fn an_expression_needs_a_caller_even_if_it_names_none() {
    for path in ["/team", "/scores", "/echo/a", "/ordered"] {
        assert_eq!(client().get(path).await.is(401).header("www-authenticate"), "Bearer");
    }
}

#[tokio::test]
async fn a_map_is_filtered_by_entry() {
    assert_eq!(client().get("/scores").bearer("bob").await.ok(), r#"{"ada":1}"#);
}

#[tokio::test]
async fn post_authorize_sees_the_value_inside_and_a_parameter_that_was_moved() {
    for (text, status) in [("a", 200), ("secret", 403), ("none", 404), ("error", 404)] {
        let reply = client().get(&format!("/echo/{text}")).bearer("ada").await;
        assert!(status == 200 || reply.header("content-type") == "application/problem+json");
        reply.is(status);
    }
}

#[tokio::test]
async fn the_order_of_the_attributes_does_not_matter() {
    assert_eq!(client().get("/ordered?ids=1,2,30").bearer("ada").await.ok(), "[2]");
    client().get("/ordered?ids=2,30").bearer("ada").await.is(403);
    client().get("/ordered?ids=2,3").bearer("ada").await.is(403);
}

#[test]
fn calling_a_handler_directly_is_unchecked() {
    assert_eq!(Teams::ordered(vec![1, 30]), [1, 30]);
}

#[tokio::test]
async fn a_guard_answers_as_a_route_would() {
    assert_eq!(client().get("/vault").await.is(401).header("www-authenticate"), "Bearer");
    for (caller, status) in [("a|open", 200), ("a||owner", 200), ("a", 403), ("down", 503)] {
        client().get("/vault").bearer(caller).await.is(status);
    }
}

#[tokio::test]
async fn a_guard_refuses_where_there_is_no_request() {
    assert!(matches!(Vault.open().await, Err(VaultError::Denied(_))));
    assert_eq!(Vault.count("ada").unwrap_err().status(), 403);
    assert_eq!(client().get("/spawned").bearer("ada|open").await.ok(), "false true");
}

#[tokio::test]
async fn expressions_guard_service_functions() {
    let checks = async {
        assert_eq!(Vault.count("ada").unwrap(), 3);
        assert!(Vault.count("bob").is_err());
        assert_eq!(Vault.doubled(vec![1, 2, 3, 40], 4).unwrap(), [2, 6]);
        assert_eq!(Vault.owner(1).await.unwrap(), "ada");
        assert!(matches!(Vault.owner(2).await, Err(VaultError::Denied(_))));
        assert!(matches!(Vault.owner(3).await, Err(VaultError::Missing)));
    };
    context(Identity::new("ada")).scope(checks).await;
}

#[tokio::test]
async fn an_early_return_does_not_skip_the_check() {
    let owner = context(Identity::new("bob")).scope(Vault.owner(1)).await;
    assert!(matches!(owner, Err(VaultError::Denied(_))));
}

#[tokio::test]
async fn the_context_never_leaks_between_requests() {
    let client = client();
    let calls = (0..20).map(|id| client.get("/context").bearer(&id.to_string()).into_future());
    for (id, reply) in join_all(calls).await.iter().enumerate() {
        assert_eq!(reply.ok(), id.to_string());
    }
    assert!(RequestContext::current().is_none());
}
