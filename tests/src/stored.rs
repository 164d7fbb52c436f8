//! Opening what an earlier release stored.

use std::path::Path;

use jsonwebtoken::{DecodingKey, EncodingKey, Validation, get_current_timestamp};
use serde_json::Value;
use sqlx::{ConnectOptions, Connection, sqlite::SqliteConnectOptions};

/// Runs statements, such as a dump, on a SQLite file, which is made if it is absent.
pub async fn run_sql(file: &Path, statements: &'static str) {
    let options = SqliteConnectOptions::new().filename(file).create_if_missing(true);
    let mut connection = options.connect().await.unwrap();
    sqlx::raw_sql(statements).execute(&mut connection).await.unwrap();
    connection.close().await.unwrap();
}

/// An HS256 token of this key, signed again with an expiry an hour from now, and all else as it was.
pub fn prolonged(token: &str, key: &[u8]) -> String {
    let validation = Validation { validate_exp: false, ..Validation::default() };
    let mut token =
        jsonwebtoken::decode::<Value>(token, &DecodingKey::from_secret(key).unwrap(), &validation)
            .unwrap();
    token.claims["exp"] = (get_current_timestamp() + 3600).into();
    jsonwebtoken::encode(&token.header, &token.claims, &EncodingKey::from_secret(key).unwrap())
        .unwrap()
}
