//! What serde_json reads is bound as it reads it, in any Unicode charset. Beyond that, only whole
//! numbers with a fraction or an exponent are taken.

use serde::de::IgnoredAny;
use serde_json::Value;

use crate::routes::{Tree, assert_alike, post};

const JSON: &str = "application/json";

pub fn check(input: &[u8]) {
    let reply = post("/tree", JSON, input.to_vec());
    let Ok(text) = str::from_utf8(input) else { return };
    if text.contains(['\0', '\u{feff}']) || !text.starts_with(|c: char| c.is_ascii_graphic()) {
        return;
    }
    match serde_json::from_str::<Tree>(text).map(|tree| format!("{tree:?}")) {
        Ok(expected) if !expected.contains("inf") => {
            // One in a field that a later one replaces is refused too.
            assert!(reply.body == expected || reply.body.contains("too large"), "{reply:?}");
        }
        _ if reply.status == 200 => {
            serde_json::from_str::<IgnoredAny>(text).unwrap();
            assert!(text.contains(['.', 'e', 'E', '-']), "{reply:?}");
            assert!(!reply.body.contains("f: Some(inf)") || text.contains("inf"), "{reply:?}");
        }
        _ => {}
    }
    if serde_json::from_str::<Value>(text).is_ok() {
        assert!(!reply.body.contains("is not valid JSON") || text.contains("JSON"), "{reply:?}");
    }
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_alike(&reply, &post("/tree", JSON, wide));

    let list = format!("[{text}]");
    let (numbers, floats) = (post("/numbers", JSON, list.clone()), floats(&list));
    if numbers.status == 200 {
        let bound: Vec<i64> = serde_json::from_str(&numbers.body).unwrap();
        assert_eq!(Some(bound.into_iter().map(|number| number as f64).collect()), floats);
    }
}

/// By the standard library, which rounds correctly.
fn floats(list: &str) -> Option<Vec<f64>> {
    list.trim_matches(['[', ']']).split(',').map(|number| number.trim().parse().ok()).collect()
}
