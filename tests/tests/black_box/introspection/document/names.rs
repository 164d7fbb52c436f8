//! Operation ids and the names of schemas.

use axum_mvc::{axum::Json, prelude::*};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::*;

/// A struct with one field, whose name tells it apart in the document.
macro_rules! structs {
    ($($name:ident $field:ident),*) => {$(
        #[derive(Default, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        pub struct $name {
            #[serde(default)]
            $field: u8,
        }
    )*};
}

structs!(Memo memo, MemoInput own_input, Page2 own_page, Tag tag);

mod shop {
    structs!(Item price, Problem riddle);
}

mod stock {
    structs!(Item shelf);
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
struct Page<T> {
    items: Vec<T>,
}

/// Each handler reads and writes its type.
macro_rules! echoes {
    ($($name:ident $path:literal $type:ty),*) => {$(
        #[post_mapping($path)]
        fn $name(#[request_body] sent: $type) -> Json<$type> {
            Json(sent)
        }
    )*};
}

echoes!(memo "/a" Memo, memo_input "/b" MemoInput, notes "/c" Page<Note>, tags "/d" Page<Tag>, page2 "/e" Page2);
echoes!(sold "/f" Page<shop::Item>, stocked "/g" Page<stock::Item>, riddle "/h" shop::Problem, numbers "/0" Page<i32>);

/// The names of the schemas that an operation reads and writes.
fn names<'a>(document: &'a Value, path: &str) -> [&'a str; 2] {
    let operation = &document["paths"][path]["post"];
    [&operation["requestBody"], &operation["responses"]["200"]].map(|body| {
        body["content"][JSON]["schema"]["$ref"].as_str().unwrap().rsplit('/').next().unwrap()
    })
}

fn fields<'a>(document: &'a Value, name: &str) -> Vec<&'a str> {
    keys(&document["components"]["schemas"][name]["properties"])
}

#[test]
fn an_input_schema_never_takes_the_name_of_a_users_type() {
    let document = of(routes![memo, memo_input]);
    assert_eq!(names(&document, "/a"), ["MemoRequest", "Memo"]);
    assert_eq!(names(&document, "/b"), ["MemoInputInput", "MemoInput"]);
    assert_eq!(fields(&document, "MemoRequest"), ["memo"]);
    assert_eq!(fields(&document, "MemoInput"), ["own_input"]);
}

#[test]
fn types_of_one_name_are_named_by_their_arguments_whatever_else_is_added() {
    assert_eq!(names(&of(routes![notes]), "/c"), ["Page", "Page"]);
    for document in [of(routes![notes, tags]), of(routes![numbers, page2, tags, sold, notes])] {
        assert_eq!(names(&document, "/c"), ["PageOfNote", "PageOfNote"]);
        assert_eq!(names(&document, "/d"), ["PageOfTagInput", "PageOfTag"]);
        let items = &document["components"]["schemas"]["PageOfTagInput"]["properties"]["items"];
        assert_eq!(items["items"], reference("TagInput"));
    }
}

#[test]
fn a_users_type_keeps_a_name_that_ends_in_a_number() {
    let document = of(routes![notes, tags, page2]);
    assert_eq!(
        (names(&document, "/e")[1], fields(&document, "Page2")),
        ("Page2", vec!["own_page"])
    );
}

#[test]
fn types_of_one_name_in_two_modules_are_named_by_those() {
    let document = of(routes![sold, stocked]);
    assert_eq!(fields(&document, "ShopItem"), ["price"]);
    assert_eq!(fields(&document, "StockItem"), ["shelf"]);
    assert_eq!(names(&document, "/g")[1], "NamesPageOfStockItem");
}

#[test]
fn the_librarys_problem_gives_way_to_a_users() {
    let document = of(routes![notes, riddle]);
    assert_eq!(fields(&document, "Problem"), ["riddle"]);
    let failure = &document["paths"]["/h"]["post"]["responses"]["500"];
    assert_eq!(failure["content"][PROBLEM]["schema"], reference("ProblemDetails"));
}

/// Controllers of one name that share a path, an operation and a tag, and add to every model.
macro_rules! rivals {
    ($($module:ident $path:literal $condition:literal $model:ident $type:ty),*) => {$(
        mod $module {
            use super::*;

            pub struct Things;

            #[doc = $condition]
            #[controller]
            impl Things {
                #[doc = $condition]
                #[get_mapping($path, params = $condition)]
                fn show() -> Page<$type> {
                    Page::default()
                }

                #[put_mapping($path, params = $condition)]
                fn save(#[request_body] _: $type) {}

                #[model_attribute(scope = session)]
                fn $model(#[request_param] $model: u8) -> u8 {
                    $model
                }
            }
        }
    )*};
}

rivals!(first "/x/{id}" "a" one Note, second "/x/{key}" "b" two Tag, third "/y" "c" three shop::Item);

#[test]
fn the_order_of_registration_changes_no_byte() {
    let parts: [fn(App) -> App; 5] = [
        |app| app.controller(first::Things),
        |app| app.controller(second::Things),
        |app| app.controller(third::Things),
        |app| app.routes(routes![stocked, memo]),
        |app| app.routes(routes![memo_input, riddle]),
    ];
    let written = |parts: &[fn(App) -> App]| {
        let app = App::new().sessions(axum_mvc::Sessions::in_memory());
        document(parts.iter().fold(app, |app, add| add(app))).to_string()
    };
    let (expected, mut random) = (written(&parts), fastrand::Rng::with_seed(1));
    assert!(expected.contains("\"Things_show\"") && expected.contains("\"Things_show_2\""));
    for _ in 0..12 {
        let mut shuffled = parts;
        random.shuffle(&mut shuffled);
        assert!(written(&shuffled) == expected, "another order gave other bytes");
    }
}

#[test]
fn a_number_is_never_added_so_as_to_take_anothers_id() {
    #[get_mapping("/a", "/b")]
    fn show() {}

    #[get_mapping("/c")]
    fn show_2() {}

    #[get_mapping("/d", name = "show")]
    fn named() {}

    let ids = |routes| {
        let paths = of(routes)["paths"].take();
        keys(&paths).iter().map(|path| paths[path]["get"]["operationId"].clone()).collect::<Value>()
    };
    assert_eq!(ids(routes![show, show_2]), json!(["show", "show_3", "show_2"]));
    assert_eq!(ids(routes![show, named]), json!(["show_2", "show_3", "show"]));
}

#[test]
fn the_released_ids_and_schemas_stay() {
    let released = include_str!("../../../../fixtures/v1/openapi.json");
    let (released, current) =
        (serde_json::from_str(released).unwrap(), document(released_api::app()));
    axum_mvc_tests::assert_keeps_names(&released, &current);
    assert_eq!(keys(&current["components"]["schemas"]), keys(&released["components"]["schemas"]));
}
