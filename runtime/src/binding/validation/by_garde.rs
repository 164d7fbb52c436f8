//! A type's rules, where garde checks them.

use garde::{Report, Validate};

use super::Violations;
use crate::{
    error::Reason,
    probe::{Rank0, Rank3},
};

impl<T: Validate<Context: Default>> Rank0<T> {
    pub fn own_rules(&self, value: &T, violations: &mut Violations) {
        violations.report(value.validate());
    }
}

#[diagnostic::on_unimplemented(
    message = "the rules of this type need a context, a `{Self}`",
    label = "nothing gives the context",
    note = "give it: #[valid(context = self.rules)], or implement `Default` for it"
)]
pub trait GivenContext {}

impl<T: Validate> Rank3<T> {
    pub fn own_rules(&self, _: &T, _: &mut Violations)
    where
        T::Context: GivenContext,
    {
    }
}

impl Violations {
    pub fn in_context<T: Validate>(&mut self, value: &T, context: &T::Context) {
        self.report(value.validate_with(context));
    }

    fn report(&mut self, verdict: Result<(), Report>) {
        for (path, error) in verdict.err().iter().flat_map(Report::iter) {
            let path = path.to_string();
            let dot = if path.is_empty() || path.starts_with('[') { "" } else { "." };
            let reason = built_in(error.message());
            let reason = reason.unwrap_or_else(|| Reason::invalid(error.message().to_owned()));
            if !self.add(format!("{dot}{path}"), reason) {
                break;
            }
        }
    }
}

/// garde's errors have no code, so its own rules are known by their messages. A `custom` rule's
/// may start like one of those, so all of it must fit.
fn built_in(message: &str) -> Option<Reason> {
    let after = |start: &str, end: &str| message.strip_prefix(start)?.strip_suffix(end);
    let number = |start| after(start, "").filter(|bound| bound.parse::<f64>().is_ok());
    let is_name = |name: &&str| name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let with_text = |code, start, words| {
        let text = after(start, "\"")?;
        Some(Reason::new(code, "", format!("must {words} \"{text}\"")).with("text", text))
    };
    let plain = [
        ("not a valid url", "url", "must be a URL such as https://example.com/"),
        ("not a valid credit card number", "credit_card", "must be a credit card number"),
        ("not a valid phone number", "phone_number", "must be a phone number"),
        ("not a valid IP address", "ip", "must be an IP address"),
        ("not a valid IPv4 address", "ip", "must be an IPv4 address"),
        ("not a valid IPv6 address", "ip", "must be an IPv6 address"),
        ("not ascii", "ascii", "must have only ASCII characters"),
        ("not alphanumeric", "alphanumeric", "must have only letters and digits"),
    ];
    let verdict = message.split_once(": ").map_or(message, |(verdict, _)| verdict);
    let plain = plain.into_iter().find(|(own, ..)| verdict == *own);
    (message == "not set")
        .then(Reason::required)
        .or_else(|| after("not a valid email: ", "").map(|_| Reason::email()))
        .or_else(|| {
            number("length is lower than ").map(|min| Reason::length(Some(min), None, None))
        })
        .or_else(|| {
            number("length is greater than ").map(|max| Reason::length(None, Some(max), None))
        })
        .or_else(|| number("lower than ").map(|min| Reason::range(Some(min), None)))
        .or_else(|| number("greater than ").map(|max| Reason::range(None, Some(max))))
        .or_else(|| after("does not match pattern /", "/").map(Reason::pattern))
        .or_else(|| after("does not match ", " field").filter(is_name).map(Reason::matches))
        .or_else(|| with_text("contains", "does not contain \"", "contain"))
        .or_else(|| with_text("prefix", "value does not begin with \"", "begin with"))
        .or_else(|| with_text("suffix", "does not end with \"", "end with"))
        .or_else(|| plain.map(|(_, code, words)| Reason::new(code, "", words)))
}
