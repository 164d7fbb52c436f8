use std::{net::TcpListener, process::Stdio};

use super::{
    replicas::{Running, eventually},
    *,
};

#[tokio::test]
async fn prometheus_counts_what_was_sent_by_route_and_status() {
    let home = Home::new();
    let Process { client, address, .. } = &home.start();
    let admin = token(client, "admin").await;
    for (id, status, times) in [("1", 200, 4), ("2", 200, 3), ("999", 404, 2)] {
        for _ in 0..times {
            client.get(&format!("/api/employees/{id}")).bearer(&admin).await.is(status);
        }
    }
    client.get("/api/employees/1").await.is(401);

    let (scraped, settings) = (home.0.path().join("scraped"), home.0.path().join("settings.yml"));
    std::fs::write(&scraped, client.get("/metrics").await.ok()).unwrap();
    let scraped = std::fs::File::open(scraped).unwrap();
    run(Command::new("promtool").args(["check", "metrics"]).stdin(scraped));

    let job = json!({
        "job_name": "staff", "scrape_interval": "1s", "static_configs": [{ "targets": [address] }],
    });
    std::fs::write(&settings, json!({ "scrape_configs": [job] }).to_string()).unwrap();
    let own = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let mut command = Command::new("prometheus");
    command
        .arg("--config.file")
        .arg(settings)
        .arg("--storage.tsdb.path")
        .arg(home.0.path().join("data"));
    let _prometheus = Running(
        command.arg(format!("--web.listen-address={own}")).stderr(Stdio::null()).spawn().unwrap(),
    );
    eventually(async || std::net::TcpStream::connect(own).is_ok()).await;

    let counts = async || {
        let query = "query=sum by (http_response_status_code) \
            (http_server_request_duration_seconds_count{http_route=\"/api/employees/{id}\"})";
        let reply = Client::remote(own).post("/api/v1/query").form(query).await;
        let reply: Value = serde_json::from_slice(&reply.body).unwrap_or_default();
        let rows = reply["data"]["result"].as_array().into_iter().flatten();
        rows.map(|row| {
            (row["metric"]["http_response_status_code"].as_str().unwrap(), &row["value"][1])
        })
        .map(|(status, count)| (status, count.clone()))
        .collect::<Value>()
    };
    eventually(async || counts().await != json!({})).await;
    assert_eq!(counts().await, json!({ "200": "7", "401": "1", "404": "2" }));
}
