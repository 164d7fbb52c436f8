use axum_mvc::{View, prelude::*};
use serde_json::json;

use crate::store::{NoSuchEmployee, Store, StoreError};

/// The GET side of the employee form.
pub struct ShowForm {
    pub store: Store,
}

#[controller("/employees")]
impl ShowForm {
    #[get_mapping("/new")]
    #[secured("create_employee")]
    fn blank() -> View {
        View::new("form").with("form", json!({ "values": {} }))
    }

    #[get_mapping("/{id}/edit")]
    #[secured(all("read_employee", "update_employee"))]
    async fn filled(&self, #[path_variable] id: i64) -> Result<View, StoreError> {
        let employee = self.store.employee(id).await?;
        Ok(View::new("form").with("form", json!({ "values": employee })).with("employee", employee))
    }

    #[exception_handler]
    fn missing(error: &NoSuchEmployee) -> View {
        View::new("error").with("title", "No such employee").with("detail", error.to_string())
    }
}
