use axum_mvc::{Flash, Locale, Submitted, View, link_to, prelude::*};

use super::Directory;
use crate::{
    model::{EmployeeForm, Photo},
    store::{Extras, NoSuchEmployee, Store, StoreError},
};

const TAKEN: &str = "belongs to another employee";

/// The POST side of the employee form.
pub struct SaveForm {
    pub store: Store,
}

#[derive(Extract)]
struct Sent {
    form: Submitted<EmployeeForm>,
    #[request_part]
    photo: Option<UploadedFile>,
    locale: Locale,
}

#[controller("/employees")]
impl SaveForm {
    #[post_mapping("/new")]
    #[secured("create_employee")]
    async fn create(&self, sent: Sent) -> Result<Response, Exception> {
        self.save(None, sent).await
    }

    #[post_mapping("/{id}/edit")]
    #[secured(all("read_employee", "update_employee"))]
    async fn update(&self, #[path_variable] id: i64, sent: Sent) -> Result<Response, Exception> {
        self.save(Some(id), sent).await
    }

    /// The employee was removed while the form was open. What was typed is offered as a new one.
    #[exception_handler]
    #[response_status(409)]
    fn removed(_: &NoSuchEmployee, form: Submitted<EmployeeForm>, locale: Locale) -> View {
        View::new("form").with("form", form).with("alert", locale.t("removed-meanwhile"))
    }

    async fn save(&self, id: Option<i64>, sent: Sent) -> Result<Response, Exception> {
        let Sent { mut form, photo: file, locale } = sent;
        if self.store.is_taken(form.typed("email").unwrap_or_default(), id).await? {
            form.reject("email", "taken", TAKEN);
        }
        let photo = match &file {
            Some(file) => Some(Photo::read(file).await?),
            None => None,
        };
        for fault in
            photo.iter().filter_map(|read| read.as_ref().err()).flat_map(BindErrors::faults)
        {
            form.reject(&fault.name, &fault.code, &fault.message);
        }
        if let Some(valid) = form.valid() {
            let photo = photo.and_then(Result::ok);
            let extras = Extras { photo: photo.as_ref(), office_days: &valid.office_days };
            match self.store.save(id, &valid.input(), Some(extras)).await {
                Ok(saved) => {
                    let notice = locale.t_with("saved", &[("name", &saved.name)]);
                    let back = LocalRedirect::to(link_to!(Directory::list()));
                    return Ok((Flash::new().with("notice", notice), back).into_response());
                }
                // Another request took it since the check.
                Err(StoreError::EmailTaken) => form.reject("email", "taken", TAKEN),
                Err(error) => return Err(error.into()),
            }
        }
        let employee = match id {
            Some(id) => Some(self.store.employee(id).await?),
            None => None,
        };
        let again = View::new("form")
            .with("form", form)
            .with("employee", employee)
            .with("lost_photo", file.is_some())
            .with("alert", locale.t("not-saved"));
        Ok((StatusCode::BAD_REQUEST, again).into_response())
    }
}
