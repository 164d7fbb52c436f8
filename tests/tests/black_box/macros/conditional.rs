//! `cfg` and `cfg_attr`. Here `test` holds, and `not(test)` does not.

use axum_mvc::prelude::*;

use super::{assert_needs, client};

struct Switches;

#[controller]
impl Switches {
    #[cfg(not(test))]
    const MODE: &str = "live";
    #[cfg(test)]
    const MODE: &str = "test";

    #[cfg(not(test))]
    #[get_mapping("/mode")]
    fn mode(#[request_param] value: NoSuchType) {}

    #[get_mapping("/mode")]
    #[cfg(test)]
    fn mode() -> &'static str {
        Self::MODE
    }

    #[get_mapping("/absent")]
    #[cfg(all(test, not(test)))]
    fn absent() {}

    #[cfg_attr(test, get_mapping("/mapped"))]
    #[cfg_attr(not(test), get_mapping("/unmapped"))]
    fn mapped() {}

    #[get_mapping("/sum")]
    fn sum(
        #[cfg(not(test))]
        #[path_variable]
        gone: NoSuchType,
        #[cfg_attr(test, request_param("a"), valid(range(max = 9)))]
        #[cfg_attr(not(test), request_header)]
        first: u8,
        #[request_param]
        #[cfg(test)]
        b: u8,
    ) -> u8 {
        first + b
    }

    #[get_mapping("/closed")]
    #[cfg_attr(test, secured("read"))]
    #[cfg_attr(not(test), permit_all)]
    fn closed() {}

    #[cfg_attr(test, cfg_attr(any(unix, not(unix)), inline, secured("read")))]
    #[get_mapping("/nested")]
    fn nested() {}

    #[get_mapping("/open")]
    #[cfg_attr(not(test), secured("read"))]
    fn open() {}
}

#[tokio::test]
async fn only_the_handlers_that_are_compiled_are_mapped() {
    let client = client(App::new().controller(Switches));
    assert_eq!(client.get("/mode").await.ok(), "test");
    client.get("/mapped").await.is(200);
    client.get("/unmapped").await.is(404);
    client.get("/absent").await.is(404);
}

#[tokio::test]
async fn parameters_and_their_attributes_may_be_conditional() {
    let client = client(App::new().controller(Switches));
    assert_eq!(client.get("/sum?a=1&b=2").await.ok(), "3");
    client.get("/sum?a=10&b=2").await.refused(400, "at most 9");
    assert_eq!(Switches::sum(2, 2), 4);
}

#[tokio::test]
async fn a_methods_rule_applies_when_its_condition_holds() {
    let client = client(App::new().controller(Switches));
    assert_needs(&client, "/closed", "read").await;
    assert_needs(&client, "/nested", "read").await;
    client.get("/open").await.is(200);
}

struct Vault;

#[cfg_attr(test, secured("read"))]
#[controller("/vault")]
#[cfg_attr(not(test), permit_all)]
impl Vault {
    #[cfg(test)]
    #[get_mapping]
    fn show() {}

    #[get_mapping("/lobby")]
    #[cfg_attr(not(test), permit_all)]
    fn lobby() {}
}

#[tokio::test]
async fn a_controllers_rule_survives_conditions_inside_it() {
    let client = client(App::new().controller(Vault));
    assert_needs(&client, "/vault", "read").await;
    assert_needs(&client, "/vault/lobby", "read").await;
}

#[cfg_attr(test, secured("read"))]
#[get_mapping("/above")]
fn above(#[cfg(not(test))] gone: NoSuchType) {}

#[get_mapping("/below")]
#[cfg_attr(test, secured("read"))]
fn below(#[cfg(test)] method: Method) -> String {
    method.to_string()
}

#[get_mapping("/gone")]
#[cfg(not(test))]
fn below(gone: NoSuchType) {}

#[tokio::test]
async fn a_free_functions_rule_survives_conditional_parameters() {
    let client = client(App::new().routes(routes![above, below]));
    assert_needs(&client, "/above", "read").await;
    assert_needs(&client, "/below", "read").await;
}

#[derive(Extract)]
struct Page {
    #[cfg(not(test))]
    #[request_param]
    gone: NoSuchType,
    #[cfg_attr(test, request_param(default = 5))]
    size: u8,
}

#[tokio::test]
async fn fields_of_an_extractor_may_be_conditional() {
    #[get_mapping("/page")]
    fn page(page: Page) -> u8 {
        page.size
    }

    assert_eq!(client(App::new().routes(routes![page])).get("/page").await.ok(), "5");
}
