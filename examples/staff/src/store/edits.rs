//! Adding, changing and removing employees, each in one transaction.

use sqlx::{SqliteTransaction, query};

use super::{
    Store, StoreError,
    employees::{found, read, write_photo},
};
use crate::model::{Employee, EmployeeInput, Photo, Workday};

/// What the form sets beside the fields that the API has.
pub struct Extras<'a> {
    /// `None` keeps the stored one.
    pub photo: Option<&'a Photo>,
    pub office_days: &'a [Workday],
}

/// An employee whom nobody else can change, for as long as this is kept.
pub struct Locked {
    pub employee: Employee,
    transaction: SqliteTransaction<'static>,
}

impl Store {
    /// Changes the employee with this id, or with none adds one. All is stored, or nothing.
    pub async fn save(
        &self,
        id: Option<i64>,
        input: &EmployeeInput,
        extras: Option<Extras<'_>>,
    ) -> Result<Employee, StoreError> {
        write(self.begin().await?, id, input, extras).await
    }

    pub async fn lock(&self, id: i64) -> Result<Locked, StoreError> {
        let mut transaction = self.begin().await?;
        Ok(Locked { employee: read(&mut *transaction, id).await?, transaction })
    }

    async fn begin(&self) -> sqlx::Result<SqliteTransaction<'static>> {
        self.pool.begin_with("BEGIN IMMEDIATE").await
    }
}

impl Locked {
    pub async fn save(self, input: &EmployeeInput) -> Result<Employee, StoreError> {
        write(self.transaction, Some(self.employee.id), input, None).await
    }

    pub async fn delete(mut self) -> Result<(), StoreError> {
        let delete = query("DELETE FROM employees WHERE id = ?").bind(self.employee.id);
        delete.execute(&mut *self.transaction).await?;
        Ok(self.transaction.commit().await?)
    }
}

async fn write(
    mut transaction: SqliteTransaction<'_>,
    id: Option<i64>,
    input: &EmployeeInput,
    extras: Option<Extras<'_>>,
) -> Result<Employee, StoreError> {
    let sql = match id {
        None => {
            "INSERT INTO employees (id, name, email, department, hired_on, search_text)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6)"
        }
        Some(_) => {
            "UPDATE employees SET name = ?2, email = ?3, department = ?4, hired_on = ?5,
             search_text = ?6 WHERE id = ?1"
        }
    };
    let written = query(sql)
        .bind(id)
        .bind(input.name.trim())
        .bind(&input.email)
        .bind(input.department.trim())
        .bind(String::from(input.hired_on))
        .bind(format!("{}\n{}", input.name.trim(), input.email).to_lowercase())
        .execute(&mut *transaction)
        .await
        .map_err(|error| match error.as_database_error() {
            Some(error) if error.is_unique_violation() => StoreError::EmailTaken,
            _ => error.into(),
        })?;
    let id = id.unwrap_or(written.last_insert_rowid());
    found(id, &written)?;
    if let Some(Extras { photo, office_days }) = extras {
        let clear = query("DELETE FROM office_days WHERE employee_id = ?").bind(id);
        clear.execute(&mut *transaction).await?;
        for day in office_days {
            let add = query("REPLACE INTO office_days VALUES (?, ?)").bind(id).bind(day);
            add.execute(&mut *transaction).await?;
        }
        if let Some(photo) = photo {
            write_photo(&mut *transaction, id, photo).await?;
        }
    }
    let employee = read(&mut *transaction, id).await?;
    transaction.commit().await?;
    Ok(employee)
}
