//! The hidden constant that `link_to!` reads, and the struct that gives it each name's type.
//!
//! A field for each name lets a module link to a handler whose other parameters' types are private.
//! Neither item has code to check, so a handler that nobody links to costs little.

use axum_mvc_pattern::{Pattern, combine};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident};
use syn::{Generics, Ident, LitStr, Type, Visibility, ext::IdentExt};

use crate::{
    errors::Errors,
    model::{Function, Mapping, Named, Origin, Parameter, Role},
    parse::is_named,
    tokens::{at, runtime},
};

pub fn link_target_name(function: &Ident) -> Ident {
    format_ident!("__link_to_{}", function.unraw(), span = function.span())
}

/// A name in a URL need not be an identifier.
pub fn link_field(name: &str, span: Span) -> Ident {
    let spelt = name.chars().map(|c| match c {
        'a'..='z' | '0'..='9' => c.to_string(),
        _ => format!("_{:x}_", u32::from(c)),
    });
    Ident::new(&format!("of_{}", spelt.collect::<String>()), span)
}

/// A handler's controller.
pub struct Owner<'a> {
    pub name: &'a Ident,
    pub mapping: &'a Mapping,
    pub generics: &'a Generics,
}

#[derive(Default)]
pub struct LinkTarget {
    /// Goes beside the function, or beside its `impl`.
    pub names: TokenStream,
    /// Goes where the function is.
    pub constant: TokenStream,
}

impl LinkTarget {
    pub fn new(function: &Function, visibility: &Visibility, owner: Option<&Owner<'_>>) -> Self {
        let Role::Handler(own) = &function.role else { return Self::default() };
        let no_mapping = Mapping::default();
        let outer = owner.map_or(&no_mapping, |owner| owner.mapping);
        let (paths, runtime) = (paths(outer, own), runtime());
        let names = names(function, outer, own, &paths);
        let target = hidden_name(&function.name);

        let (mut fields, mut parameters, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
        for name in &names {
            let (field, mut ty) = (link_field(&name.text, Span::mixed_site()), name.field_type());
            // The struct stands outside the `impl`, so what only that can name is passed in.
            if owner.is_some_and(|owner| needs_impl(ty.clone(), owner.generics)) {
                let parameter = format_ident!("__T{}", parameters.len());
                arguments.push(std::mem::replace(&mut ty, parameter.to_token_stream()));
                parameters.push(parameter);
            }
            fields.push(code!(pub #field: #ty));
        }
        let (declaration, ty) = match fields.is_empty() {
            true => (TokenStream::new(), code!(())),
            false => (
                code! {
                    #[doc(hidden)]
                    #[allow(deprecated, unused_parens)]
                    #visibility struct #target<#(#parameters),*> { #(#fields),* }
                },
                code!(#target<#(#arguments),*>),
            ),
        };

        let handler = owner.map(|owner| format!("{}::", owner.name)).unwrap_or_default()
            + &function.name.unraw().to_string();
        let paths = paths.iter().map(|path| {
            let (text, variables) = (path.as_str(), path.variables());
            code!((#text, &[#(#variables),*]))
        });
        let (params, names) =
            (outer.params.iter().chain(&own.params), names.iter().map(Name::value));
        let constant = code! {
            #[doc(hidden)]
            #visibility const #target: #runtime::__private::LinkTarget<#ty> = #runtime::__private::LinkTarget {
                route: &#runtime::__private::LinkRoute {
                    handler: #handler,
                    paths: &[#(#paths),*],
                    params: &[#(#params),*],
                    names: &[#(#names),*],
                },
                names: ::core::marker::PhantomData,
            };
        };
        Self { names: declaration, constant }
    }

    /// For a handler with a mistake. Its type holds the error that is already reported, so the
    /// compiler says nothing of the links to it. In place of a type, that error would count as `()`.
    pub fn in_spite_of(errors: &Errors, function: &Ident, visibility: &Visibility) -> Self {
        let (target, error) = (hidden_name(function), errors.first());
        let constant = code!(#[doc(hidden)] #visibility const #target: [(); #error] = loop {};);
        Self { constant, ..Self::default() }
    }
}

/// Lints pass over it, as generated code.
fn hidden_name(function: &Ident) -> Ident {
    let mut name = link_target_name(function);
    name.set_span(at(function.span()));
    name
}

fn paths(outer: &Mapping, own: &Mapping) -> Vec<Pattern> {
    let texts = |paths: &[LitStr]| -> Vec<String> {
        paths.iter().map(LitStr::value).chain(paths.is_empty().then(String::new)).collect()
    };
    let (prefixes, paths) = (texts(&outer.paths), texts(&own.paths));
    let pairs = prefixes.iter().flat_map(|prefix| paths.iter().map(move |path| (prefix, path)));
    pairs
        .filter_map(|(prefix, path)| combine(prefix, path).ok())
        .filter(Pattern::is_fillable)
        .collect()
}

fn needs_impl(ty: TokenStream, generics: &Generics) -> bool {
    ty.into_iter().any(|token| match token {
        TokenTree::Group(group) => needs_impl(group.stream(), generics),
        TokenTree::Ident(name) => {
            name == "Self"
                || generics.type_params().any(|own| own.ident == name)
                || generics.const_params().any(|own| own.ident == name)
        }
        // A macro may name anything.
        TokenTree::Punct(punct) => punct.as_char() == '!',
        TokenTree::Literal(_) => false,
    })
}

/// One name that a link may give a value.
struct Name<'a> {
    text: String,
    /// `None` for a path variable that the handler does not take.
    taken: Option<(&'a Parameter, &'a Named)>,
    is_required: bool,
}

/// The path's variables come first, and hide a query parameter of the same name.
fn names<'a>(
    function: &'a Function,
    outer: &Mapping,
    own: &Mapping,
    paths: &[Pattern],
) -> Vec<Name<'a>> {
    let all = function.parameters.iter().filter_map(|parameter| match &parameter.origin {
        Origin::Named(named) => Some((parameter, &**named)),
        _ => None,
    });
    let variables = paths.iter().flat_map(Pattern::variables).map(|text| Name {
        text: text.clone(),
        taken: all.clone().find(|(_, named)| named.source == "Path" && named.name.value() == *text),
        is_required: false,
    });
    // With any other method, a form may send the value.
    let methods = || outer.methods.iter().filter(|_| !own.fixed).chain(&own.methods);
    let has_no_form = methods().count() > 0
        && methods().all(|method| matches!(&**method, "GET" | "HEAD" | "DELETE"));
    let others = all.clone().filter(|(_, named)| matches!(named.source, "Query" | "Matrix"));
    let others = others.map(|(parameter, named)| {
        let text = named.name.value();
        let mut conditions = outer.params.iter().chain(&own.params);
        let is_fixed = conditions.any(|fixed| fixed.value().starts_with(&format!("{text}=")));
        let is_required = (has_no_form || named.source == "Matrix")
            && !is_fixed
            && !may_be_absent(parameter, named);
        Name { text, taken: Some((parameter, named)), is_required }
    });
    let mut names: Vec<Name<'a>> = Vec::new();
    for name in variables.chain(others) {
        if !name.text.is_empty() && names.iter().all(|earlier| earlier.text != name.text) {
            names.push(name);
        }
    }
    names
}

/// As far as the type's spelling shows. A link can skip any other with `name = _`.
fn may_be_absent(parameter: &Parameter, named: &Named) -> bool {
    let (parts, types) = (&parameter.parts, ["bool", "Submitted", "HashMap", "BTreeMap"]);
    parts.optional
        || parts.handed
        || named.default.is_some()
        || is_list(&parts.inner)
        || types.iter().any(|name| is_named(&parts.inner, name))
}

fn is_list(ty: &Type) -> bool {
    ["Vec", "VecDeque", "HashSet", "BTreeSet"].iter().any(|name| is_named(ty, name))
}

impl Name<'_> {
    /// A function pointer, in which a type may leave its lifetimes out.
    fn field_type(&self) -> TokenStream {
        let (runtime, text) = (runtime(), code!(::std::string::String));
        let ty = match self.taken {
            Some((Parameter { parts, .. }, Named { with: Some(_), .. })) => {
                let texts =
                    if is_list(&parts.inner) { code!(::std::vec::Vec<#text>) } else { text };
                if parts.optional { code!(::std::option::Option<#texts>) } else { texts }
            }
            Some((parameter, _)) => parameter.parts.owned.to_token_stream(),
            None => text,
        };
        match self.taken.is_some_and(|(_, named)| named.format.is_some()) {
            true => code!(fn(#ty, #runtime::__private::ByFormat)),
            false => code!(fn(#ty, #runtime::__private::BySerde)),
        }
    }

    fn value(&self) -> TokenStream {
        let (runtime, text) = (runtime(), &self.text);
        let source = format_ident!("{}", self.taken.map_or("Path", |(_, named)| named.source));
        let mut value = code!(#runtime::__private::LinkName::new(#runtime::Source::#source, #text));
        if let Some((_, Named { default, with, format, split, of, .. })) = self.taken {
            let (default, format, split, of) =
                (default.iter().flatten(), format.iter(), split.iter(), of.iter());
            value.extend(
                code!(#(.default(#default))* #(.format(#format))* #(.split(#split))* #(.of(#of))*),
            );
            value.extend(with.is_some().then(|| code!(.parsed())));
        }
        value.extend(self.is_required.then(|| code!(.required())));
        value
    }
}
