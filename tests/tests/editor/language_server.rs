//! A client of rust-analyzer, with one file open.

use std::{
    fs,
    io::{BufRead, BufReader, Read, Write},
    path::Path,
    process::{Child, Command, Stdio},
    sync::mpsc::{self, Receiver},
    thread,
    time::{Duration, Instant},
};

use serde_json::{Value, json};

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(900);
/// Where Debian's `rust-web-src` puts the standard library, for a toolchain without `rust-src`.
const DEBIAN_LIBRARY: &str = "/usr/lib/rustlib/src/rust/library";

/// The server ends when its input is closed, which the end of the tests does.
pub struct LanguageServer {
    child: Child,
    messages: Receiver<Value>,
    uri: String,
    count: u64,
    is_idle: bool,
}

impl LanguageServer {
    pub fn start() -> Self {
        let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
        let project = scratch.join("editor");
        write_project(&project);
        let mut child = Command::new(program())
            .current_dir(&project)
            .env("CARGO_TARGET_DIR", scratch.parent().unwrap())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(fs::File::create(project.join("server.log")).unwrap())
            .spawn()
            .unwrap();
        let (sender, messages) = mpsc::channel();
        let mut output = BufReader::new(child.stdout.take().unwrap());
        thread::spawn(move || while read(&mut output).is_some_and(|m| sender.send(m).is_ok()) {});
        let root = file_url(&project);
        let uri = format!("{root}/src/lib.rs");
        let mut server = Self { child, messages, uri, count: 0, is_idle: false };
        server.initialize(&root);
        server
    }

    fn initialize(&mut self, root: &str) {
        let library = Some(DEBIAN_LIBRARY).filter(|folder| Path::new(folder).exists());
        let options = json!({
            "cachePriming": { "enable": false },
            "checkOnSave": false,
            "cargo": { "sysrootSrc": library },
            "diagnostics": { "experimental": { "enable": true } },
        });
        let capabilities = json!({
            "general": { "positionEncodings": ["utf-8"] },
            "experimental": { "serverStatusNotification": true },
            "workspace": {
                "workspaceEdit": { "documentChanges": true },
                // The client says that it watches the files, so nothing else changes the project.
                "didChangeWatchedFiles": { "dynamicRegistration": true },
            },
        });
        let start = json!({ "rootUri": root, "capabilities": capabilities, "initializationOptions": options });
        self.request("initialize", &start);
        self.send(json!({ "method": "initialized", "params": {} }));
        let file = json!({ "uri": self.uri, "languageId": "rust", "version": 0, "text": "" });
        self.send(json!({ "method": "textDocument/didOpen", "params": { "textDocument": file } }));

        // It can be idle between two steps of loading. An error of the macros shows that it is done.
        let deadline = Instant::now() + PATIENCE;
        loop {
            while !self.is_idle {
                self.receive();
            }
            let errors = self.errors("#[axum_mvc::get_mapping(colour = 1)] fn probe() {}");
            if self.is_idle && errors.iter().any(|error| error.contains("has no option `colour`")) {
                return;
            }
            assert!(Instant::now() < deadline, "the macros are not loaded: {errors:?}");
            thread::sleep(Duration::from_millis(200));
        }
    }

    /// Puts the text in the file, and asks about the place marked `$0`, if there is one.
    pub fn ask(&mut self, method: &str, marked: &str, mut params: Value) -> Value {
        self.count += 1;
        let change = json!({
            "textDocument": { "uri": self.uri, "version": self.count },
            "contentChanges": [{ "text": marked.replace("$0", "") }],
        });
        self.send(json!({ "method": "textDocument/didChange", "params": change }));
        params["textDocument"] = json!({ "uri": self.uri });
        if let Some((before, _)) = marked.split_once("$0") {
            let column = before.rsplit('\n').next().unwrap().len();
            params["position"] =
                json!({ "line": before.matches('\n').count(), "character": column });
        }
        self.request(&format!("textDocument/{method}"), &params)
    }

    /// The errors and warnings that the server finds by itself, each after its line's number.
    pub fn errors(&mut self, text: &str) -> Vec<String> {
        let report = self.ask("diagnostic", text, json!({}));
        let all = report["items"].as_array().unwrap().iter();
        let shown = all.filter(|item| item["severity"].as_u64().unwrap() <= 2);
        let line = |item: &Value| item["range"]["start"]["line"].as_u64().unwrap() + 1;
        shown.map(|item| format!("{}: {}", line(item), item["message"].as_str().unwrap())).collect()
    }

    /// Asks again when the server drops the request because its own state has changed.
    fn request(&mut self, method: &str, params: &Value) -> Value {
        loop {
            self.count += 1;
            let id = self.count;
            self.send(json!({ "id": id, "method": method, "params": params }));
            let mut answer = self.receive();
            while answer["id"] != id || answer["method"].is_string() {
                answer = self.receive();
            }
            match answer["error"]["code"].as_i64() {
                None => return answer["result"].take(),
                Some(-32802..=-32800) => {}
                Some(_) => panic!("{method} failed: {}", answer["error"]),
            }
        }
    }

    fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE).expect("rust-analyzer does not answer");
        if message["method"] == "experimental/serverStatus" {
            assert_ne!(message["params"]["health"], "error", "{message}");
            self.is_idle = message["params"]["quiescent"] == true;
        } else if message["method"].is_string() && !message["id"].is_null() {
            self.send(json!({ "id": message["id"], "result": null }));
        }
        message
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let text = message.to_string();
        let framed = format!("Content-Length: {}\r\n\r\n{text}", text.len());
        self.child.stdin.as_mut().unwrap().write_all(framed.as_bytes()).unwrap();
    }
}

fn read(output: &mut BufReader<impl Read>) -> Option<Value> {
    let head = output.lines().map_while(Result::ok).take_while(|line| !line.is_empty());
    let length =
        head.filter_map(|line| line.strip_prefix("Content-Length: ")?.parse().ok()).last()?;
    let mut body = vec![0; length];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

fn file_url(path: &Path) -> String {
    let escaped = path.to_str().unwrap().bytes().map(|byte| match byte {
        b'/' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    });
    format!("file://{}", escaped.collect::<String>())
}

/// The one on the path may be rustup's stand-in for a component that is not installed.
fn program() -> &'static str {
    let runs = |program: &&str| {
        Command::new(program).arg("--version").output().is_ok_and(|output| output.status.success())
    };
    let found = ["/usr/bin/rust-analyzer", "rust-analyzer"].into_iter().find(runs);
    found.expect("rust-analyzer is not installed; run .ci/install")
}

/// It has the workspace's versions, and no feature, so that few macros have to be built.
fn write_project(project: &Path) {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let manifest = format!(
        "[package]\nname = \"edited\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n\
         axum-mvc = {{ path = {:?}, default-features = false }}\n",
        workspace.join("runtime")
    );
    fs::create_dir_all(project.join("src")).unwrap();
    fs::write(project.join("Cargo.toml"), manifest).unwrap();
    fs::write(project.join("src/lib.rs"), "").unwrap();
    fs::copy(workspace.join("Cargo.lock"), project.join("Cargo.lock")).unwrap();
}
