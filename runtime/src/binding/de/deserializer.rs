//! Giving serde what each type asks for.

use std::any::type_name;

use serde::de::{Deserializer, IntoDeserializer, Visitor, value::MapAccessDeserializer};

use super::{Entry, Error, Node, blanks, buffer, fields::Fields, list::Items, scalar};
use crate::binding::expected::notation_of;

macro_rules! integers {
    ($($method:ident $visit:ident $type:ty,)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            visitor.$visit(self.commaless(|node| node.integer(<$type>::MIN, <$type>::MAX))?)
        }
    )*};
}

impl<'de> Deserializer<'de> for Node<'_> {
    type Error = Error;

    integers! {
        deserialize_i8 visit_i8 i8, deserialize_i16 visit_i16 i16, deserialize_i32 visit_i32 i32,
        deserialize_i64 visit_i64 i64, deserialize_i128 visit_i128 i128,
        deserialize_u8 visit_u8 u8, deserialize_u16 visit_u16 u16, deserialize_u32 visit_u32 u32,
        deserialize_u64 visit_u64 u64, deserialize_u128 visit_u128 u128,
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_f32(self.float()?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_f64(self.float()?)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_bool(self.commaless(|node| node.boolean())?)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let text = self.text_for(type_name::<V>())?;
        visitor.visit_str(&text).map_err(|error: Error| {
            let error = error.wanting(notation_of(type_name::<V::Value>()));
            self.refused_text(type_name::<V>(), &text, error)
        })
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_str(visitor)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_str(&self.text(false)?)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_bytes(self.text(false)?.as_bytes())
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let is_cleared = || blanks::is_double_option(type_name::<V::Value>()) && self.is_blank();
        if self.is_some(type_name::<V>()) || is_cleared() {
            return visitor.visit_some(Self { option: Some(type_name::<V>()), ..self });
        }
        if let Some(memory) = self.context.hints.remembered() {
            memory.nones.update(|nones| nones + 1);
        }
        visitor.visit_none()
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let mut items = Items::new(self)?;
        let value = visitor.visit_seq(&mut items);
        items.finish(value)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if buffer::is_flattening(type_name::<V>()) {
            return buffer::offer_fields(self, visitor);
        }
        let mut fields = Fields::of_map(self, type_name::<V>())?;
        let value = visitor.visit_map(&mut fields);
        fields.finish(value)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.check_struct(names)?;
        let mut fields = Fields::of_struct(self, type_name::<V>(), names);
        let value = visitor.visit_map(&mut fields);
        fields.finish(value)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        if self.names_variant(variants) {
            let fields = Fields::of_variant(self, type_name::<V>())?;
            return visitor.visit_enum(MapAccessDeserializer::new(fields));
        }
        self.commaless(|node| {
            visitor.visit_enum(scalar::variant(&node.word()?, variants).into_deserializer())
        })
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if buffer::is_buffering(type_name::<V>()) {
            return buffer::offer(self, visitor);
        }
        match self.entries {
            [] => Err(Error::required()),
            [entry] if entry.is_plain() && entry.rest.is_empty() => self.deserialize_str(visitor),
            entries if entries.iter().all(Entry::is_listed) => self.deserialize_seq(visitor),
            _ => self.deserialize_map(visitor),
        }
    }
}
