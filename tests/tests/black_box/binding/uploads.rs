//! `#[request_part]`, and the files behind it.

use std::{fs, io::Read, path::PathBuf, time::Duration};

use axum::{
    body::{Body, Bytes},
    extract::Multipart,
};
use axum_mvc::{Limits, prelude::*};
use axum_mvc_tests::{Client, Server};
use futures_util::{StreamExt, stream};
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use super::support::{MULTIPART, Parts, chunked, faults};

#[derive(Deserialize)]
struct Meta {
    title: String,
}

#[post_mapping("/one")]
async fn one(#[request_part] file: UploadedFile) -> std::io::Result<Value> {
    let content = String::from_utf8_lossy(&file.bytes().await?).into_owned();
    Ok(json!([file.file_name(), content, file.content_type()]))
}

#[post_mapping("/some")]
fn some(
    #[request_part] file: Option<UploadedFile>,
    #[request_part("files")] all: Vec<UploadedFile>,
) -> Value {
    let names: Vec<_> = all.iter().map(UploadedFile::file_name).collect();
    json!([file.as_ref().map(UploadedFile::file_name), names])
}

#[post_mapping("/meta")]
fn meta(#[request_part] meta: Meta) -> String {
    meta.title
}

/// Answers with the number of temporary files that start as this one does.
#[post_mapping("/large")]
async fn large(
    #[request_part] file: UploadedFile,
    #[request_param] ending: Option<String>,
    #[request_param] _count: Option<u32>,
) -> Result<String, Exception> {
    let mut mark = [0; MARK];
    file.reader().await?.read_exact(&mut mark).await?;
    match ending.as_deref() {
        Some("error") => Err("the store is down".into()),
        Some("panic") => panic!("the store broke"),
        _ => Ok(format!("{} {}", file.len(), spooled(&mark).len())),
    }
}

fn app() -> App {
    App::new().routes(routes![one, some, meta, large])
}

const MARK: usize = 32;
const LARGE: usize = 3 << 19;

/// Content that is too large for memory, and that no other test's file starts with.
fn marked(test: u32) -> Vec<u8> {
    let mut content = format!("{:016}{test:016}", std::process::id()).into_bytes();
    content.resize(LARGE, b'.');
    content
}

fn spooled(content: &[u8]) -> Vec<PathBuf> {
    let is_ours = |path: &PathBuf| {
        let mut start = [0; MARK];
        path.file_name().is_some_and(|name| name.to_string_lossy().starts_with("upload-"))
            && fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == content[..MARK]
    };
    let entries = fs::read_dir(std::env::temp_dir()).unwrap().flatten();
    entries.map(|entry| entry.path()).filter(is_ours).collect()
}

async fn until_spooled(content: &[u8], count: usize) {
    for _ in 0..3_000 {
        if spooled(content).len() == count {
            return;
        }
        tokio::time::sleep(Duration::from_millis(10)).await;
    }
    panic!("there are not {count} temporary files");
}

#[tokio::test]
async fn a_file_input_left_empty_is_no_file() {
    let client = Client::new(app());
    for parts in [
        Parts::default(),
        Parts::default().file("file", "", "").file("files", "", ""),
        Parts::default().text("file", "").text("files", ""),
    ] {
        assert_eq!(parts.clone().post(&client, "/some").await.json(), json!([null, []]));
        assert_eq!(faults(&parts.post(&client, "/one").await), ["part:file"]);
    }
    assert_eq!(client.post("/some").typed(MULTIPART, "").await.json(), json!([null, []]));
    let named = Parts::default().file("file", "a.txt", "").file("files", "b.txt", "");
    assert_eq!(named.post(&client, "/some").await.json(), json!(["a.txt", ["b.txt"]]));
}

#[tokio::test]
async fn a_file_name_is_decoded_and_loses_its_folders() {
    let client = Client::new(app());
    for (sent, expected) in [
        ("filename*=utf-8''%C3%A9.txt", "é.txt"),
        ("filename*=ISO-8859-1'fr'%E9.txt; filename=\"e.txt\"", "é.txt"),
        ("filename=\"e.txt\"; filename*=utf-8''%E9.txt", "e.txt"),
        ("filename*=UTF-8''..%2F%0Aa.txt", "a.txt"),
        ("filename=\"é.txt\"", "é.txt"),
        ("FileName=a.txt", "a.txt"),
        (r#"filename="C:\docs\a.txt""#, "a.txt"),
        (r#"filename="../a.txt""#, "a.txt"),
        (r#"filename="..""#, ""),
        (r#"filename="a; name=b.txt""#, "a; name=b.txt"),
        (r#"filename="a\"b%22 100%.txt""#, "a\"b\" 100%.txt"),
    ] {
        for rest in [format!("name=\"file\"; {sent}"), format!("{sent}; name=file")] {
            let reply = Parts::default().part(&rest, "x").post(&client, "/one").await;
            assert_eq!(reply.is(200).json()[0], expected, "{rest}");
        }
    }
}

#[tokio::test]
async fn files_are_listed_in_index_order_and_one_is_one() {
    let client = Client::new(app());
    for [first, second] in [["files", "files"], ["files[]", "files[]"], ["files[9]", "files[10]"]] {
        let parts = Parts::default().file(first, "a", "1").file(second, "b", "2");
        assert_eq!(parts.post(&client, "/some").await.json()[1], json!(["a", "b"]));
    }
    let reversed = Parts::default().file("files[1]", "b", "2").file("files[0]", "a", "1");
    assert_eq!(reversed.post(&client, "/some").await.json()[1], json!(["a", "b"]));
    let two = Parts::default().file("file", "a", "1").file("file", "b", "2");
    two.post(&client, "/one").await.refused(400, "file: takes one file");
    Parts::default().text("file", "a.txt").post(&client, "/one").await.refused(400, "be a file");
    client.post("/one").json(json!({})).await.refused(415, "multipart/form-data");
}

#[tokio::test]
async fn a_json_part_binds_with_or_without_a_type() {
    let (client, document) = (Client::new(app()), r#"{"title":"é"}"#);
    for rest in [
        "name=meta",
        "name=meta\r\nContent-Type: application/json",
        "name=meta; filename=blob",
        "name=meta; filename=blob\r\nContent-Type: application/json",
    ] {
        assert_eq!(Parts::default().part(rest, document).post(&client, "/meta").await.ok(), "é");
    }
    let wrong = Parts::default().text("meta", r#"{"title":1}"#).post(&client, "/meta").await;
    assert_eq!(faults(&wrong), ["part:meta.title"]);
    Parts::default().text("meta", "{").post(&client, "/meta").await.refused(400, "line 1");
}

#[tokio::test]
async fn a_body_reads_the_same_however_it_is_cut() {
    let content = "\r\n--frontie\r\r\n-\r\n";
    let rest = "name=file; filename=a\r\nContent-Type: text/plain";
    let parts = Parts::default().text("other", "").part(rest, content).bytes();
    let (client, body) = (Client::new(app()), [b"preamble\r\n", &parts[..], b"epilogue"].concat());
    for size in 1..=body.len() {
        let reply = client.post("/one").typed(MULTIPART, chunked(&body, size)).await;
        assert_eq!(reply.json(), json!(["a", content, "text/plain"]), "{size}");
    }
}

#[tokio::test]
async fn a_boundary_may_be_quoted_or_hold_signs() {
    let body = String::from_utf8(Parts::default().file("file", "a", "x").bytes()).unwrap();
    for parameter in ["boundary====1===", "Boundary=\"===1===\"; charset=UTF-8"] {
        let media = format!("Multipart/Form-Data;{parameter}");
        let call =
            Client::new(app()).post("/one").typed(&media, body.replace("frontier", "===1==="));
        assert_eq!(call.await.is(200).json()[1], "x");
    }
}

#[tokio::test]
async fn a_malformed_multipart_body_is_refused_with_the_cause() {
    let (client, parts) = (Client::new(app()), Parts::default().file("file", "a", "x"));
    let post = |media, body: Vec<u8>| client.post("/one").typed(media, body);
    post("multipart/form-data", parts.clone().bytes()).await.refused(400, "no boundary");
    let whole = parts.bytes();
    for length in 1..whole.len() - 2 {
        post(MULTIPART, whole[..length].to_vec()).await.refused(400, "closing boundary");
    }
    let nameless = Parts::default().raw("Content-Type: text/plain", "x");
    nameless.post(&client, "/one").await.refused(400, "no name");
    Parts::default().raw("no colon", "x").post(&client, "/one").await.refused(400, "headers");
    let coded = "name=file; filename=a\r\nContent-Transfer-Encoding: BASE64";
    let coded = Parts::default().part(coded, "eA==").post(&client, "/one");
    coded.await.refused(415, "Content-Transfer-Encoding");
}

#[tokio::test]
async fn axums_extractor_still_gets_a_body_that_was_read_for_its_fields() {
    #[post_mapping("/")]
    async fn both(#[request_param] a: u32, mut parts: Multipart) -> String {
        let part = parts.next_field().await.unwrap().unwrap();
        format!("{a} {}", part.text().await.unwrap())
    }

    let client = Client::new(App::new().routes(routes![both]));
    assert_eq!(Parts::fields("a=1").post(&client, "/").await.ok(), "1 1");
}

#[tokio::test]
async fn a_large_file_is_on_disk_until_the_request_ends_in_any_way() {
    let (client, content) = (Client::new(app()), marked(1));
    let parts = Parts::default().file("file", "a", &content);
    assert_eq!(parts.clone().post(&client, "/large").await.ok(), format!("{LARGE} 1"));
    assert!(spooled(&content).is_empty());
    for (query, status) in [("ending=error", 500), ("ending=panic", 500), ("count=x", 400)] {
        parts.clone().post(&client, &format!("/large?{query}")).await.is(status);
        assert!(spooled(&content).is_empty(), "{query}");
    }
    client.post("/large").typed(MULTIPART, parts.clone().unclosed()).await.is(400);
    assert!(spooled(&content).is_empty());
    let broken = stream::iter([Ok(parts.unclosed()), Err(std::io::Error::other("reset"))]);
    let call = client.post("/large").typed(MULTIPART, Body::from_stream(broken));
    call.await.refused(400, "broke off");
    assert!(spooled(&content).is_empty());
}

#[tokio::test]
async fn an_upload_past_the_limit_leaves_no_file() {
    let client = Client::new(app().limits(Limits::default().multipart(2 * LARGE)));
    let content = marked(2);
    let body = Parts::default().file("file", "a", &content).file("more", "b", &content).bytes();
    for body in [chunked(&body, 50_000), Body::from(body)] {
        let reply = client.post("/large").typed(MULTIPART, body).await;
        reply.refused(413, &format!("limit of {} bytes", 2 * LARGE));
        assert!(spooled(&content).is_empty());
    }
}

#[tokio::test]
async fn a_file_is_written_as_it_arrives_and_removed_when_the_request_is_dropped() {
    let content = marked(3);
    let start = Bytes::from(Parts::default().file("file", "a", &content).unclosed());
    let body = stream::iter([Ok::<_, std::io::Error>(start)]).chain(stream::pending());
    let call = Client::new(app()).post("/large").typed(MULTIPART, Body::from_stream(body));
    tokio::select! {
        reply = call.into_future() => panic!("{reply:?}"),
        () = until_spooled(&content, 1) => {}
    }
    assert!(spooled(&content).is_empty());
}

#[tokio::test]
async fn a_disconnect_leaves_no_file() {
    let (server, content) = (Server::start(app()).await, marked(4));
    let mut socket = TcpStream::connect(server.address).await.unwrap();
    let head = format!(
        "POST /large HTTP/1.1\r\nHost: localhost\r\nContent-Type: {MULTIPART}\r\n\
         Content-Length: {}\r\n\r\n",
        2 * LARGE
    );
    socket.write_all(head.as_bytes()).await.unwrap();
    socket.write_all(&Parts::default().file("file", "a", &content).unclosed()).await.unwrap();
    until_spooled(&content, 1).await;
    drop(socket);
    until_spooled(&content, 0).await;
}

#[tokio::test]
async fn small_and_large_files_are_saved_alike() {
    #[post_mapping("/")]
    async fn save(
        #[request_part] files: Vec<UploadedFile>,
        State(folder): State<PathBuf>,
    ) -> std::io::Result<()> {
        for (index, file) in files.iter().enumerate() {
            file.save_to(folder.join(index.to_string())).await?;
        }
        Ok(())
    }

    let (folder, content) = (tempfile::tempdir().unwrap(), marked(5));
    let client = Client::new(App::new().routes(routes![save]).state(folder.path().to_owned()));
    let parts = Parts::default().file("files", "a", "x").file("files", "b", &content);
    parts.post(&client, "/").await.is(200);
    let paths = ["0", "1"].map(|name| folder.path().join(name));
    assert!(paths.each_ref().map(|path| fs::read(path).unwrap()) == [b"x".to_vec(), content]);
    let [first, second] = paths.map(|path| fs::metadata(path).unwrap().permissions());
    assert_eq!(first, second);
}
