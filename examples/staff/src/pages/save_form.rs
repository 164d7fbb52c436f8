use std::collections::BTreeMap;

use axum_mvc::{Flash, Source, View, link_to, prelude::*};
use serde_json::json;

use super::Directory;
use crate::{
    model::{EmployeeInput, Photo},
    store::{NoSuchEmployee, Store, StoreError},
};

/// The POST side of the employee form.
pub struct SaveForm {
    pub store: Store,
}

#[derive(Extract)]
struct Submission {
    #[request_param(flatten)]
    #[valid]
    input: Result<EmployeeInput, BindErrors>,
    #[request_param(flatten)]
    typed: BTreeMap<String, String>,
    #[request_part]
    photo: Option<UploadedFile>,
}

#[controller("/employees")]
impl SaveForm {
    #[post_mapping("/new")]
    #[secured("create_employee")]
    async fn create(&self, sent: Submission) -> Result<Response, Exception> {
        self.save(None, sent).await
    }

    #[post_mapping("/{id}/edit")]
    #[secured(all("read_employee", "update_employee"))]
    async fn update(
        &self,
        #[path_variable] id: i64,
        sent: Submission,
    ) -> Result<Response, Exception> {
        self.save(Some(id), sent).await
    }

    /// The employee was removed while the form was open. What was typed is offered as a new one.
    #[exception_handler]
    #[response_status(409)]
    fn removed(
        _: &NoSuchEmployee,
        #[request_param(flatten)] typed: BTreeMap<String, String>,
    ) -> View {
        View::new("form")
            .with("form", json!({ "values": typed }))
            .with("alert", "This employee was removed meanwhile. Saving adds them anew.")
    }

    async fn save(&self, id: Option<i64>, sent: Submission) -> Result<Response, Exception> {
        let photo = match &sent.photo {
            Some(file) => Photo::read(file).await?.map(Some),
            None => Ok(None),
        };
        let refusals = match (sent.input, photo) {
            (Ok(input), Ok(photo)) => match self.store.save(id, &input, photo.as_ref()).await {
                Ok(saved) => {
                    let flash = Flash::new().with("notice", format!("Saved {}.", saved.name));
                    let back = LocalRedirect::to(link_to!(Directory::list()));
                    return Ok((flash, back).into_response());
                }
                Err(StoreError::EmailTaken) => {
                    vec![BindErrors::new(Source::Form, "email", "belongs to another employee")]
                }
                Err(error) => return Err(error.into()),
            },
            (input, photo) => input.err().into_iter().chain(photo.err()).collect(),
        };
        let faults = refusals.iter().flat_map(BindErrors::faults);
        let errors: BTreeMap<_, _> = faults.map(|fault| (&fault.name, &fault.message)).collect();
        let employee = match id {
            Some(id) => Some(self.store.employee(id).await?),
            None => None,
        };
        let again = View::new("form")
            .with("form", json!({ "values": sent.typed, "errors": errors }))
            .with("employee", employee)
            .with("lost_photo", sent.photo.is_some())
            .with("alert", "Nothing was saved. Please correct the marked fields.");
        Ok((StatusCode::BAD_REQUEST, again).into_response())
    }
}
