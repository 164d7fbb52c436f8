//! A value as the texts that a URL or a form carries.

use std::fmt::{self, Display};

use serde::{Serialize, ser};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Absent,
    Text(String),
    List(Vec<Value>),
    Fields(Vec<(String, Value)>),
}

impl Value {
    /// The error is the rest of a sentence about the value.
    pub(crate) fn of(value: &(impl Serialize + ?Sized)) -> Result<Self, String> {
        value.serialize(Writer).map_err(|Error(cause)| format!("cannot be written: {cause}"))
    }

    /// The names and texts that bind to it. A list repeats its name where that is enough, unless it
    /// is to be `indexed`.
    pub(crate) fn pairs(&self, name: &str, indexed: bool) -> Vec<(String, String)> {
        match self {
            Self::Absent => Vec::new(),
            Self::Text(text) => vec![(name.to_owned(), text.clone())],
            Self::List(items) => {
                let is_word = |item: &Self| matches!(item, Self::Text(text) if !text.is_empty());
                let repeats = !indexed && items.iter().all(is_word);
                let pairs = items.iter().enumerate().flat_map(|(index, item)| match repeats {
                    true => item.pairs(name, indexed),
                    false => item.pairs(&format!("{name}[{index}]"), indexed),
                });
                pairs.collect()
            }
            Self::Fields(fields) => {
                let each = |(key, value): &(String, Self)| value.pairs(&under(name, key), indexed);
                fields.iter().flat_map(each).collect()
            }
        }
    }

    /// The same for two values that differ only in the order of a set or a map.
    pub(super) fn sorted(mut self) -> Self {
        match &mut self {
            Self::List(items) => {
                *items = items.drain(..).map(Self::sorted).collect();
                items.sort();
            }
            Self::Fields(fields) => {
                *fields = fields.drain(..).map(|(key, value)| (key, value.sorted())).collect();
                fields.sort();
            }
            Self::Absent | Self::Text(_) => {}
        }
        self
    }
}

fn under(name: &str, key: &str) -> String {
    match key {
        _ if name.is_empty() => key.to_owned(),
        _ if !key.is_empty() && !key.contains(['.', '[', ']']) => format!("{name}.{key}"),
        _ if key.contains("']") => format!("{name}[\"{key}\"]"),
        _ => format!("{name}['{key}']"),
    }
}

#[derive(Debug)]
struct Error(String);

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

impl ser::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        Self(message.to_string())
    }
}

type Written<T = Value> = Result<T, Error>;
type Name = &'static str;

struct Writer;

macro_rules! texts {
    ($($method:ident $type:ty,)*) => {$(
        fn $method(self, value: $type) -> Written {
            Ok(Value::Text(value.to_string()))
        }
    )*};
}

macro_rules! compounds {
    ($($method:ident($($argument:ident: $type:ty),*) $associated:ident $variant:expr;)*) => {$(
        type $associated = Members;

        fn $method(self, $($argument: $type),*) -> Written<Members> {
            Ok(Members { variant: $variant, keys: Vec::new(), values: Vec::new() })
        }
    )*};
}

impl ser::Serializer for Writer {
    type Ok = Value;
    type Error = Error;

    texts! {
        serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64, serialize_i128 i128,
        serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64, serialize_u128 u128,
        serialize_f32 f32, serialize_f64 f64, serialize_bool bool, serialize_char char,
        serialize_str &str,
    }

    compounds! {
        serialize_seq(_length: Option<usize>) SerializeSeq None;
        serialize_tuple(_length: usize) SerializeTuple None;
        serialize_tuple_struct(_type: Name, _length: usize) SerializeTupleStruct None;
        serialize_tuple_variant(_type: Name, _index: u32, name: Name, _length: usize)
            SerializeTupleVariant Some(name);
        serialize_map(_length: Option<usize>) SerializeMap None;
        serialize_struct(_type: Name, _length: usize) SerializeStruct None;
        serialize_struct_variant(_type: Name, _index: u32, name: Name, _length: usize)
            SerializeStructVariant Some(name);
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Written {
        self.serialize_str(str::from_utf8(bytes).map_err(ser::Error::custom)?)
    }

    fn serialize_none(self) -> Written {
        Ok(Value::Absent)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Written {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Written {
        Ok(Value::Absent)
    }

    fn serialize_unit_struct(self, _: Name) -> Written {
        Ok(Value::Absent)
    }

    fn serialize_unit_variant(self, _: Name, _: u32, name: Name) -> Written {
        self.serialize_str(name)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, value: &T) -> Written {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        name: Name,
        value: &T,
    ) -> Written {
        Ok(Value::Fields(vec![(name.to_owned(), value.serialize(self)?)]))
    }
}

/// A list, or with keys a struct or a map, which may be the content of an enum's variant.
struct Members {
    variant: Option<Name>,
    keys: Vec<String>,
    values: Vec<Value>,
}

impl Members {
    fn add(&mut self, key: Option<Name>, value: &(impl Serialize + ?Sized)) -> Written<()> {
        self.keys.extend(key.map(str::to_owned));
        self.values.push(value.serialize(Writer)?);
        Ok(())
    }

    fn finish(self) -> Written {
        let value = match self.keys.is_empty() {
            true => Value::List(self.values),
            false => Value::Fields(self.keys.into_iter().zip(self.values).collect()),
        };
        Ok(match self.variant {
            Some(name) => Value::Fields(vec![(name.to_owned(), value)]),
            None => value,
        })
    }
}

macro_rules! members {
    ($($trait:ident $method:ident($($key:ident)?) $given:expr;)*) => {$(
        impl ser::$trait for Members {
            type Ok = Value;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, $($key: Name,)? value: &T) -> Written<()> {
                self.add($given, value)
            }

            fn end(self) -> Written {
                self.finish()
            }
        }
    )*};
}

members! {
    SerializeSeq serialize_element() None;
    SerializeTuple serialize_element() None;
    SerializeTupleStruct serialize_field() None;
    SerializeTupleVariant serialize_field() None;
    SerializeStruct serialize_field(key) Some(key);
    SerializeStructVariant serialize_field(key) Some(key);
}

impl ser::SerializeMap for Members {
    type Ok = Value;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Written<()> {
        let Value::Text(key) = key.serialize(Writer)? else {
            return Err(Error("a map's key must be text or a number".to_owned()));
        };
        self.keys.push(key);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<()> {
        self.add(None, value)
    }

    fn end(self) -> Written {
        self.finish()
    }
}
