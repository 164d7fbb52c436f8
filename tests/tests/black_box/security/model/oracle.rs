//! What the annotations in `site` and the URL rules mean, said again without the library.

use axum_mvc::Access;

/// Name, methods and pattern, with the more specific first.
pub const HANDLERS: [(&str, &[&str], &str); 14] = [
    ("open", &["GET"], "open"),
    ("quiet", &["GET"], "quiet"),
    ("plain", &["GET"], "plain"),
    ("save", &["POST"], "plain"),
    ("send", &["POST"], "send"),
    ("hook", &["POST"], "hook"),
    ("cart", &["POST"], "cart"),
    ("theme", &["GET", "POST"], "theme"),
    ("draft", &["GET", "POST", "OPTIONS"], "item/new"),
    ("item", &["GET"], "item/*"),
    ("key", &["GET"], "key"),
    ("own", &["GET"], "own/*"),
    ("car", &["GET"], "car/*"),
    ("files", &["GET"], "files/**"),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    Nothing,
    Caller,
    Permission(&'static str),
    Role(&'static str),
}

#[derive(Debug)]
pub struct Row {
    pub pattern: String,
    pub by_mapping: bool,
    pub method: Option<&'static str>,
    pub need: Need,
}

#[derive(Debug)]
pub struct Application {
    pub sections: Vec<&'static str>,
    pub unannotated: Access,
    /// Whether `admin` is above `viewer`, which brings `read`.
    pub has_roles: bool,
    pub ignores_slash: bool,
    pub rows: Vec<Row>,
    /// The scope of an interceptor that refuses all.
    pub closed: Option<String>,
    pub trusts_friend: bool,
    pub has_cors: bool,
}

#[derive(Clone, Debug)]
pub struct Person {
    pub name: &'static str,
    pub permissions: Vec<&'static str>,
    pub roles: Vec<&'static str>,
}

#[derive(Clone, Debug)]
pub enum Cookie {
    Absent,
    Dead,
    Guest,
    User(Person),
}

/// What makes the request.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sender {
    Program,
    OwnPage,
    Friend,
    Stranger,
}

#[derive(Debug)]
pub struct Visit {
    pub method: &'static str,
    pub path: String,
    pub user: Option<Person>,
    pub partner: Option<Person>,
    pub cookie: Cookie,
    pub sender: Sender,
    pub is_near: bool,
}

/// `a~` stands for the regex `a.+`.
fn matches(pattern: &str, path: &[String]) -> bool {
    let (first, rest) = pattern.split_once('/').map_or((pattern, None), |(a, b)| (a, Some(b)));
    let Some((head, tail)) = path.split_first() else { return first == "**" };
    let fits = match first.strip_suffix(['*', '~']) {
        Some(start) => head.starts_with(start) && head.len() > start.len(),
        None => first == head,
    };
    first == "**" || fits && rest.map_or(tail.is_empty(), |rest| matches(rest, tail))
}

fn decode(segment: &str) -> String {
    match segment.split_once('%') {
        None => segment.to_owned(),
        Some((before, after)) => {
            let byte = u8::from_str_radix(&after[..2], 16).unwrap();
            format!("{before}{}{}", char::from(byte), decode(&after[2..]))
        }
    }
}

fn covers(declared: &str, method: &str) -> bool {
    declared == method || (declared, method) == ("GET", "HEAD")
}

struct Target {
    section: &'static str,
    handler: &'static str,
    methods: &'static [&'static str],
    pattern: String,
    segments: Vec<String>,
}

impl Application {
    fn targets(&self, path: &str) -> Vec<Target> {
        let mut found = Vec::new();
        for &section in &self.sections {
            for (handler, methods, pattern) in HANDLERS {
                let read = |(at, raw): (usize, &str)| match (handler, at) {
                    ("car", 2) => decode(raw.split(';').next().unwrap()),
                    _ => decode(raw),
                };
                let segments: Vec<_> = path.split('/').skip(1).enumerate().map(read).collect();
                let pattern = format!("{section}/{pattern}");
                if matches(&pattern, &segments) {
                    found.push(Target { section, handler, methods, pattern, segments });
                }
            }
        }
        found
    }

    /// The handler that runs, as `/section/handler`.
    pub fn runs(&self, visit: &Visit) -> Option<String> {
        let mut targets = self.targets(&visit.path);
        if targets.is_empty() && self.ignores_slash {
            let path = &visit.path;
            targets =
                self.targets(&path.strip_suffix('/').map_or(format!("{path}/"), str::to_owned));
        }
        let takes = |target: &&Target| target.methods.iter().any(|own| covers(own, visit.method));
        let target = targets.iter().find(takes).filter(|target| self.allows(target, visit))?;
        Some(format!("/{}/{}", target.section, target.handler))
    }

    fn allows(&self, target: &Target, visit: &Visit) -> bool {
        let (caller, by_cookie) = match (target.handler, &visit.user, &visit.cookie) {
            ("key", ..) => (visit.partner.as_ref(), false),
            (_, None, Cookie::User(user)) => (Some(user), true),
            (_, user, _) => (user.as_ref(), false),
        };
        let is_anonymous = matches!(target.handler, "quiet" | "hook" | "theme");
        let permits_all = is_anonymous || matches!(target.handler, "open" | "cart");
        let meets = |need| self.meets(caller, need);
        let (read, write) = (meets(Need::Permission("read")), meets(Need::Permission("write")));
        let own_rule = match target.handler {
            _ if permits_all => Some(true),
            "save" => Some(write),
            "draft" => Some(read && write),
            "item" => Some(meets(Need::Role("viewer")) || write),
            "key" => Some(meets(Need::Caller)),
            "own" => Some(caller.is_some_and(|caller| caller.name == target.segments[2])),
            _ => None,
        };
        let section_rule = match target.section {
            "public" => Some(true),
            "readers" => Some(read || permits_all),
            "near" => Some(visit.is_near),
            _ => None,
        };
        let split = target.segments.join("/").split('/').map(str::to_owned).collect();
        let readings =
            [&target.segments, if target.handler == "files" { &split } else { &target.segments }];
        let rows = readings.map(|path| {
            let applies = |row: &&Row| {
                row.method.is_none_or(|own| covers(own, visit.method))
                    && if row.by_mapping {
                        row.pattern == target.pattern
                    } else {
                        matches(&row.pattern, path)
                    }
            };
            self.rows.iter().filter(applies).collect::<Vec<_>>()
        });
        let annotations = match (own_rule, section_rule, self.unannotated) {
            (None, None, Access::Authenticated) => caller.is_some(),
            (None, None, Access::UrlRules) => rows.iter().all(|rows| !rows.is_empty()),
            _ => own_rule != Some(false) && section_rule != Some(false),
        };
        let is_closed =
            self.closed.iter().any(|scope| readings.iter().any(|path| matches(scope, path)));

        let row_needs_caller = rows.iter().flatten().any(|row| row.need != Need::Nothing);
        let needs_caller = row_needs_caller || own_rule.is_some() && !permits_all;
        let lends_user = by_cookie && (!is_anonymous || row_needs_caller);
        let lends_session =
            matches!(target.handler, "cart" | "theme") && !matches!(visit.cookie, Cookie::Absent);
        let lends_address = target.section == "near" && !needs_caller && !self.has_cors;
        let is_forged =
            self.is_cross_site_write(visit) && (lends_user || lends_session || lends_address);

        annotations && rows.iter().flatten().all(|row| meets(row.need)) && !is_closed && !is_forged
    }

    fn is_cross_site_write(&self, visit: &Visit) -> bool {
        !matches!(visit.method, "GET" | "HEAD" | "OPTIONS")
            && (visit.sender == Sender::Stranger
                || visit.sender == Sender::Friend && !self.trusts_friend)
    }

    fn meets(&self, caller: Option<&Person>, need: Need) -> bool {
        let Some(Person { permissions, roles, .. }) = caller else { return need == Need::Nothing };
        let views = self.has_roles && (roles.contains(&"viewer") || roles.contains(&"admin"));
        match need {
            Need::Nothing | Need::Caller => true,
            Need::Permission(name) => permissions.contains(&name) || name == "read" && views,
            Need::Role(name) => roles.contains(&name) || name == "viewer" && views,
        }
    }
}
