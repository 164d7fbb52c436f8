//! The statements that describe a mapping and the attributes beside it.

use proc_macro2::TokenStream;
use syn::{Ident, ext::IdentExt, spanned::Spanned};

use crate::{
    model::{Annotations, Mapping, Rule, Status},
    tokens::replace_self,
};

pub fn describe_place(name: &Ident) -> TokenStream {
    let (text, line) =
        (name.unraw().to_string(), u32::try_from(name.span().unwrap().line()).unwrap_or(0));
    code!(spec.at(#text, ::core::file!(), #line);)
}

pub fn describe_mapping(mapping: &Mapping) -> TokenStream {
    let Mapping { paths, methods, params, headers, consumes, produces, hosts, tags, doc, .. } =
        mapping;
    let (name, errors) = (mapping.name.iter(), mapping.errors.iter());
    let given = [
        (!paths.is_empty()).then(|| code!(paths: &[#(#paths),*],)),
        (!methods.is_empty()).then(|| code!(methods: &[#(#methods),*],)),
        mapping.fixed.then(|| code!(fixed: true,)),
        (!params.is_empty()).then(|| code!(params: &[#(#params),*],)),
        (!headers.is_empty()).then(|| code!(headers: &[#(#headers),*],)),
        (!consumes.is_empty()).then(|| code!(consumes: &[#(#consumes),*],)),
        (!produces.is_empty()).then(|| code!(produces: &[#(#produces),*],)),
        (!hosts.is_empty()).then(|| code!(hosts: &[#(#hosts),*],)),
        (!tags.is_empty()).then(|| code!(tags: &[#(#tags),*],)),
        mapping.hidden.then(|| code!(hidden: true,)),
        mapping.deprecated.then(|| code!(deprecated: true,)),
        (!doc.is_empty()).then(|| code!(doc: #doc,)),
    ];
    code! {
        spec.mapping(&__mvc::Mapping {
            #(#given)*
            #(name: __mvc::Some(#name),)*
            #(errors: __mvc::Some(&[#(#errors),*]),)*
            ..__mvc::Mapping::EMPTY
        });
    }
}

pub fn rule(rule: &Rule) -> TokenStream {
    let all = |rules: &[Rule]| rules.iter().map(self::rule).collect::<TokenStream>();
    let one = match rule {
        Rule::Authenticated => code!(__mvc::Rule::authenticated()),
        Rule::Permission(name) => code!(name.span()=> __mvc::permission(#name)),
        Rule::Role(name) => code!(name.span()=> __mvc::role(#name)),
        Rule::Via(name) => code!(name.span()=> __mvc::via(#name)),
        Rule::Any(rules) | Rule::All(rules) => {
            let (join, rules) =
                (if matches!(rule, Rule::Any(_)) { code!(any) } else { code!(all) }, all(rules));
            code!(__mvc::Rule::#join([#rules]))
        }
    };
    code!(#one,)
}

pub fn status(status: &Status) -> TokenStream {
    match status {
        Status::Code(code) => code!(__mvc::status(#code)),
        Status::Constant(constant) => code!(#constant),
    }
}

pub fn describe_annotations(annotations: &Annotations) -> TokenStream {
    let rules = annotations.rules.iter().map(rule);
    let permit = annotations.permit.iter();
    let addresses = annotations
        .addresses
        .iter()
        .map(|(networks, lists)| code!(&[#(#networks),*], &[#(#lists),*]));
    let expressions = annotations.expressions.iter().map(|(_, text)| text);
    let values = annotations.values.iter().map(|(attribute, value)| {
        let (method, expression) = (
            Ident::new(&attribute.to_string(), crate::tokens::at(value.span())),
            replace_self(value),
        );
        code!(value.span()=> spec.#method(#expression);)
    });
    let status = annotations.status.iter().map(status);
    code! {
        #(spec.secured(#rules);)*
        #(spec.permit_all(#permit);)*
        #(spec.ip_restricted(#addresses);)*
        #(spec.expression(#expressions);)*
        #(#values)*
        #(spec.status(#status);)*
    }
}
