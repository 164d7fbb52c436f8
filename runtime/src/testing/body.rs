//! The body of a test's request.

use axum::{
    body::Bytes,
    http::{HeaderValue, Request, header},
};
use serde::Serialize;

use crate::link::{Value, add_pair};

pub(super) enum Content {
    None,
    /// With their content type.
    Bytes(String, Bytes),
    Form {
        parts: Vec<Part>,
        is_multipart: bool,
    },
}

pub(super) struct Part {
    name: String,
    file_name: Option<String>,
    content_type: Option<String>,
    bytes: Bytes,
}

impl Part {
    pub(super) fn typed(name: &str, file_name: Option<&str>, media: &str, bytes: Bytes) -> Self {
        let (file_name, content_type) = (file_name.map(str::to_owned), Some(media.to_owned()));
        Self { name: name.to_owned(), file_name, content_type, bytes }
    }

    /// The error is the rest of a sentence about the form.
    pub(super) fn fields(fields: &impl Serialize) -> Result<Vec<Self>, String> {
        let pair = |item: &Value| match item {
            Value::List(two) if let [Value::Text(name), value] = &**two => {
                Some(value.pairs(name, false))
            }
            _ => None,
        };
        let pairs = match Value::of(fields)? {
            Value::Text(_) => None,
            Value::List(items) => items.iter().map(pair).collect::<Option<Vec<_>>>(),
            other => Some(vec![other.pairs("", false)]),
        };
        let pairs = pairs.ok_or("must be a struct, a map or a list of pairs")?.concat();
        let part = |(name, text): (String, String)| Self {
            name,
            file_name: None,
            content_type: None,
            bytes: text.into(),
        };
        Ok(pairs.into_iter().map(part).collect())
    }

    /// Names are escaped as browsers escape them.
    fn head(&self) -> String {
        let quoted =
            |text: &str| text.replace('"', "%22").replace('\r', "%0D").replace('\n', "%0A");
        let mut head = format!("Content-Disposition: form-data; name=\"{}\"", quoted(&self.name));
        head.extend(self.file_name.iter().map(|name| format!("; filename=\"{}\"", quoted(name))));
        head.extend(self.content_type.iter().map(|media| format!("\r\nContent-Type: {media}")));
        head
    }
}

impl Content {
    /// Adds to a form, or starts one.
    pub(super) fn with(self, more: Vec<Part>, needs_multipart: bool) -> Self {
        let (mut parts, is_multipart) = match self {
            Self::Form { parts, is_multipart } => (parts, is_multipart),
            Self::None | Self::Bytes(..) => (Vec::new(), false),
        };
        parts.extend(more);
        Self::Form { parts, is_multipart: is_multipart || needs_multipart }
    }

    pub(super) fn sent_with(self, mut head: Request<()>) -> Request<Bytes> {
        let (content_type, bytes) = match self {
            Self::None => return head.map(|()| Bytes::new()),
            Self::Bytes(content_type, bytes) => (content_type, bytes),
            Self::Form { parts, is_multipart: true } => multipart(&parts),
            Self::Form { parts, .. } => url_encoded(&parts),
        };
        let Ok(content_type) = HeaderValue::try_from(&content_type) else {
            panic!("{content_type:?} is no content type");
        };
        head.headers_mut().entry(header::CONTENT_TYPE).or_insert(content_type);
        head.headers_mut().entry(header::CONTENT_LENGTH).or_insert(bytes.len().into());
        head.map(|()| bytes)
    }
}

fn url_encoded(parts: &[Part]) -> (String, Bytes) {
    let mut text = String::new();
    for part in parts {
        add_pair(&mut text, &part.name, &String::from_utf8_lossy(&part.bytes));
    }
    ("application/x-www-form-urlencoded".to_owned(), text.into())
}

fn multipart(parts: &[Part]) -> (String, Bytes) {
    let is_free = |boundary: &String| {
        let holds =
            |part: &Part| part.bytes.windows(boundary.len()).any(|own| own == boundary.as_bytes());
        !parts.iter().any(holds)
    };
    let boundary =
        (0..).map(|number| format!("boundary-{number}")).find(is_free).unwrap_or_default();
    let mut body = Vec::new();
    for part in parts {
        body.extend(format!("--{boundary}\r\n{}\r\n\r\n", part.head()).as_bytes());
        body.extend_from_slice(&part.bytes);
        body.extend(b"\r\n");
    }
    body.extend(format!("--{boundary}--\r\n").as_bytes());
    (format!("multipart/form-data; boundary={boundary}"), body.into())
}
