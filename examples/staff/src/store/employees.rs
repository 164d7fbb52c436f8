use axum_mvc::prelude::*;
use sqlx::{SqliteExecutor, query, query_as, query_scalar, sqlite::SqliteQueryResult};

use super::{NoSuchEmployee, Store, StoreError};
use crate::model::{Department, Employee, Page, Paging, Photo, Search, Workday};

macro_rules! select {
    ($($rest:expr),*) => {
        concat!(
            "SELECT *, id IN (SELECT employee_id FROM photos) AS has_photo FROM employees ",
            $($rest),*
        )
    };
}

macro_rules! matching {
    () => {
        "WHERE instr(search_text, ?1) AND (?2 IS NULL OR department = ?2)
         AND (?3 IS NULL OR hired_on BETWEEN ?3 AND ?4) "
    };
}

impl Store {
    pub async fn search(
        &self,
        search: &Search,
        paging: Paging,
    ) -> Result<Page<Employee>, StoreError> {
        let text = search.q.as_deref().unwrap_or_default().trim().to_lowercase();
        let (from, to) =
            search.hired.map(|hired| (String::from(hired.from), String::from(hired.to))).unzip();
        let items = query_as(select!(matching!(), "ORDER BY id LIMIT ?5 OFFSET ?6"))
            .bind(&text)
            .bind(&search.department)
            .bind(&from)
            .bind(&to)
            .bind(paging.size)
            .bind(paging.offset())
            .fetch_all(&self.pool)
            .await?;
        let total = query_scalar(concat!("SELECT count(*) FROM employees ", matching!()))
            .bind(&text)
            .bind(&search.department)
            .bind(&from)
            .bind(&to)
            .fetch_one(&self.pool)
            .await?;
        Ok(paging.of(items, total))
    }

    /// Guarded here, so that no route added later can give away the whole directory.
    #[secured("export_employee")]
    pub async fn all_employees(&self) -> Result<Vec<Employee>, StoreError> {
        Ok(query_as(select!("ORDER BY id")).fetch_all(&self.pool).await?)
    }

    pub async fn employee(&self, id: i64) -> Result<Employee, StoreError> {
        read(&self.pool, id).await
    }

    pub async fn departments(&self) -> Result<Vec<Department>, StoreError> {
        let sql = "SELECT department AS name, count(*) AS headcount FROM employees GROUP BY 1";
        Ok(query_as(sql).fetch_all(&self.pool).await?)
    }

    /// Whether an employee other than this one has the address.
    pub async fn is_taken(&self, email: &str, by_other_than: Option<i64>) -> sqlx::Result<bool> {
        let sql = "SELECT EXISTS (SELECT 1 FROM employees WHERE email = ? AND id IS NOT ?)";
        query_scalar(sql).bind(email).bind(by_other_than).fetch_one(&self.pool).await
    }

    pub async fn office_days(&self, id: i64) -> Result<Vec<Workday>, StoreError> {
        let select = query_scalar("SELECT day FROM office_days WHERE employee_id = ?").bind(id);
        Ok(select.fetch_all(&self.pool).await?)
    }

    pub async fn phone(&self, id: i64) -> Result<String, StoreError> {
        let select = query_scalar("SELECT phone FROM employees WHERE id = ?").bind(id);
        Ok(select.fetch_optional(&self.pool).await?.ok_or(NoSuchEmployee(id))?)
    }

    pub async fn set_phone(&self, id: i64, phone: &str) -> Result<(), StoreError> {
        let update = query("UPDATE employees SET phone = ? WHERE id = ?").bind(phone).bind(id);
        found(id, &update.execute(&self.pool).await?)
    }

    pub async fn photo(&self, id: i64) -> Result<Option<Photo>, StoreError> {
        let select = query_as("SELECT * FROM photos WHERE employee_id = ?").bind(id);
        Ok(select.fetch_optional(&self.pool).await?)
    }

    pub async fn set_photo(&self, id: i64, photo: &Photo) -> Result<(), StoreError> {
        write_photo(&self.pool, id, photo).await
    }
}

pub(super) async fn read(from: impl SqliteExecutor<'_>, id: i64) -> Result<Employee, StoreError> {
    let found = query_as(select!("WHERE id = ?")).bind(id).fetch_optional(from).await?;
    Ok(found.ok_or(NoSuchEmployee(id))?)
}

pub(super) async fn write_photo(
    to: impl SqliteExecutor<'_>,
    id: i64,
    photo: &Photo,
) -> Result<(), StoreError> {
    let replace = query("REPLACE INTO photos SELECT id, ?, ? FROM employees WHERE id = ?");
    found(id, &replace.bind(&photo.media_type).bind(&photo.content).bind(id).execute(to).await?)
}

pub(super) fn found(id: i64, written: &SqliteQueryResult) -> Result<(), StoreError> {
    if written.rows_affected() == 0 { Err(NoSuchEmployee(id).into()) } else { Ok(()) }
}
