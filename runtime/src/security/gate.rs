//! The access check of one route.

use std::any::TypeId;

use super::{Authenticators, PrivateAnswer, Registered, Rule, TrustedOrigins, UrlRules};
use crate::{
    error::{AccessDenied, Exception},
    exchange::{Caller, Exchange, Networks},
};

#[derive(Clone)]
pub(crate) struct Gate {
    /// The client must be in each.
    pub(crate) networks: Vec<Networks>,
    pub(crate) authenticators: Authenticators,
    /// False for `#[permit_all(anonymous)]`, unless a URL rule then asks for a caller.
    pub(crate) authenticates: bool,
    pub(crate) origins: TrustedOrigins,
    pub(crate) rule: Option<Rule>,
    /// The types of the required `#[auth_user]` parameters.
    pub(crate) users: Vec<TypeId>,
    pub(crate) url_rules: Option<UrlRules>,
    pub(crate) needs_url_rule: bool,
    /// Whether other sites are refused where the address alone lets a client in: a browser in that
    /// network would lend them its address.
    pub(crate) address_is_ambient: bool,
    /// Whether a caller may be found in a way that calls for `Cache-Control`.
    pub(crate) minds_caches: bool,
    /// Whether the handler or a model method takes the caller, if there is one.
    pub(crate) takes_caller: bool,
}

impl Gate {
    pub(crate) fn open(authenticators: Authenticators) -> Self {
        Self {
            networks: Vec::new(),
            authenticates: !authenticators.list.is_empty(),
            address_is_ambient: false,
            minds_caches: false,
            takes_caller: false,
            authenticators,
            origins: TrustedOrigins::default(),
            rule: None,
            users: Vec::new(),
            url_rules: None,
            needs_url_rule: false,
        }
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.networks.is_empty()
            && !self.authenticates
            && self.rule.is_none()
            && self.url_rules.is_none()
    }

    pub(crate) async fn check(&self, exchange: &mut Exchange) -> Result<(), Exception> {
        self.check_address(exchange)?;
        let further = match &self.url_rules {
            Some(rules) => self.url_rule(rules, exchange)?,
            None => None,
        };
        let mut found_by = None;
        if (self.authenticates || further.is_some()) && !self.is_acted(exchange) {
            found_by = self.authenticators.run(exchange).await;
            if found_by.is_some_and(|by| {
                TrustedOrigins::concerns(exchange) && by.used_ambient_credentials(exchange)
            }) {
                self.origins.check(exchange)?;
            }
            if self.minds_caches && found_by.is_some_and(|by| by.passed_caches(exchange)) {
                let is_used = self.takes_caller || self.rule.is_some() || further.is_some();
                PrivateAnswer::expect(exchange, is_used);
            }
        }
        if self.rule.is_none() && further.is_none() {
            if self.address_is_ambient && TrustedOrigins::concerns(exchange) {
                self.origins.check(exchange)?;
            }
            return Ok(());
        }
        let caller = exchange.data.authentication.required().map_err(AccessDenied::raise)?;
        Ok(self.judge(caller, further.as_deref(), found_by)?)
    }

    fn check_address(&self, exchange: &Exchange) -> Result<(), AccessDenied> {
        let admits = |networks: &Networks| {
            exchange.client_ip().is_some_and(|client| networks.contains(client))
        };
        match self.networks.iter().all(admits) {
            true => Ok(()),
            false => Err(AccessDenied::standard("this is not open to your address")),
        }
    }

    /// What the matching rows ask of a caller; `None` if they ask for none.
    fn url_rule(
        &self,
        rules: &UrlRules,
        exchange: &Exchange,
    ) -> Result<Option<Box<Rule>>, AccessDenied> {
        match rules.matching(exchange) {
            (_, false) if self.needs_url_rule => Err(AccessDenied::standard("no rule opens this")),
            (rows, _) => {
                Ok((!rows.iter().all(Rule::allows_guests)).then(|| Box::new(Rule::all(rows))))
            }
        }
    }

    fn judge(
        &self,
        caller: &Caller,
        further: Option<&Rule>,
        by: Option<&Registered>,
    ) -> Result<(), AccessDenied> {
        if !self.rule.as_ref().is_none_or(|rule| rule.admits(caller))
            || !further.is_none_or(|rule| rule.allows(caller))
        {
            let challenge = by.and_then(|by| by.bearer_error("insufficient_scope"));
            return Err(AccessDenied::challenging("you lack the permission for this", challenge));
        }
        if self.users.iter().all(|user| caller.is(*user)) {
            Ok(())
        } else {
            Err(Caller::other_kind())
        }
    }

    /// Whether a test has put its own caller on the request.
    #[cfg(feature = "testing")]
    fn is_acted(&self, exchange: &mut Exchange) -> bool {
        let Some(acting) = exchange.head.extensions.get::<super::testing::Acting>() else {
            return false;
        };
        let caller = Caller { grants: self.authenticators.grants.clone(), ..acting.0.clone() };
        let served =
            self.authenticators.list.iter().any(|registered| registered.name == caller.via);
        if served {
            exchange.data.authentication = crate::exchange::Authentication::Caller(caller);
        }
        served
    }

    #[cfg(not(feature = "testing"))]
    #[allow(clippy::unused_self)]
    fn is_acted(&self, _: &mut Exchange) -> bool {
        false
    }
}
