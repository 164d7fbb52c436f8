use axum_mvc::{Submitted, View, prelude::*};

use crate::{
    model::{Paging, Search},
    store::{Store, StoreError},
};

pub struct Directory {
    pub store: Store,
}

#[controller("/employees")]
#[secured("list_employee")]
impl Directory {
    #[get_mapping]
    async fn list(
        &self,
        form: Submitted<Search>,
        paging: Paging,
    ) -> Result<(StatusCode, View), StoreError> {
        let (status, found) = match form.valid() {
            Some(search) => (StatusCode::OK, Some(self.store.search(search, paging).await?)),
            None => (StatusCode::BAD_REQUEST, None),
        };
        Ok((status, View::new("list").with("form", form).with("found", found)))
    }
}
