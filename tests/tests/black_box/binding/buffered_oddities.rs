//! Odd names and values mean to a flattened struct what they mean to a plain one.

#![allow(dead_code, reason = "the fields are read through `Debug`")]

use std::{
    collections::BTreeMap,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use jiff::civil::Date;
use serde::{Deserialize, Deserializer};

use super::{
    buffered::{Flat, gives, whole},
    support::{Target, faults},
};

#[derive(Debug, Deserialize)]
struct Paging {
    limit: u32,
    #[serde(default)]
    offset: u8,
}

#[tokio::test]
async fn text_after_a_bracket_does_not_join_the_name_inside_it() {
    #[derive(Debug, Deserialize)]
    struct Open {
        #[serde(flatten)]
        paging: Paging,
        #[serde(flatten)]
        rest: BTreeMap<String, String>,
    }

    let paging = "Paging { limit: 1, offset: 0 }";
    for name in ["[]offset", "[off]set", "['off']set"] {
        let (sent, rest) = (format!("limit=1&{name}=7"), format!("{name:?}: \"7\""));
        gives::<Paging>(&sent, paging).await;
        gives::<Flat<Paging>>(&sent, &format!("Flat {{ it: {paging} }}")).await;
        gives::<Open>(&sent, &format!("Open {{ paging: {paging}, rest: {{{rest}}} }}")).await;
        gives::<BTreeMap<String, String>>(&sent, &format!("{{{rest}, \"limit\": \"1\"}}")).await;
    }
}

#[tokio::test]
async fn a_list_of_spaces_is_blank_only_if_its_items_refuse_them() {
    #[derive(Debug, Deserialize)]
    struct Field<T> {
        list: Option<T>,
    }

    async fn both_give<T: Target>(sent: &str, list: &str) {
        let field = format!("Field {{ list: {list} }}");
        gives::<Field<T>>(sent, &field).await;
        gives::<Flat<Field<T>>>(sent, &format!("Flat {{ it: {field} }}")).await;
    }

    both_give::<Vec<String>>("list=+", r#"Some([" "])"#).await;
    both_give::<Vec<String>>("list=&list=+", r#"Some(["", " "])"#).await;
    both_give::<Vec<Vec<String>>>("list=+", r#"Some([[" "]])"#).await;
    both_give::<Vec<char>>("list=+", "Some([' '])").await;
    both_give::<Vec<u8>>("list=+", "None").await;
    both_give::<Vec<Vec<u8>>>("list=+", "None").await;
    both_give::<Vec<Date>>("list=+&list=", "None").await;
    both_give::<(String, u8)>("list=+", "None").await;
}

#[tokio::test]
async fn a_name_below_a_blank_value_does_not_fill_it() {
    #[derive(Debug, Deserialize)]
    struct Fields {
        text: Option<String>,
        number: Option<u8>,
    }

    let fields = "Fields { text: None, number: None }";
    for sent in ["text=&text.x=1", "number[0]=1&number=+"] {
        gives::<Fields>(sent, fields).await;
        gives::<Flat<Fields>>(sent, &format!("Flat {{ it: {fields} }}")).await;
    }
}

#[tokio::test]
async fn a_value_that_nothing_can_stand_in_for_hides_no_later_flag_or_fault() {
    #[derive(Debug, Deserialize)]
    struct Filter {
        paging: Option<Paging>,
        #[serde(default)]
        rows: Vec<Paging>,
        #[serde(default)]
        names: BTreeMap<String, u8>,
        all: bool,
        year: Option<u16>,
    }

    let filter = "Filter { paging: None, rows: [], names: {}, all: true, year: None }";
    let client = whole::<Flat<Filter>>();
    for name in ["paging", "rows", "names"] {
        let reply = client.get(&format!("/?{name}&all")).await;
        assert_eq!(reply.ok(), format!("Flat {{ it: {filter} }}"), "{name}");
    }
    let sent = "/?paging=x&names=x&year=x";
    for reply in [client.get(sent).await, whole::<Filter>().get(sent).await] {
        let mut faults = faults(&reply);
        faults.sort();
        assert_eq!(faults, ["query:names", "query:paging", "query:year"]);
    }
}

#[tokio::test]
async fn what_cannot_be_read_or_left_out_takes_few_attempts() {
    static ATTEMPTS: AtomicUsize = AtomicUsize::new(0);

    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum Any {
        Number(i16),
        Fields(Paging),
        List(Vec<u8>),
        Text(String),
    }

    #[derive(Debug, Deserialize)]
    struct Open {
        #[serde(flatten)]
        paging: Option<Paging>,
        #[serde(flatten)]
        rest: BTreeMap<String, Any>,
    }

    #[derive(Debug)]
    struct Counted;

    impl<'de> Deserialize<'de> for Counted {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            ATTEMPTS.fetch_add(1, Relaxed);
            Open::deserialize(deserializer).map(|_| Self)
        }
    }

    for sent in ["r=7&u[0]=%FF", "1.a%FF.1", "u=%FF", "u[a]=%FF&b"] {
        whole::<Counted>().get(&format!("/?{sent}")).await.is(400);
        let attempts = ATTEMPTS.swap(0, Relaxed);
        assert!(attempts < 200, "{sent}: {attempts}");
    }
}
