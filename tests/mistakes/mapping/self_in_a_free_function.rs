use axum_mvc::prelude::*;

#[post_mapping("/transfers")]
#[intercept(self.audit.clone())]
async fn transfer() {}

fn main() {
    let _ = App::new().routes(routes![transfer]);
}
