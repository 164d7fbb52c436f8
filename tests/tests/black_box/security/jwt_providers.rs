//! Tokens as real providers write them.

use std::time::{Duration, SystemTime};

use axum_mvc::{Jwks, MemoryRevocations, prelude::*};
use base64::{Engine, engine::general_purpose::URL_SAFE};
use jsonwebtoken::{Algorithm, crypto};
use serde_json::{Value, json};

use super::{provider::*, serve, tokens::*};

const ROLES: [&str; 5] = ["Printer", "Admins", "Printer Admins", "Staff", ""];

async fn roles(jwt: &Jwt, changes: Value) -> Vec<&'static str> {
    let claims = jwt.verify(&token(changes)).await.unwrap();
    ROLES.into_iter().filter(|role| claims.has_role(role)).collect()
}

#[tokio::test]
async fn a_text_in_a_role_claim_is_one_role() {
    let jwt = jwt().role_claims(["roles", "realm.groups", "permissions"]);
    for value in [json!("Printer Admins"), json!(["Printer Admins"])] {
        for changes in [
            json!({ "roles": value }),
            json!({ "realm": { "groups": value } }),
            json!({ "permissions": value }),
        ] {
            assert_eq!(roles(&jwt, changes).await, ["Printer Admins"]);
        }
    }
    for value in ["Printer\tAdmins", "Printer\u{a0}Admins", " Admins", "Staff,Admins", ""] {
        assert!(roles(&jwt, json!({ "roles": value })).await.is_empty(), "{value:?}");
    }
}

#[tokio::test]
async fn a_scope_is_split_wherever_it_is_named() {
    let jwt = jwt().role_claims(["scope", "scp", "act.scope"]);
    let words = "Printer  Admins";
    for changes in
        [json!({ "scope": words }), json!({ "scp": words }), json!({ "act": { "scope": words } })]
    {
        assert_eq!(roles(&jwt, changes).await, ["Printer", "Admins"]);
    }
}

#[tokio::test]
async fn a_setting_splits_a_text_of_roles_and_never_a_lists_members() {
    let (spaces, commas) = (jwt().split_roles(' '), jwt().split_roles(','));
    assert_eq!(roles(&spaces, json!({ "roles": "Printer  Admins" })).await, ["Printer", "Admins"]);
    assert_eq!(roles(&spaces, json!({ "roles": ["Printer Admins"] })).await, ["Printer Admins"]);
    let listed = json!({ "roles": "Printer Admins, Staff," });
    assert_eq!(roles(&commas, listed).await, ["Printer Admins", "Staff"]);
}

#[tokio::test]
async fn a_fetch_names_its_client() {
    let key = Key::new("ed25519");
    let provider = Provider::start(key.alone()).await;
    let keys = Jwks::url(format!("{}/behind-a-firewall", provider.issuer)).timeout(NEVER);
    client(keys).get("/me").bearer(&key.token(json!({}))).await.is(200);
}

#[tokio::test]
async fn an_issuer_may_have_several_spellings() {
    let key = Key::new("ed25519");
    let provider = Provider::start(key.alone()).await;
    let spellings = [provider.issuer.replace("http://", ""), provider.issuer.clone()];
    let keys = Jwks::discover(&provider.issuer).timeout(NEVER);
    let client = serve(Jwt::jwks(keys).unwrap().issuers(&spellings));
    for (iss, status) in [(&*spellings[0], 200), (&spellings[1], 200), ("other", 401)] {
        client.get("/me").bearer(&key.token(json!({ "iss": iss }))).await.is(status);
    }
    let issued = jwt().issuers(["first", "second"]).issue(&Claims::new("ada")).unwrap();
    assert_eq!(decode(&issued, 1)["iss"], "first");
    for jwt in [jwt().issuers([""; 0]), jwt().issuer("first").issuer("other")] {
        serve(jwt).get("/me").bearer(&issued).await.refused(401, "issuer");
    }
}

#[tokio::test]
async fn a_cut_off_can_allow_for_an_issuers_clock() {
    let jwt = jwt().revocations(MemoryRevocations::new());
    let (client, start) = (serve(jwt.clone()), now());
    jwt.revoke_subject_up_to("ahead", SystemTime::now() + Duration::from_secs(60)).await.unwrap();
    jwt.revoke_subject_up_to("behind", SystemTime::now() - Duration::from_secs(300)).await.unwrap();
    for (subject, issued, status) in [
        ("ahead", 30.0, 401),
        ("ahead", 600.0, 200),
        ("behind", -310.0, 401),
        ("behind", -200.0, 200),
    ] {
        let token = token(json!({ "sub": subject, "iat": start + issued }));
        client.get("/me").bearer(&token).await.is(status);
    }
}

#[tokio::test]
async fn padding_can_be_allowed_and_is_no_way_round_a_revocation() {
    let [header, payload] = [json!({ "alg": "HS256", "kid": "k" }), claims(json!({ "a": 12 }))];
    let signed = [header, payload].map(|part| URL_SAFE.encode(part.to_string())).join(".");
    assert!(signed.contains("=.") && signed.ends_with('='), "{signed}");
    let signature = crypto::sign(signed.as_bytes(), &secret(), Algorithm::HS256).unwrap();
    let padded = format!("{signed}.{signature}=");
    serve(jwt()).get("/me").bearer(&padded).await.refused(401, "malformed");

    let jwt = jwt().allow_padding().revocations(MemoryRevocations::new());
    let client = serve(jwt.clone());
    for token in [&padded, &token(json!({}))] {
        assert_eq!(client.get("/me").bearer(token).await.ok(), "ada");
    }
    jwt.revoke(&jwt.verify(&padded).await.unwrap()).await.unwrap();
    for token in [format!("{signed}.{signature}"), padded.replace('=', ""), padded] {
        client.get("/me").bearer(&token).await.is(401);
    }
}
