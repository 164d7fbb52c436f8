use axum_mvc::{ApiKey, Identity, link_to, prelude::*};

const LONGEST: usize = 80;

pub struct Notes {
    owner: String,
}

#[controller("/notes")]
#[meta(self.owner.clone())]
impl Notes {
    /// Shows one note.
    #[get_mapping("/{id}", produces = "text/plain")]
    #[secured(any("read", role = "admin"))]
    #[pre_authorize(self.may_read(id, principal.name()).await, message = "not yours")]
    async fn show(&self, #[path_variable] id: u64) -> String {
        format!("note {id} of {}", self.owner)
    }

    #[request_mapping("/search", method = [GET, POST])]
    #[pre_filter(words, |word| word.len() < self.owner.len())]
    #[post_filter(|found| found.starts_with(principal.name()))]
    fn search(
        #[request_param(split = ",")]
        #[valid(length(max = LONGEST))]
        words: Vec<String>,
    ) -> Result<Vec<String>, Problem> {
        Ok(words)
    }

    #[put_mapping("/owner")]
    #[post_authorize(|name| name == principal.name())]
    async fn owner(&self) -> Option<String> {
        Some(self.owner.clone())
    }

    async fn may_read(&self, id: u64, name: &str) -> bool {
        id > 0 && self.export().is_ok() || name == self.owner
    }
}

impl Notes {
    #[secured("export")]
    #[pre_authorize(self.owner == principal.name())]
    fn export(&self) -> Result<(), AccessDenied> {
        Ok(())
    }
}

struct Tools;

#[controller("/tools")]
#[permit_all]
impl Tools {
    #[cfg(not(doc))]
    #[cfg_attr(not(doc), get_mapping("/echo"))]
    #[cfg_attr(not(doc), cfg_attr(doc, intercept(Absent), secured("echo")))]
    async fn echo(
        #[request_param] text: String,
        #[cfg(doc)]
        #[resolve(Absent)]
        gone: u8,
    ) -> String {
        text
    }

    #[cfg(doc)]
    #[get_mapping("/absent")]
    #[intercept(Absent)]
    async fn absent() {}
}

/// Says hello.
#[get_mapping("/hello/{visitor}")]
#[pre_authorize(visitor == principal.name())]
async fn greet(#[path_variable] visitor: &str) -> String {
    format!("hello, {visitor}")
}

macro_rules! numbers {
    ($test:expr) => {
        #[get_mapping("/numbers")]
        #[post_filter($test)]
        async fn numbers() -> Vec<u8> {
            vec![1, 2]
        }
    };
}

numbers!(|number| *number > 1);

mod pages {
    use axum_mvc::{link_to, prelude::*};

    #[permit_all]
    #[get_mapping("/")]
    pub async fn home() -> String {
        let note = link_to!(super::Notes::show(id = 7));
        format!("{note} {}", link_to!(super::greet(visitor = "you")))
    }
}

pub fn app() -> App {
    let secret = link_to!(pages::home).to_string().repeat(32);
    App::new()
        .authenticator(ApiKey::new([(secret, Identity::new("me"))]))
        .controller(Notes { owner: "me".into() })
        .controller(Tools)
        .routes(routes![numbers])
        .routes(routes![greet, pages::home])
}
