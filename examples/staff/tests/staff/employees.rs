use super::*;

#[tokio::test]
async fn an_employee_is_created_changed_and_removed() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    let admin = token(client, "admin").await;
    let call = |method, path| client.request(method, path).bearer(&admin);

    let created =
        call("POST", "/api/employees").json(employee("Fir Trial", "fir@example.com")).await;
    assert_eq!(created.is(201).json()["id"], 6);
    call("PUT", "/api/employees/6").json(employee("Fir Renamed", "fir@example.com")).await.is(200);
    assert_eq!(call("GET", "/api/employees/6").await.json()["name"], "Fir Renamed");
    call("DELETE", "/api/employees/6").await.is(204);

    for method in ["GET", "PUT", "DELETE"] {
        let gone = call(method, "/api/employees/6").json(employee("Fir", "fir@example.com")).await;
        assert_eq!(gone.refused(404, "there is no employee 6").json()["employee_id"], 6);
    }
    call("GET", "/api/employees/six").await.refused(400, "id: ");
}

#[tokio::test]
async fn a_refused_write_changes_nothing() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    let admin = token(client, "admin").await;
    let before = client.get("/api/export").bearer(&admin).await.json();
    for (method, path) in [("POST", "/api/employees"), ("PUT", "/api/employees/1")] {
        let send = |value| client.request(method, path).bearer(&admin).json(value);
        send(employee(" ", "fir@example.com")).await.refused(400, "name: is required");
        send(employee("Fir\0", "fir@example.com")).await.refused(400, "name: must be one line");
        send(employee("Fir", "fir")).await.refused(400, "email: ");
        send(employee("Fir", "BIRCH@example.com")).await.refused(409, "email: ");
        let mut undated = employee("Fir", "fir@example.com");
        undated["hired_on"] = "2025-02-30".into();
        send(undated).await.refused(400, "hired_on: must be a date");
    }
    assert_eq!(client.get("/api/export").bearer(&admin).await.json(), before);
}

#[tokio::test]
async fn the_list_is_filtered_and_paged() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    let admin = token(client, "admin").await;
    client
        .post("/api/employees")
        .bearer(&admin)
        .json(employee("Élan", "e@example.com"))
        .await
        .is(201);
    let search = |query: &str| client.get(&format!("/api/employees?{query}")).bearer(&admin);
    for (query, ids) in [
        ("q=CEDAR", json!([3])),
        ("q=%C3%A9lan", json!([6])),
        ("q=%25", json!([])),
        ("department=Support", json!([2, 5])),
        ("from=2020-11-16&to=2021-06-01", json!([2, 3])),
        ("q=&from=&to=&size=2&page=2", json!([3, 4])),
    ] {
        let page = search(query).await.is(200).json();
        let found: Value =
            page["items"].as_array().unwrap().iter().map(|e| e["id"].clone()).collect();
        assert_eq!(found, ids, "{query}");
    }
    search("from=2020-01-01").await.refused(400, "to: is required");
    search("from=2021-01-01&to=2020-01-01").await.refused(400, "to: must not be before");
    search("size=101").await.refused(400, "size: ");
    search("page=0").await.refused(400, "page: ");
}

#[tokio::test]
async fn a_photo_is_an_image_whatever_it_claims() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    let admin = token(client, "admin").await;
    let upload = |id, content: &[u8]| {
        let head = b"--x\r\nContent-Disposition: form-data; name=photo; filename=a.html\r\n\r\n";
        let call = client.request("PUT", &format!("/api/employees/{id}/photo")).bearer(&admin);
        call.typed("multipart/form-data; boundary=x", [head, content, b"\r\n--x--\r\n"].concat())
    };
    upload(1, b"<script>").await.refused(400, "photo: must be a PNG");
    upload(1, &[PNG, &vec![0; 2 << 20]].concat()).await.refused(400, "photo: must be at most");
    upload(99, PNG).await.refused(404, "no employee 99");
    client.get("/api/employees/1/photo").bearer(&admin).await.is(404);

    upload(1, PNG).await.is(204);
    let photo = client.get("/api/employees/1/photo").bearer(&admin).await;
    assert_eq!((photo.header("content-type"), &*photo.body), ("image/png", PNG));
}
