//! The OpenAPI document, against RealWorld's own.

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{Site, program};

/// From RealWorld's specification, 1.1.0, whose paths are below `/api`: the id, the operation, its
/// tag, its parameters, the member of its body, whether it needs a token, and its statuses.
const OPERATIONS: &str = "\
Login | post /users/login | User and Authentication | - | user | - | 200 401 422
CreateUser | post /users | User and Authentication | - | user | - | 201 422
GetCurrentUser | get /user | User and Authentication | - | - | token | 200 401 422
UpdateCurrentUser | put /user | User and Authentication | - | user | token | 200 401 422
GetProfileByUsername | get /profiles/{username} | Profile | path:username:string | - | - | 200 401 422
FollowUserByUsername | post /profiles/{username}/follow | Profile | path:username:string | - | token | 200 401 422
UnfollowUserByUsername | delete /profiles/{username}/follow | Profile | path:username:string | - | token | 200 401 422
GetArticlesFeed | get /articles/feed | Articles | query:limit:integer query:offset:integer | - | token | 200 401 422
GetArticles | get /articles | Articles | query:author:string query:favorited:string query:limit:integer query:offset:integer query:tag:string | - | - | 200 401 422
CreateArticle | post /articles | Articles | - | article | token | 201 401 422
GetArticle | get /articles/{slug} | Articles | path:slug:string | - | - | 200 422
UpdateArticle | put /articles/{slug} | Articles | path:slug:string | article | token | 200 401 422
DeleteArticle | delete /articles/{slug} | Articles | path:slug:string | - | token | 204 401 422
GetArticleComments | get /articles/{slug}/comments | Comments | path:slug:string | - | - | 200 401 422
CreateArticleComment | post /articles/{slug}/comments | Comments | path:slug:string | comment | token | 200 401 422
DeleteArticleComment | delete /articles/{slug}/comments/{id} | Comments | path:id:integer path:slug:string | - | token | 204 401 422
CreateArticleFavorite | post /articles/{slug}/favorite | Favorites | path:slug:string | - | token | 200 401 422
DeleteArticleFavorite | delete /articles/{slug}/favorite | Favorites | path:slug:string | - | token | 200 401 422
GetTags | get /tags | Tags | - | - | - | 200 422";

fn keys(object: &Value) -> Vec<&str> {
    object.as_object().into_iter().flatten().map(|(key, _)| key.as_str()).collect()
}

fn cell(words: &[impl AsRef<str>]) -> String {
    let mut words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
    words.sort_unstable();
    if words.is_empty() { "-".to_owned() } else { words.join(" ") }
}

fn operations(document: &Value) -> impl Iterator<Item = (String, &Value)> {
    document["paths"].as_object().unwrap().iter().flat_map(|(path, methods)| {
        let path = path.strip_prefix("/api").unwrap();
        methods
            .as_object()
            .unwrap()
            .iter()
            .map(move |(method, own)| (format!("{method} {path}"), own))
    })
}

/// As a line of `OPERATIONS`, without the statuses.
fn line(document: &Value, name: &str, operation: &Value) -> String {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let parameter = |own: &Value| {
        assert_eq!(own["required"], own["in"] == "path", "{name}: {own}");
        [&own["in"], &own["name"], &own["schema"]["type"]].map(text).join(":")
    };
    let parameters: Vec<String> =
        operation["parameters"].as_array().unwrap().iter().map(parameter).collect();
    let body = operation["requestBody"]["content"]["application/json"]["schema"]["$ref"].as_str();
    let members = body.map(|body| keys(&document.pointer(&body[1..]).unwrap()["properties"]));
    let token = if operation["security"] == json!([{ "token": [] }]) { "token" } else { "-" };
    let (id, tag) = (text(&operation["operationId"]), text(&operation["tags"][0]));
    [&id, name, &tag, &cell(&parameters), &cell(&members.unwrap_or_default()), token].join(" | ")
}

#[tokio::test]
async fn it_has_exactly_the_specified_operations_and_parameters() {
    let document = Site::start().openapi().await;
    let mut found: Vec<String> =
        operations(&document).map(|(name, own)| line(&document, &name, own)).collect();
    let mut specified: Vec<&str> =
        OPERATIONS.lines().map(|line| line.rsplit_once(" | ").unwrap().0).collect();
    found.sort_unstable();
    specified.sort_unstable();
    assert_eq!(found, specified);
}

#[tokio::test]
async fn it_has_each_specified_status_and_no_other_success() {
    let document = Site::start().openapi().await;
    for (name, operation) in operations(&document) {
        let line = OPERATIONS.lines().find(|line| line.contains(&format!("| {name} |"))).unwrap();
        let specified: Vec<&str> = line.rsplit(" | ").next().unwrap().split(' ').collect();
        let mut found = keys(&operation["responses"]);
        // The specification leaves these out, though any server has them.
        found.retain(|status| {
            specified.contains(status)
                || !["400", "401", "403", "404", "413", "415", "500", "503"].contains(status)
        });
        assert_eq!(found, specified, "{name}");
    }
}

#[tokio::test]
async fn every_error_has_the_one_body() {
    let document = Site::start().openapi().await;
    let content = json!({ "application/json": { "schema": { "$ref": "#/components/schemas/ErrorResponse" } } });
    for (name, operation) in operations(&document) {
        for (status, response) in operation["responses"].as_object().unwrap() {
            assert_eq!(response["content"] == content, !status.starts_with('2'), "{name} {status}");
        }
    }
    assert!(document["components"]["schemas"]["Problem"].is_null());
}

#[tokio::test]
async fn a_setting_chooses_the_version() {
    assert_eq!(Site::start().openapi().await["openapi"], "3.1.0");
    let folder = TempDir::new().unwrap();
    let refused = program(folder.path()).env("CONDUIT_OPENAPI", "2").output().unwrap();
    assert!(String::from_utf8_lossy(&refused.stderr).contains("CONDUIT_OPENAPI must be"));
    let site = Site::start_in(folder, &[("CONDUIT_OPENAPI", "3.0")]);
    assert_eq!(site.openapi().await["openapi"], "3.0.3");
}
