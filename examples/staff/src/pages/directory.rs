use std::collections::BTreeMap;

use axum_mvc::{View, prelude::*};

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
        search: Result<Search, BindErrors>,
        paging: Paging,
        #[request_param(flatten)] typed: BTreeMap<String, String>,
    ) -> Result<(StatusCode, View), StoreError> {
        Ok(match search {
            Ok(search) => {
                let page = self.store.search(&search, paging).await?;
                let form = BTreeMap::from([("values", typed)]);
                (StatusCode::OK, View::new("list").with("form", form).with("found", page))
            }
            Err(errors) => (StatusCode::BAD_REQUEST, View::new("list").with("form", errors)),
        })
    }
}
