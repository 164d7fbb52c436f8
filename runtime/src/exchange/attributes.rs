use std::{any::Any, borrow::Cow, fmt, marker::PhantomData, sync::Arc};

use axum::http::{Extensions, Request, request::Parts};
use smallvec::SmallVec;

use super::RequestData;

pub(crate) type Shared = Arc<dyn Any + Send + Sync>;
type Entries = SmallVec<[(Cow<'static, str>, Shared); 2]>;

/// Named values. A clone is a snapshot that costs one reference count.
#[derive(Clone, Default)]
pub(crate) struct Attributes(Option<Arc<Entries>>);

impl Attributes {
    pub(crate) fn get(&self, name: &str) -> Option<&Shared> {
        self.0.as_ref()?.iter().find(|(own, _)| own == name).map(|(_, value)| value)
    }

    pub(crate) fn set(&mut self, name: Cow<'static, str>, value: Shared) {
        let entries = Arc::make_mut(self.0.get_or_insert_default());
        match entries.iter_mut().find(|(own, _)| *own == name) {
            Some(entry) => entry.1 = value,
            None => entries.push((name, value)),
        }
    }
}

/// The name of a request attribute together with its type. Made by [`attribute_key!`](crate::attribute_key).
///
/// ```
/// use axum_mvc::prelude::*;
///
/// const TENANT: AttributeKey<u64> = attribute_key!("tenant");
/// ```
pub struct AttributeKey<T> {
    name: &'static str,
    value: PhantomData<fn(T) -> T>,
}

/// Makes an [`AttributeKey`], qualified by the module that it stands in so that it cannot collide.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// const TENANT: AttributeKey<u64> = attribute_key!("tenant");
///
/// #[get_mapping("/tenant")]
/// async fn tenant(#[request_attribute(TENANT)] id: u64) -> String {
///     id.to_string()
/// }
///
/// fn choose(exchange: &mut Exchange) {
///     exchange.set_attribute(TENANT, 7);
/// }
/// ```
#[macro_export]
macro_rules! attribute_key {
    ($name:literal) => {
        $crate::AttributeKey::__new(::core::concat!(::core::module_path!(), "::", $name))
    };
}

impl<T> AttributeKey<T> {
    #[doc(hidden)]
    pub const fn __new(name: &'static str) -> Self {
        Self { name, value: PhantomData }
    }

    pub(crate) fn name(self) -> &'static str {
        self.name
    }
}

impl<T> Clone for AttributeKey<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for AttributeKey<T> {}

impl<T> fmt::Debug for AttributeKey<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AttributeKey").field(&self.name).finish()
    }
}

/// What names an attribute of type `T`: a string, or an [`AttributeKey<T>`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not name an attribute of type `{T}`",
    note = "use a string, or an `AttributeKey` of the value's type"
)]
pub trait AttributeName<T>: sealed::Sealed {
    #[doc(hidden)]
    fn into_name(self) -> Cow<'static, str>;
}

impl<T> AttributeName<T> for &'static str {
    fn into_name(self) -> Cow<'static, str> {
        self.into()
    }
}

impl<T> AttributeName<T> for String {
    fn into_name(self) -> Cow<'static, str> {
        self.into()
    }
}

impl<T> AttributeName<T> for AttributeKey<T> {
    fn into_name(self) -> Cow<'static, str> {
        self.name.into()
    }
}

/// Request attributes for plain axum middleware and extractors.
///
/// ```
/// use axum_mvc::{axum::extract::Request, prelude::*};
///
/// async fn stamp(mut request: Request) -> Request {
///     request.set_attribute("request_id", 7_u64);
///     request
/// }
///
/// let router = App::new().build()?.layer(axum::middleware::map_request(stamp));
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
pub trait RequestAttributes: sealed::HasExtensions {
    /// The attribute of this name, if it is a `T`.
    fn attribute<T: Any>(&self, name: impl AttributeName<T>) -> Option<&T> {
        self.__extensions().get::<RequestData>()?.attributes.get(&name.into_name())?.downcast_ref()
    }

    /// Sets an attribute.
    fn set_attribute<T: Any + Send + Sync>(&mut self, name: impl AttributeName<T>, value: T) {
        let data = self.__extensions_mut().get_or_insert_default::<RequestData>();
        data.attributes.set(name.into_name(), Arc::new(value));
    }
}

impl<B> RequestAttributes for Request<B> {}
impl RequestAttributes for Parts {}

mod sealed {
    use super::{AttributeKey, Extensions, Parts, Request};

    pub trait Sealed {}

    impl Sealed for &'static str {}
    impl Sealed for String {}
    impl<T> Sealed for AttributeKey<T> {}

    pub trait HasExtensions {
        fn __extensions(&self) -> &Extensions;
        fn __extensions_mut(&mut self) -> &mut Extensions;
    }

    impl<B> HasExtensions for Request<B> {
        fn __extensions(&self) -> &Extensions {
            self.extensions()
        }

        fn __extensions_mut(&mut self) -> &mut Extensions {
            self.extensions_mut()
        }
    }

    impl HasExtensions for Parts {
        fn __extensions(&self) -> &Extensions {
            &self.extensions
        }

        fn __extensions_mut(&mut self) -> &mut Extensions {
            &mut self.extensions
        }
    }
}
