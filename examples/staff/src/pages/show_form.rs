use axum_mvc::{Locale, View, prelude::*};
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
        View::new("form").with("form", json!({ "values": {}, "lists": {} }))
    }

    #[get_mapping("/{id}/edit")]
    #[secured(all("read_employee", "update_employee"))]
    async fn filled(&self, #[path_variable] id: i64) -> Result<View, StoreError> {
        let employee = self.store.employee(id).await?;
        let days = self.store.office_days(id).await?;
        let form = json!({ "values": employee, "lists": { "office_days": days } });
        Ok(View::new("form").with("form", form).with("employee", employee))
    }

    #[exception_handler]
    fn missing(error: &NoSuchEmployee, locale: Locale) -> View {
        let detail = locale.t_with("no-such-employee", &[("id", &error.0)]);
        let problem = json!({ "title": locale.t("no-such-employee.title") });
        View::new("error").with("problem", problem).with("detail", detail)
    }
}
