//! A provider that is down, silent or has withdrawn a key, alone and beside other authenticators.

use std::time::Duration;

use axum_mvc::{Jwks, prelude::*};
use axum_mvc_tests::{Call, Client, Reply};
use jsonwebtoken::{Algorithm, EncodingKey};
use serde_json::json;
use tokio::time::{sleep, timeout};

use super::{app, partners, people, provider::*, serve, tokens::*};

/// Far less than the minute that a fetch from a silent provider lasts.
async fn unstalled(call: Call) -> Reply {
    timeout(Duration::from_secs(30), call).await.expect("the request waits for the provider")
}

fn eager(provider: &Provider) -> Jwks {
    provider.jwks().min_interval(Duration::ZERO)
}

#[tokio::test]
async fn a_token_that_cannot_be_a_providers_causes_no_fetch_from_it() {
    let [of_a, of_b, curve] = ["ed25519", "ed25519-next", "p256"].map(Key::new);
    for state in [of_a.alone(), Answer::Failure, Answer::Silence] {
        let a = Provider::start(state).await;
        let b = Provider::start(Answer::Keys(
            [&of_b, &curve].map(|key| key.published(json!({}))).into(),
        ))
        .await;
        let listed = eager(&a).algorithms([Algorithm::EdDSA, Algorithm::HS256]);
        let first = Jwt::jwks(listed).unwrap().issuer("a").audience("api");
        let second = Jwt::jwks(eager(&b)).unwrap().audience("api").audience("other");
        let client =
            Client::new(app(first).authenticator(second).authenticator(jwt().audience("api")));
        for token in [
            of_b.token(json!({ "iss": "b", "aud": "api" })),
            of_b.token(json!({ "aud": "api" })),
            of_b.token(json!({ "iss": "a", "aud": "other" })),
            curve.token(json!({ "iss": "a", "aud": "api" })),
            token(json!({ "iss": "a", "aud": "api" })),
        ] {
            assert_eq!(unstalled(client.get("/me").bearer(&token)).await.ok(), "ada");
        }
        let expired = of_b.token(json!({ "iss": "b", "aud": "api", "exp": 1 }));
        for token in [&*expired, "no.token.at-all"] {
            unstalled(client.get("/me").bearer(token)).await.is(401);
        }
        assert_eq!((a.fetches(), b.fetches()), (0, 1));
    }
}

#[tokio::test]
async fn anothers_token_does_not_renew_old_keys() {
    let key = Key::new("ed25519");
    let provider = Provider::start(key.alone()).await;
    let first = Jwt::jwks(eager(&provider).max_age(Duration::ZERO)).unwrap().issuer("a");
    let client = Client::new(app(first).authenticator(people()));
    client.get("/me").bearer(&key.token(json!({ "iss": "a" }))).await.is(200);
    for token in [key.token(json!({ "iss": "b" })), "opaque".into()] {
        client.get("/me").bearer(&token).await.is(200);
    }
    sleep(Duration::from_millis(100)).await;
    assert_eq!(provider.fetches(), 1);
}

#[tokio::test]
async fn a_later_authenticator_finds_its_caller_while_a_provider_with_no_issuer_is_down() {
    let [of_a, of_b] = ["ed25519", "ed25519-next"].map(Key::new);
    let (a, b) = (Provider::start(Answer::Failure).await, Provider::start(of_b.alone()).await);
    let [first, second] = [&a, &b].map(|provider| Jwt::jwks(eager(provider)).unwrap());
    let client = Client::new(app(first).authenticator(second).authenticator(partners()));
    assert_eq!(client.get("/me").bearer(&of_b.token(json!({}))).await.ok(), "ada");
    let undecided = |path| client.get(path).bearer(&of_a.token(json!({})));
    assert_eq!(undecided("/me").header("x-api-key", "payroll-key").await.ok(), "payroll");
    for path in ["/me", "/greeting"] {
        undecided(path).await.refused(503, "unavailable");
    }
}

#[tokio::test]
async fn an_unknown_key_is_a_503_for_as_long_as_the_provider_fails() {
    let [old, new] = ["ed25519", "ed25519-next"].map(Key::new);
    let unnamed = EncodingKey::from_ed_pem(&pem("ed25519-next")).unwrap();
    let signed = |header| sign(&header, &claims(json!({})), &unnamed);
    for (outage, interval) in [(Answer::Failure, NEVER), (Answer::Text("<html>"), Duration::ZERO)] {
        let provider = Provider::start(old.alone()).await;
        let keys = Jwt::jwks(provider.jwks().min_interval(interval)).unwrap();
        // The refusal of an earlier authenticator does not hide the outage.
        let client = Client::new(app(jwt()).authenticator(keys));
        client.get("/me").bearer(&old.token(json!({}))).await.is(200);
        provider.answer(outage);
        for token in [new.token(json!({})), signed(json!({ "alg": "EdDSA" }))] {
            for path in ["/me", "/greeting"] {
                client.get(path).bearer(&token).await.refused(503, "unavailable");
            }
        }
        client.get("/me").bearer(&old.token(json!({ "jti": 2 }))).await.is(200);
        client
            .get("/me")
            .bearer(&signed(json!({ "alg": "EdDSA", "kid": "ed25519" })))
            .await
            .is(401);

        provider.answer(old.alone());
        let status = if interval.is_zero() { 401 } else { 503 };
        client.get("/me").bearer(&new.token(json!({}))).await.is(status);
    }
}

#[tokio::test]
async fn an_expired_token_is_refused_without_asking_the_provider() {
    let (key, provider) = (Key::new("ed25519"), Provider::start(Answer::Failure).await);
    let client = serve(Jwt::jwks(eager(&provider)).unwrap().leeway(Duration::from_secs(600)));
    let expired = key.token(json!({ "exp": now() - 1200.0 }));
    client.get("/me").bearer(&expired).await.refused(401, "expired");
    assert_eq!(client.get("/greeting").bearer(&expired).await.ok(), "guest");
    assert_eq!(provider.fetches(), 0);
    let within_leeway = key.token(json!({ "exp": now() - 1.0 }));
    client.get("/me").bearer(&within_leeway).await.refused(503, "unavailable");
}

#[get_mapping("/context")]
#[permit_all]
fn context() -> Result<String, AccessDenied> {
    let current = RequestContext::current().unwrap();
    Ok(current.try_caller()?.map_or("guest", Caller::name).to_owned())
}

#[tokio::test]
async fn the_context_tells_an_outage_from_a_guest() {
    let client = Client::new(app(people()).routes(routes![context]));
    assert_eq!(client.get("/context").await.ok(), "guest");
    assert_eq!(client.get("/context").bearer("bad").await.ok(), "guest");
    assert_eq!(client.get("/context").bearer("ada").await.ok(), "ada");
    client.get("/context").bearer("down").await.refused(503, "unavailable");
}

/// Past the least age at which keys are waited for.
const IDLE: Duration = Duration::from_millis(1100);

#[tokio::test(start_paused = true)]
async fn after_a_quiet_spell_not_even_the_first_token_of_a_withdrawn_key_passes() {
    // While a blocking task runs, tokio's clock stands still, so no slow fetch outlasts the wait.
    let (_running, ended) = std::sync::mpsc::channel::<()>();
    tokio::task::spawn_blocking(move || ended.recv());
    let [old, new] = ["ed25519", "ed25519-next"].map(Key::new);
    let cached = old.token(json!({}));
    let case = async |answer, token: &str, status| {
        let provider = Provider::start(old.alone()).await;
        let client = client(provider.jwks().max_age(IDLE / 20));
        client.get("/me").bearer(&cached).await.is(200);
        provider.answer(answer);
        std::thread::sleep(IDLE);
        assert_eq!((statuses(&client, token).await, provider.fetches()), (vec![status], 2));
    };
    case(new.alone(), &cached, 401).await;
    case(Answer::Keys(Vec::new()), &old.token(json!({ "jti": 2 })), 503).await;
    case(Answer::Failure, &cached, 200).await;
}

#[tokio::test]
async fn a_silent_provider_holds_up_only_the_start_of_a_fetch() {
    let key = Key::new("ed25519");
    let provider = Provider::start(key.alone()).await;
    let jwt = Jwt::jwks(eager(&provider).max_age(Duration::ZERO)).unwrap();
    let token = key.token(json!({}));
    let _ = jwt.verify(&token).await.unwrap();
    provider.answer(Answer::Silence);
    sleep(IDLE).await;
    unstalled(serve(jwt.clone()).get("/me").bearer(&token)).await.is(200);
    let at_once = futures_util::FutureExt::now_or_never(jwt.verify(&token));
    assert_eq!(at_once.expect("a later request waits too").unwrap().subject(), "ada");
}
