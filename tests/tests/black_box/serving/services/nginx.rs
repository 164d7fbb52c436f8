//! nginx in front, which takes a prefix off the path.

use std::{fs, net::TcpListener, path::Path, time::Duration};

use axum_mvc::{Access, App, ForwardedHeader::XForwardedFor, OpenApi};
use tokio::{
    net::TcpStream,
    process::{Child, Command},
    time::sleep,
};

use super::{UPLOAD, curl, printed, upload};
use crate::serving::{
    site::{site, token},
    support::Running,
};

/// `/shop` has nginx's defaults. `/stream` passes a body on as it comes, over HTTP/1.1.
async fn nginx(folder: &Path, upstream: &str) -> (Child, u16) {
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let location = |prefix: &str, more: &str| {
        format!(
            "location {prefix}/ {{
                proxy_pass http://app/;
                proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for;
                proxy_set_header X-Forwarded-Proto $scheme;
                proxy_set_header X-Forwarded-Host $http_host;
                proxy_set_header X-Forwarded-Prefix {prefix};
                {more}
            }}"
        )
    };
    let streaming =
        "proxy_http_version 1.1; proxy_set_header Connection ''; proxy_request_buffering off;";
    let (shop, stream) = (location("/shop", ""), location("/stream", streaming));
    let temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
    let temporary = temporary.map(|name| format!("{name}_temp_path {name};")).concat();
    let settings = format!(
        "daemon off; master_process off; pid nginx.pid; events {{}}
        http {{
            access_log off; client_max_body_size 0; {temporary}
            upstream app {{ server {upstream}; keepalive 4; }}
            server {{ listen 127.0.0.1:{port}; {shop} {stream} }}
        }}"
    );
    fs::write(folder.join("nginx.conf"), settings).unwrap();
    // Debian puts it where only root's PATH looks.
    let mut command = Command::new("nginx");
    command.env("PATH", format!("{}:/usr/sbin", std::env::var("PATH").unwrap()));
    command.args(["-e", "stderr", "-c", "nginx.conf", "-p"]).arg(folder).kill_on_drop(true);
    let mut child = command.spawn().expect("run .ci/install");
    while TcpStream::connect(("127.0.0.1", port)).await.is_err() {
        assert!(child.try_wait().unwrap().is_none(), "nginx did not start");
        sleep(Duration::from_millis(20)).await;
    }
    (child, port)
}

fn app() -> App {
    let app = site().openapi(OpenApi::new("Shop", "1"), Access::Public);
    app.forwarded_scheme().forwarded_host().forwarded_prefix()
}

async fn works_through_nginx(server: &Running, upstream: &str) {
    let (_nginx, port) = nginx(server.folder.path(), upstream).await;
    let (file, bearer) = (upload(server), format!("authorization: Bearer {}", token()));
    for prefix in ["/shop", "/stream"] {
        let base = format!("http://127.0.0.1:{port}{prefix}");
        let get = async |path: &str| {
            printed(curl().args(["--fail", "--location", &format!("{base}/{path}")])).await
        };
        assert_eq!(get("where").await, format!("{base} for 127.0.0.1"));
        assert_eq!(get("moved").await, "hello");
        assert!(
            get("openapi.json").await.contains(&format!(r#""servers":[{{"url":"{prefix}"}}]"#))
        );
        let page = get("docs").await;
        for file in ["docs/swagger-ui.css", "docs/swagger-ui-bundle.js", "openapi.json"] {
            assert!(page.contains(&format!("\"{file}\"")) && !get(file).await.is_empty());
        }
        for (path, header, body) in [
            ("private", "expect:", r#""status":401"#),
            ("text", "expect:", r#""status":413"#),
            ("private", &bearer, &UPLOAD.to_string()),
        ] {
            let mut curl = curl();
            curl.args(["-H", header, "-H", "content-type: text/plain", &format!("{base}/{path}")]);
            let answer =
                printed(curl.args(["--data-binary", &format!("@{}", file.display())])).await;
            assert!(answer.contains(body), "{curl:?}: {answer}");
        }
    }
}

#[tokio::test]
async fn over_tcp() {
    let server = Running::on_tcp(app().trusted_proxies(XForwardedFor, ["127.0.0.1"])).await;
    works_through_nginx(&server, &format!("127.0.0.1:{}", server.port)).await;
}

#[tokio::test]
async fn over_a_unix_socket() {
    let server = Running::on_unix(app().trusted_unix_proxy(XForwardedFor));
    works_through_nginx(&server, &format!("unix:{}", server.socket().display())).await;
}
