use axum_mvc::{ETags, Preconditions, Revision, prelude::*};
use garde::Validate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    model::{Employee, EmployeeInput, Page, Paging, Photo, Search, User},
    store::{NoSuchEmployee, Store, StoreError},
};

pub struct Employees {
    pub store: Store,
}

#[derive(Serialize, Deserialize, JsonSchema, Validate)]
struct Phone {
    /// A private number, which the directory does not show.
    #[garde(pattern(r"^[0-9 ()+-]{0,30}$"))]
    phone: String,
}

#[derive(Debug, thiserror::Error, HttpError)]
enum EditError {
    #[error(transparent)]
    #[response_status(transparent)]
    Store(#[from] StoreError),
    #[error("{0}")]
    #[response_status(412)]
    Stale(#[from] Problem),
}

/// The tag that `ETags` gives the answer of `show`.
fn revision(employee: &Employee) -> Revision {
    ETags::of(serde_json::to_vec(employee).expect("an employee is JSON"))
}

#[controller("/api/employees")]
#[secured]
impl Employees {
    /// Searches the directory.
    #[get_mapping]
    #[secured("list_employee")]
    #[intercept(ETags::new())]
    async fn list(&self, search: Search, paging: Paging) -> Result<Page<Employee>, StoreError> {
        self.store.search(&search, paging).await
    }

    /// Finds one employee.
    #[get_mapping("/{id}")]
    #[secured("read_employee")]
    #[intercept(ETags::new())]
    async fn show(&self, #[path_variable] id: i64) -> Result<Employee, StoreError> {
        self.store.employee(id).await
    }

    /// Adds an employee.
    #[post_mapping]
    #[secured("create_employee")]
    #[response_status(201)]
    async fn create(
        &self,
        #[request_body]
        #[valid]
        input: EmployeeInput,
    ) -> Result<Employee, StoreError> {
        self.store.save(None, &input, None).await
    }

    /// Changes an employee.
    ///
    /// With `If-Match`, only if nobody else has since that tag was read.
    #[put_mapping("/{id}")]
    #[secured("update_employee")]
    async fn update(
        &self,
        #[path_variable] id: i64,
        #[request_body]
        #[valid]
        input: EmployeeInput,
        preconditions: Preconditions,
    ) -> Result<(Revision, Employee), EditError> {
        let current = self.store.lock(id).await?;
        preconditions.check(revision(&current.employee))?;
        let saved = current.save(&input).await?;
        Ok((revision(&saved), saved))
    }

    /// Removes an employee.
    #[delete_mapping("/{id}")]
    #[secured("delete_employee")]
    #[response_status(204)]
    async fn delete(
        &self,
        #[path_variable] id: i64,
        preconditions: Preconditions,
    ) -> Result<(), EditError> {
        let current = self.store.lock(id).await?;
        preconditions.check(revision(&current.employee))?;
        Ok(current.delete().await?)
    }

    /// An employee's photo.
    #[get_mapping("/{id}/photo")]
    #[secured("list_employee")]
    async fn photo(&self, #[path_variable] id: i64) -> Result<Option<Photo>, StoreError> {
        self.store.photo(id).await
    }

    /// Sets an employee's photo: a PNG, JPEG or WebP image of at most 2 MiB.
    #[request_mapping("/{id}/photo", method = [POST, PUT])]
    #[secured("update_employee")]
    #[response_status(204)]
    async fn set_photo(
        &self,
        #[path_variable] id: i64,
        #[request_part] photo: UploadedFile,
    ) -> Result<(), Exception> {
        Ok(self.store.set_photo(id, &Photo::read(&photo).await??).await?)
    }

    /// An employee's private phone number. Without `read_employee`, only one's own.
    #[get_mapping("/{id}/phone")]
    #[pre_authorize(user.employee_id == Some(id) || principal.has_permission("read_employee"))]
    async fn phone(
        &self,
        #[path_variable] id: i64,
        #[auth_user] user: &User,
    ) -> Result<Phone, StoreError> {
        Ok(Phone { phone: self.store.phone(id).await? })
    }

    /// Sets an employee's private phone number. Without `update_employee`, only one's own.
    #[put_mapping("/{id}/phone")]
    #[pre_authorize(user.employee_id == Some(id) || principal.has_permission("update_employee"))]
    async fn set_phone(
        &self,
        #[path_variable] id: i64,
        #[auth_user] user: &User,
        #[request_body]
        #[valid]
        sent: Phone,
    ) -> Result<Phone, StoreError> {
        self.store.set_phone(id, &sent.phone).await?;
        Ok(sent)
    }

    #[exception_handler]
    fn missing(error: &NoSuchEmployee) -> Problem {
        Problem::new(StatusCode::NOT_FOUND).detail(error.to_string()).with("employee_id", error.0)
    }
}
