//! As much of a shell and of curl as the guide uses. Anything else fails the test.

use std::{collections::BTreeMap, net::SocketAddr};

use axum_mvc_tests::Client;
use regex::Regex;

pub struct Terminal {
    client: Client,
    variables: BTreeMap<String, String>,
}

impl Terminal {
    /// `localhost:3000` stands for this address.
    pub fn new(address: SocketAddr) -> Self {
        Self { client: Client::remote(address), variables: BTreeMap::new() }
    }

    /// What the line prints.
    pub async fn run(&mut self, line: &str) -> String {
        if let Some((name, command)) = line.split_once("=$(") {
            let output = self.curl(command.strip_suffix(')').unwrap()).await;
            self.variables.insert(name.into(), output);
            return String::new();
        }
        let Some((command, filter)) = line.split_once(" | ") else { return self.curl(line).await };
        let output = self.curl(command).await;
        let words = self.words(filter);
        let found: Vec<_> = match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["grep", "-o", pattern] => {
                Regex::new(pattern).unwrap().find_iter(&output).map(|hit| hit.as_str()).collect()
            }
            ["grep", pattern] => {
                let pattern = Regex::new(pattern).unwrap();
                output.lines().filter(|line| pattern.is_match(line)).collect()
            }
            _ => panic!("cannot run `{filter}`"),
        };
        found.join("\n")
    }

    async fn curl(&self, command: &str) -> String {
        let mut words = self.words(command).into_iter();
        assert_eq!(words.next().unwrap(), "curl");
        let (mut method, mut path, mut body, mut shows_head) = (None, None, None, false);
        let mut headers = BTreeMap::from([("accept".to_owned(), "*/*".to_owned())]);
        while let Some(word) = words.next() {
            match word.as_str() {
                "-s" => {}
                "-i" => shows_head = true,
                "-X" => method = words.next(),
                "-d" => {
                    body = words.next();
                    let form = "application/x-www-form-urlencoded";
                    headers.entry("content-type".into()).or_insert(form.into());
                }
                "-H" => {
                    let header = words.next().unwrap();
                    let (name, value) = header.split_once(": ").unwrap();
                    headers.insert(name.to_lowercase(), value.into());
                }
                url => path = Some(url.strip_prefix("localhost:3000").expect(url).to_owned()),
            }
        }
        let method = method.as_deref().unwrap_or(if body.is_some() { "POST" } else { "GET" });
        let call = self.client.request(method, &path.unwrap()).body(body.unwrap_or_default());
        let reply = headers.iter().fold(call, |call, (name, value)| call.header(name, value)).await;
        if !shows_head {
            return reply.text().into();
        }
        let headers =
            reply.headers.keys().map(|name| format!("{name}: {}\n", reply.header(name.as_str())));
        format!("HTTP/1.1 {}\n{}\n{}", reply.status, headers.collect::<String>(), reply.text())
    }

    fn words(&self, command: &str) -> Vec<String> {
        let word = Regex::new(r#"^(?:'([^']*)'|"([^"\\`]*)"|([\w./:=-]+))(?: +|$)"#).unwrap();
        let (mut rest, mut words) = (command, Vec::new());
        while !rest.is_empty() {
            let found = word.captures(rest).unwrap_or_else(|| panic!("`{rest}` needs quotes"));
            let (whole, [text]) = found.extract();
            let mut text = text.to_owned();
            for (name, value) in self.variables.iter().filter(|_| whole.starts_with('"')) {
                text = text.replace(&format!("${name}"), value);
            }
            words.push(text);
            rest = &rest[whole.len()..];
        }
        words
    }
}
