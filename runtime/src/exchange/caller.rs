use std::{
    any::{Any, TypeId},
    collections::HashMap,
    fmt,
    sync::Arc,
};

use serde::{Deserialize, Serialize};

use crate::error::{AccessDenied, Problem, Unauthenticated};

/// A user, a service or any other kind of caller. Usually [derived](macro@crate::Principal).
///
/// ```
/// use axum_mvc::Principal;
///
/// struct Robot;
///
/// impl Principal for Robot {
///     fn name(&self) -> &str {
///         "robot"
///     }
///
///     fn has_permission(&self, permission: &str) -> bool {
///         permission.starts_with("read_")
///     }
/// }
///
/// assert!(Robot.has_permission("read_employee") && !Robot.has_role("admin"));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a caller",
    note = "add #[derive(Principal)] to it, and have an authenticator yield it"
)]
pub trait Principal: Any + Send + Sync {
    /// The name that identifies the caller.
    fn name(&self) -> &str;

    /// Whether the caller holds this permission itself, not through a role. By default, no.
    fn has_permission(&self, permission: &str) -> bool {
        let _ = permission;
        false
    }

    /// Whether the caller holds this role itself, not through a higher one. By default, no.
    fn has_role(&self, role: &str) -> bool {
        let _ = role;
        false
    }
}

/// A ready-made [`Principal`], for callers that are no more than a name and some rights.
///
/// ```
/// use axum_mvc::{Identity, Principal};
///
/// assert!(Identity::new("payroll").permissions(["export"]).has_permission("export"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[must_use]
pub struct Identity {
    name: String,
    permissions: Vec<String>,
    roles: Vec<String>,
}

impl Identity {
    /// A caller with no rights.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), permissions: Vec::new(), roles: Vec::new() }
    }

    /// Adds permissions.
    pub fn permissions(mut self, permissions: impl IntoIterator<Item: Into<String>>) -> Self {
        self.permissions.extend(permissions.into_iter().map(Into::into));
        self
    }

    /// Adds roles.
    pub fn roles(mut self, roles: impl IntoIterator<Item: Into<String>>) -> Self {
        self.roles.extend(roles.into_iter().map(Into::into));
        self
    }
}

impl Principal for Identity {
    fn name(&self) -> &str {
        &self.name
    }

    fn has_permission(&self, permission: &str) -> bool {
        self.permissions.iter().any(|own| own == permission)
    }

    fn has_role(&self, role: &str) -> bool {
        self.roles.iter().any(|own| own == role)
    }
}

/// For each permission and role, the roles that bring it along.
#[derive(Default)]
pub(crate) struct Grants {
    pub(crate) permissions: HashMap<String, Vec<String>>,
    pub(crate) roles: HashMap<String, Vec<String>>,
}

/// Whoever made the request, of whatever type, with [`Roles`](crate::Roles) applied.
///
/// It is `principal` in the expression attributes, and the type for an `#[auth_user]` that takes
/// callers from any authenticator.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[get_mapping("/whoami")]
/// async fn whoami(#[auth_user] caller: &Caller) -> String {
///     format!("{} (admin: {})", caller.name(), caller.has_role("admin"))
/// }
/// ```
#[derive(Clone)]
pub struct Caller {
    pub(crate) user: Arc<dyn Principal>,
    pub(crate) grants: Option<Arc<Grants>>,
    pub(crate) via: Option<Arc<str>>,
}

impl Caller {
    /// The caller's name.
    pub fn name(&self) -> &str {
        self.user.name()
    }

    /// Whether the caller has this permission, itself or through a role.
    pub fn has_permission(&self, permission: &str) -> bool {
        self.user.has_permission(permission)
            || self.inherits(|grants| grants.permissions.get(permission))
    }

    /// Whether the caller has this role or a higher one.
    pub fn has_role(&self, role: &str) -> bool {
        self.user.has_role(role) || self.inherits(|grants| grants.roles.get(role))
    }

    /// The name of the authenticator that found the caller, if it has one.
    pub fn via(&self) -> Option<&str> {
        self.via.as_deref()
    }

    /// The authenticator's own value, if it is a `T`.
    pub fn user<T: Principal>(&self) -> Option<&T> {
        (&*self.user as &dyn Any).downcast_ref().or_else(|| (self as &dyn Any).downcast_ref())
    }

    pub(crate) fn is(&self, wanted: TypeId) -> bool {
        (&*self.user as &dyn Any).type_id() == wanted || wanted == TypeId::of::<Self>()
    }

    pub(crate) fn shared<T: Principal>(&self) -> Result<Arc<T>, AccessDenied> {
        let user: Arc<dyn Any + Send + Sync> = match TypeId::of::<T>() == TypeId::of::<Self>() {
            true => Arc::new(self.clone()),
            false => self.user.clone(),
        };
        user.downcast().map_err(|_| Self::other_kind())
    }

    pub(crate) fn other_kind() -> AccessDenied {
        AccessDenied::standard("this is not open to your kind of caller")
    }

    fn inherits<'a>(&'a self, givers: impl FnOnce(&'a Grants) -> Option<&'a Vec<String>>) -> bool {
        let givers = self.grants.as_deref().and_then(givers);
        givers.is_some_and(|roles| roles.iter().any(|role| self.user.has_role(role)))
    }
}

impl Principal for Caller {
    fn name(&self) -> &str {
        self.name()
    }

    fn has_permission(&self, permission: &str) -> bool {
        self.has_permission(permission)
    }

    fn has_role(&self, role: &str) -> bool {
        self.has_role(role)
    }
}

impl fmt::Debug for Caller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Caller").field("name", &self.name()).field("via", &self.via).finish()
    }
}

/// What the authenticators made of a request.
#[derive(Clone, Default)]
pub(crate) enum Authentication {
    /// None has run.
    #[default]
    Skipped,
    Caller(Caller),
    /// No credentials or bad ones, and the answer for wherever a caller is needed.
    Anonymous(Arc<Unauthenticated>),
    /// A back end failed.
    Failed(Problem),
}

impl Authentication {
    pub(crate) fn caller(&self) -> Option<&Caller> {
        match self {
            Self::Caller(caller) => Some(caller),
            _ => None,
        }
    }

    /// The caller if there is one. A failed back end is an error: it never means "a guest".
    pub(crate) fn optional(&self) -> Result<Option<&Caller>, AccessDenied> {
        match self {
            Self::Failed(problem) => Err(AccessDenied::unavailable(problem.clone())),
            other => Ok(other.caller()),
        }
    }

    pub(crate) fn required(&self) -> Result<&Caller, AccessDenied> {
        self.optional()?.ok_or_else(|| {
            AccessDenied::no_caller(match self {
                Self::Anonymous(refusal) => Unauthenticated::clone(refusal),
                _ => Unauthenticated::standard(Self::REQUIRED),
            })
        })
    }

    pub(crate) const REQUIRED: &str = "authentication is required";
}
