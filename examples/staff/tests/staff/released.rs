//! A database and tokens that commit 647e16c wrote through its API. They are never regenerated.

use axum_mvc_tests::{prolonged, run_sql};

use super::*;

const DATABASE: &str = include_str!("../fixtures/v1/database.sql");
const TOKENS: &str = include_str!("../fixtures/v1/tokens.json");
/// The key in the database's `secrets` table.
const KEY: &[u8] = b"3f876f3272db9ad2e6489dfeae7c87782cc5428dde2dd553525bef6b69f561b0";

#[tokio::test]
async fn a_released_database_opens_whole() {
    let home = Home::new();
    run_sql(&home.0.path().join("staff.db"), DATABASE).await;
    let Process { client, .. } = &home.start();
    let tokens: Value = serde_json::from_str(TOKENS).unwrap();
    let issued = |name: &str| prolonged(tokens[name].as_str().unwrap(), KEY);
    let admin = issued("kept");
    let read = async |path| client.get(path).bearer(&admin).await.is(200).json();

    let audit = read("/api/audit").await;
    assert_eq!(audit["total"], 10);
    let removal = &audit["items"][4];
    assert_eq!(
        ["at", "caller", "method", "record", "status"].map(|name| removal[name].to_string()),
        [r#""2026-12-22T03:33:38.072Z""#, r#""admin""#, r#""DELETE""#, "5", "204"]
    );

    assert_eq!(read("/api/me").await["roles"], json!(["admin"]));
    for name in ["revoked", "of_a_revoked_user"] {
        client.get("/api/me").bearer(&issued(name)).await.refused(401, "revoked");
    }

    assert_eq!(read("/api/employees").await["total"], 5);
    assert_eq!(read("/api/employees?q=%C3%A9lan").await["items"][0]["name"], "Élan Trial");
    assert_eq!(client.get("/api/employees/6/photo").bearer(&admin).await.is(200).body, PNG);
    client.get("/api/employees/5").bearer(&admin).await.is(404);

    // The password still logs in, and the stored URL rule still applies.
    let viewer = session(client, "viewer").await;
    client.get("/api/departments").header("cookie", &viewer).await.is(200);
    client.get("/api/employees").header("cookie", &viewer).await.is(403);
}
