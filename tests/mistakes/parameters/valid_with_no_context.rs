use axum_mvc::prelude::*;

struct Quota(u32);

#[derive(serde::Deserialize, garde::Validate)]
#[garde(context(Quota as quota))]
struct Order {
    #[garde(range(max = quota.0))]
    count: u32,
}

#[post_mapping("/orders")]
async fn order(
    #[request_body]
    #[valid]
    _order: Order,
) {
}

fn main() {}
