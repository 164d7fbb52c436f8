use anyhow::anyhow;
use axum_mvc::{Exception, password};
use sqlx::{query, query_as, query_scalar};

use super::Store;
use crate::model::User;

impl Store {
    pub async fn user(&self, id: i64) -> sqlx::Result<Option<User>> {
        let found = query_as("SELECT username, employee_id FROM users WHERE id = ?").bind(id);
        let Some((username, employee_id)) = found.fetch_optional(&self.pool).await? else {
            return Ok(None);
        };
        let roles = query_scalar("SELECT role FROM user_roles WHERE user_id = ? ORDER BY 1");
        let permissions = query_scalar(
            "SELECT DISTINCT permission FROM role_permissions JOIN user_roles USING (role)
             WHERE user_id = ? ORDER BY 1",
        );
        Ok(Some(User {
            id,
            username,
            employee_id,
            roles: roles.bind(id).fetch_all(&self.pool).await?,
            permissions: permissions.bind(id).fetch_all(&self.pool).await?,
        }))
    }

    /// The id of the user with this name and password.
    pub async fn log_in(&self, username: &str, password: &str) -> Result<Option<i64>, Exception> {
        let found: Option<(i64, String)> =
            query_as("SELECT id, password_hash FROM users WHERE username = ?")
                .bind(username)
                .fetch_optional(&self.pool)
                .await?;
        let (id, hash) = found.unzip();
        let matches = password::verify(password, hash.as_deref()).await?;
        Ok(id.filter(|_| matches))
    }

    /// Makes `admin` and `viewer` if there is no account yet, and then gives their password.
    pub async fn create_accounts(&self, password: Option<&str>) -> anyhow::Result<Option<String>> {
        let mut transaction = self.pool.begin_with("BEGIN IMMEDIATE").await?;
        if query_scalar("SELECT EXISTS (SELECT 1 FROM users)").fetch_one(&mut *transaction).await? {
            return Ok(None);
        }
        let password = password.map_or_else(|| random_hex(10), |given| Ok(given.to_owned()))?;
        for (name, employee_id) in [("admin", 1), ("viewer", 2)] {
            query(
                "INSERT INTO users (username, password_hash, employee_id)
                 VALUES (?1, ?2, (SELECT id FROM employees WHERE id = ?3));
                 INSERT INTO user_roles VALUES (last_insert_rowid(), ?1)",
            )
            .bind(name)
            .bind(password::hash(&password).await.map_err(|error| anyhow!("{error}"))?)
            .bind(employee_id)
            .execute(&mut *transaction)
            .await?;
        }
        transaction.commit().await?;
        Ok(Some(password))
    }

    /// A random secret, which is the same at every start.
    pub async fn kept_secret(&self, name: &str) -> anyhow::Result<String> {
        let insert = query("INSERT OR IGNORE INTO secrets VALUES (?, ?)");
        insert.bind(name).bind(random_hex(32)?).execute(&self.pool).await?;
        let select = query_scalar("SELECT value FROM secrets WHERE name = ?");
        Ok(select.bind(name).fetch_one(&self.pool).await?)
    }
}

fn random_hex(bytes: usize) -> anyhow::Result<String> {
    let mut random = vec![0; bytes];
    getrandom::fill(&mut random).map_err(|error| anyhow!("no random numbers: {error}"))?;
    Ok(random.iter().map(|byte| format!("{byte:02x}")).collect())
}
