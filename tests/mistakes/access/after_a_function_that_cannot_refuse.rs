use axum_mvc::prelude::*;

#[post_filter(|title| principal.has_permission(title))]
fn titles() -> Vec<String> {
    Vec::new()
}

fn main() {
    let _ = titles();
}
