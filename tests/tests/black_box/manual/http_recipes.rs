//! The recipes for files, layers, htmx, versions and plain axum.

use axum_mvc::testing::Client;

mod download {
    recipe!("a-download-with-ranges");

    #[tokio::test]
    async fn sends_a_range_to_a_caller_with_the_permission() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("report-2030.pdf"), "0123456789").unwrap();
        let app = App::new().controller(Reports(folder.path().into()));
        let client = super::Client::new(app.authenticator(Jwt::hs256([7; 32]).unwrap())).unwrap();
        let get = |path| client.get(path).act_as(Claims::new("ann").permissions(["read_report"]));

        let whole = get("/reports/2030").await;
        whole.assert_header("content-disposition", r#"attachment; filename="report-2030.pdf""#);
        assert_eq!(whole.assert_header("content-type", "application/pdf").text(), "0123456789");
        let part = get("/reports/2030").header("range", "bytes=2-4").await;
        assert_eq!(
            part.assert_status(206).assert_header("content-range", "bytes 2-4/10").text(),
            "234"
        );
        get("/reports/2030").header("range", "bytes=20-").await.assert_status(416);
        let changed = whole.header("last-modified").unwrap();
        get("/reports/2030").header("if-modified-since", changed).await.assert_status(304);
        assert_eq!(
            get("/reports/2031").await.assert_status(404).header("content-disposition"),
            None
        );
        client.get("/reports/2030").await.assert_status(401);
    }
}

mod front_end {
    recipe!("static-files-and-a-single-page-application");

    #[get_mapping("/api/ping")]
    async fn ping() -> &'static str {
        "pong"
    }

    #[tokio::test]
    async fn sends_the_page_for_all_but_files_and_the_api() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("index.html"), "page").unwrap();
        std::fs::write(folder.path().join("app.js"), "script").unwrap();
        let app = with_front_end(App::new().routes(routes![ping]), folder.path());
        let client = super::Client::new(app).unwrap();
        for (path, text) in
            [("/", "page"), ("/orders/7", "page"), ("/app.js", "script"), ("/api/ping", "pong")]
        {
            assert_eq!(client.get(path).await.assert_status(200).text(), text);
        }
        client.get("/api/pnig").await.assert_status(404);
        client.post("/api/ping").await.assert_status(404);
    }
}

mod time_limit {
    recipe!("a-time-limit-on-one-route");

    #[tokio::test(start_paused = true)]
    async fn cuts_a_slow_handler_off() {
        let client = super::Client::new(App::new().routes(routes![search])).unwrap();
        assert_eq!(client.get("/search?seconds=1").await.text(), "found");
        assert_eq!(client.get("/search?seconds=3").await.assert_status(503).text(), "");
    }
}

mod compression {
    use axum_mvc::{get_mapping, routes};

    recipe!("compression");

    #[get_mapping("/")]
    async fn long() -> String {
        "ha".repeat(500)
    }

    #[tokio::test]
    async fn compresses_for_those_who_ask() {
        let client = super::Client::new(compressed(App::new().routes(routes![long]))).unwrap();
        let reply = client.get("/").header("accept-encoding", "gzip").await;
        reply.assert_header("content-encoding", "gzip").assert_header("vary", "accept-encoding");
        let text = std::io::read_to_string(flate2::read::GzDecoder::new(&reply.bytes()[..]));
        assert_eq!(text.unwrap(), long().await);
        assert_eq!(client.get("/").await.text(), long().await);
    }
}

mod fragments {
    recipe!("htmx-fragments");

    #[tokio::test]
    async fn htmx_gets_the_rows_and_others_the_page() {
        let client = super::Client::new(app()).unwrap();
        let htmx = || client.get("/cities").header("hx-request", "true");
        let (fragment, whole) = (htmx().await, client.get("/cities").await);
        assert_eq!(fragment.text(), "<li>Lagos</li><li>Lima</li>");
        whole.assert_view("page").assert_contains(fragment.text());
        for reply in [fragment, whole] {
            assert!(reply.header("vary").unwrap().contains("hx-request"));
        }
        for header in ["hx-boosted", "hx-history-restore-request"] {
            htmx().header(header, "true").await.assert_view("page");
        }
    }
}

mod redirects {
    use axum_mvc::{Identity, SessionAuth, Sessions};

    recipe!("htmx-redirects");

    #[post_mapping("/save")]
    #[secured]
    async fn save() -> LocalRedirect {
        LocalRedirect::to("/saved")
    }

    #[tokio::test]
    async fn htmx_is_told_where_to_go() {
        let app = App::new().routes(routes![save]).interceptor(HtmxRedirects);
        let app = app.sessions(Sessions::in_memory()).authenticator(SessionAuth::<Identity>::new());
        let client = super::Client::from(axum::Router::new().nest("/shop", app.build().unwrap()));
        let htmx = || client.post("/shop/save").header("hx-request", "true");

        let saved = htmx().act_as(Identity::new("ann")).await;
        assert_eq!(
            saved.assert_status(200).assert_header("hx-redirect", "/shop/saved").header("location"),
            None
        );
        htmx().await.assert_status(200).assert_header("hx-redirect", "/shop/login");
        client.post("/shop/save").await.assert_status(401);
        let plain = client.post("/shop/save").act_as(Identity::new("ann")).await;
        assert_eq!(plain.assert_header("location", "/shop/saved").header("hx-redirect"), None);
    }
}

mod versions {
    recipe!("two-versions-of-an-api");

    #[tokio::test]
    async fn each_version_has_its_shape() {
        let client = super::Client::new(App::new().controller(People)).unwrap();
        for (path, text) in [
            ("/api/v1/count", "1"),
            ("/api/v2/count", "1"),
            ("/api/v1/name", "Alder Sample"),
            ("/api/v2/name", r#"["Alder","Sample"]"#),
        ] {
            assert_eq!(client.get(path).await.text(), text);
        }
    }
}

mod moving {
    recipe!("moving-an-axum-application-one-route-at-a-time");

    #[tokio::test]
    async fn old_and_moved_routes_share_a_path_and_the_state() {
        let client = super::Client::from(router(Arc::default()).unwrap());
        client.post("/count").await.assert_status(200);
        assert_eq!(client.get("/count").await.text(), "1");
    }
}
