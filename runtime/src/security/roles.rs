use std::collections::{BTreeMap, BTreeSet};

use crate::{error::ConfigError, exchange::Grants};

/// The permissions and the lower roles that each role brings along.
///
/// ```
/// use axum_mvc::{App, Roles};
///
/// let roles = Roles::new()
///     .grant("viewer", ["list_employee"])
///     .grant("admin", ["delete_employee"])
///     .inherit("admin", ["viewer"]);
/// App::new().roles(roles).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Roles(BTreeMap<String, Role>);

#[derive(Clone, Debug, Default)]
struct Role {
    permissions: Vec<String>,
    lower: Vec<String>,
}

impl Roles {
    /// No roles.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a role these permissions.
    pub fn grant(
        mut self,
        role: impl AsRef<str>,
        permissions: impl IntoIterator<Item: AsRef<str>>,
    ) -> Self {
        self.role(role.as_ref())
            .permissions
            .extend(permissions.into_iter().map(|name| name.as_ref().to_owned()));
        self
    }

    /// Makes a role count as these lower ones too, with all that they have.
    pub fn inherit(
        mut self,
        role: impl AsRef<str>,
        lower: impl IntoIterator<Item: AsRef<str>>,
    ) -> Self {
        self.role(role.as_ref())
            .lower
            .extend(lower.into_iter().map(|name| name.as_ref().to_owned()));
        self
    }

    fn role(&mut self, name: &str) -> &mut Role {
        self.0.entry(name.to_owned()).or_default()
    }

    pub(crate) fn grants(&self) -> Result<Grants, ConfigError> {
        let mut grants = Grants::default();
        for top in self.0.keys() {
            let (mut reached, mut pending) = (BTreeSet::new(), vec![top]);
            while let Some(name) = pending.pop() {
                let Some(role) = self.0.get(name) else { continue };
                for permission in &role.permissions {
                    grants.permissions.entry(permission.clone()).or_default().push(top.clone());
                }
                pending.extend(role.lower.iter().filter(|lower| reached.insert(*lower)));
            }
            if reached.contains(top) {
                return Err(ConfigError(format!(
                    "the role `{top}` inherits from itself; break the cycle"
                )));
            }
            for lower in reached {
                grants.roles.entry(lower.clone()).or_default().push(top.clone());
            }
        }
        Ok(grants)
    }
}
