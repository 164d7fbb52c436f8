//! The recipes for databases and settings.

use axum_mvc::testing::Client;
use sqlx::{SqlitePool, sqlite::SqlitePoolOptions};

/// With one connection, a transaction that is left open stops the next query.
async fn tags_table() -> SqlitePool {
    let pool =
        SqlitePoolOptions::new().max_connections(1).connect("sqlite::memory:").await.unwrap();
    let table = "CREATE TABLE tags (id INTEGER PRIMARY KEY, name TEXT UNIQUE)";
    sqlx::query(table).execute(&pool).await.unwrap();
    pool
}

mod database {
    recipe!("a-database");

    #[tokio::test]
    async fn finds_a_row_and_hides_an_error() {
        let folder = tempfile::tempdir().unwrap();
        let url = format!("sqlite://{}/notes.db?mode=rwc", folder.path().display());
        let client = super::Client::new(app(&url).await.unwrap()).unwrap();
        let pool = SqlitePool::connect(&url).await.unwrap();
        sqlx::query("INSERT INTO notes VALUES (7, 'milk')").execute(&pool).await.unwrap();
        assert_eq!(client.get("/notes/7").await.text(), "milk");
        client.get("/notes/8").await.assert_status(404);
        client.get("/readyz").await.assert_status(200).assert_contains("database");

        sqlx::query("DROP TABLE notes").execute(&pool).await.unwrap();
        assert!(!client.get("/notes/7").await.assert_status(500).text().contains("table"));
    }
}

mod transaction {
    recipe!("a-transaction-per-request");

    #[post_mapping("/ends/{how}")]
    async fn ends(#[request_attribute] tx: Tx, #[path_variable] how: &str) -> StatusCode {
        let sql = match how {
            "uncommittable" => "INSERT INTO uses VALUES (99); INSERT INTO tags (name) VALUES ('x')",
            _ => "INSERT INTO tags (name) VALUES ('x')",
        };
        sqlx::query(sql).execute(tx.lock().await.as_deref_mut().unwrap()).await.unwrap();
        assert_ne!(how, "panicking");
        if how == "refusing" { StatusCode::CONFLICT } else { StatusCode::OK }
    }

    async fn names(pool: &sqlx::SqlitePool) -> Vec<String> {
        sqlx::query_scalar("SELECT name FROM tags ORDER BY id").fetch_all(pool).await.unwrap()
    }

    #[tokio::test]
    async fn keeps_all_of_a_request_or_nothing() {
        let pool = super::tags_table().await;
        let client = super::Client::new(App::new().controller(Tags(pool.clone()))).unwrap();
        client.post("/tags").json(["a", "b"]).await.assert_status(200);
        client.post("/tags").json(["c", "a"]).await.assert_status(500);
        client.post("/tags").json(7).await.assert_status(400);
        assert_eq!(names(&pool).await, ["a", "b"]);
    }

    #[tokio::test]
    async fn rolls_back_after_a_refusal_a_panic_or_a_failed_commit() {
        let pool = super::tags_table().await;
        let table = "CREATE TABLE uses (tag REFERENCES tags (id) DEFERRABLE INITIALLY DEFERRED)";
        sqlx::query(table).execute(&pool).await.unwrap();
        let app = App::new().routes(routes![ends]).interceptor(Transactional(pool.clone()));
        let client = super::Client::new(app).unwrap();
        for (how, status) in [("refusing", 409), ("panicking", 500), ("uncommittable", 500)] {
            client.post(format!("/ends/{how}")).await.assert_status(status);
            assert!(names(&pool).await.is_empty(), "{how}");
        }
        client.post("/ends/well").await.assert_status(200);
        assert_eq!(names(&pool).await, ["x"]);
    }
}

mod paging {
    recipe!("paging-and-sorting");

    #[tokio::test]
    async fn gives_the_page_in_the_order_asked_for() {
        let pool = super::tags_table().await;
        let rows = "INSERT INTO tags (name) VALUES ('b'), ('c'), ('a')";
        sqlx::query(rows).execute(&pool).await.unwrap();
        let client = super::Client::new(App::new().state(pool).routes(routes![tags])).unwrap();
        for (query, names) in [
            ("", "abc"),
            ("size=2&page=2", "c"),
            ("sort=newest&size=2", "ac"),
            ("page=4294967295&size=100", ""),
        ] {
            let page: Vec<String> = client.get(format!("/tags?{query}")).await.json();
            assert_eq!(page.concat(), names, "{query}");
        }
        let reply = client.get("/tags?page=0&size=101&sort=id").await;
        reply.assert_status(400).assert_faults(["page", "size", "sort"]);
    }
}

mod settings {
    use crate::manual::program::{self, Program};

    recipe!("settings-from-the-environment");

    #[get_mapping("/")]
    #[secured]
    async fn home() {}

    #[tokio::test]
    async fn serves_with_the_variables_and_names_a_bad_one() {
        if program::asked_for().is_some() {
            return run(App::new().routes(routes![home])).await.unwrap();
        }
        let secret = "0123456789".repeat(4);
        let start = |variables| Program::start("settings", variables);
        let good = [("SHOP_PORT", "0"), ("SHOP_JWT_SECRET", &secret)];
        let program = start(&good).unwrap();
        let token = Jwt::hs256(&secret).unwrap().issue(&Claims::new("ann")).unwrap();
        axum_mvc_tests::Client::remote(program.address).get("/").bearer(&token).await.is(200);

        assert!(start(&good[..1]).err().unwrap().contains("jwt_secret"));
        assert!(start(&[("SHOP_PORT", "soon"), good[1]]).err().unwrap().contains("`port`"));
    }
}
