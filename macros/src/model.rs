//! What the annotations say, with the spans that they say it at.

use proc_macro2::{Span, TokenStream};
use syn::{Expr, Ident, LitStr, Pat, Type};

#[derive(Default)]
pub struct Mapping {
    pub paths: Vec<LitStr>,
    pub methods: Vec<String>,
    pub fixed: bool,
    pub params: Vec<LitStr>,
    pub headers: Vec<LitStr>,
    pub consumes: Vec<LitStr>,
    pub produces: Vec<LitStr>,
    pub hosts: Vec<LitStr>,
    pub state: Option<Type>,
    pub name: Option<LitStr>,
    pub tags: Vec<LitStr>,
    pub hidden: bool,
    pub errors: Option<Vec<u16>>,
    pub deprecated: bool,
    /// A controller's doc comment.
    pub doc: String,
}

pub enum Rule {
    Authenticated,
    Permission(Expr),
    Role(Expr),
    Via(Expr),
    Any(Vec<Rule>),
    All(Vec<Rule>),
}

/// `|item| condition`.
pub struct Test {
    pub item: Pat,
    pub condition: Expr,
}

pub enum Expression {
    PreFilter(Ident, Test),
    /// With what a refused caller is told, as for `PostAuthorize`.
    PreAuthorize(Expr, Option<LitStr>),
    PostFilter(Test),
    PostAuthorize(Test, Option<LitStr>),
}

/// The attributes that stand beside a mapping or `#[controller]`.
#[derive(Default)]
pub struct Annotations {
    pub rules: Vec<Rule>,
    /// `#[permit_all]`, and whether it is `anonymous`.
    pub permit: Option<bool>,
    /// For each `#[ip_restricted]`: networks, and names of lists.
    pub addresses: Vec<(Vec<LitStr>, Vec<LitStr>)>,
    /// Each with its text, in the order in which they run.
    pub expressions: Vec<(Expression, String)>,
    /// `intercept`, `layer`, `cross_origin` and `meta`, by the name of the attribute.
    pub values: Vec<(Ident, Expr)>,
    pub status: Option<Status>,
}

pub enum Status {
    Code(u16),
    Constant(Expr),
}

pub enum Role {
    Handler(Box<Mapping>),
    Catcher,
    Model { name: String, per_session: bool },
}

pub struct Function {
    pub name: Ident,
    pub role: Role,
    pub annotations: Annotations,
    pub parameters: Vec<Parameter>,
    pub receiver: Option<Receiver>,
    pub is_async: bool,
    pub output: Output,
    pub doc: String,
    pub views: Vec<LitStr>,
    /// Whether its body has a `Flash::new`.
    pub makes_flash: bool,
    /// Whether its code has the text `"url_for"`, as it would to give a view a value of that name.
    pub names_url_for: bool,
}

#[derive(Clone, Copy)]
pub enum Receiver {
    /// `&self`.
    Reference,
    /// `self: Arc<Self>`.
    Shared,
    /// `self: &Arc<Self>`.
    SharedReference,
}

/// A function's return type.
pub struct Output {
    /// With lifetimes and `impl Trait` taken out, so that it can be named anywhere.
    pub ty: Type,
    /// Of the value inside any `Result` or `Option`.
    pub span: Span,
    pub error_span: Span,
    pub loan: Option<Loan>,
    /// Whether `ty` has something in place of an `impl Trait`.
    pub is_opaque: bool,
    /// The members of a tuple before its last.
    pub parts: Vec<Type>,
}

/// What a returned reference that is not `'static` points to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Loan {
    /// `str` or `[u8]`, which is a response only if it is `'static`.
    Body,
    Other,
}

/// A function's parameter, or a field of an `Extract` struct.
pub struct Parameter {
    pub pattern: Pat,
    pub span: Span,
    pub origin: Origin,
    pub parts: TypeParts,
    pub checks: Vec<Check>,
    pub doc: String,
}

pub enum Origin {
    Named(Box<Named>),
    Body,
    Part(String),
    /// An expression for the name, or a typed key.
    Attribute(Result<String, Box<Expr>>),
    Session(String),
    Model(String),
    User,
    Resolver(Box<Expr>),
    Extractor,
    Exchange,
    /// The error that an exception handler is for.
    Error,
}

pub struct Named {
    /// The variant of the runtime's `Source`.
    pub source: &'static str,
    /// Empty with `flatten`.
    pub name: LitStr,
    /// `Some(None)` for a bare `default`.
    pub default: Option<Option<String>>,
    pub with: Option<Expr>,
    pub format: Option<LitStr>,
    pub split: Option<LitStr>,
    pub of: Option<LitStr>,
}

/// A parameter's type, taken apart.
pub struct TypeParts {
    /// The type to make: without a reference, or the `Result` of `handed`.
    pub owned: Type,
    /// The same without its `Option`.
    pub inner: Type,
    pub optional: bool,
    pub passing: Passing,
    /// Whether it is `Result<_, BindErrors>`.
    pub handed: bool,
    /// `<T as Declared<…>>`, if it may be a `Submitted`.
    pub declared: Option<TokenStream>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    Value,
    Reference,
    /// `&str` or `&[T]`.
    Slice,
}

pub enum Check {
    /// The type's own rules.
    Own,
    /// The same, with this for garde's context.
    InContext(TokenStream),
    /// The code and the message of the checks that follow.
    Wording(Option<LitStr>, Option<LitStr>),
    Length(Bounds),
    Range(Bounds),
    Pattern(LitStr),
    Email,
    Custom(TokenStream),
}

#[derive(Default)]
pub struct Bounds {
    pub min: Option<TokenStream>,
    pub max: Option<TokenStream>,
}
