//! Structs: their constructors, and how they are read and written.
//!
//! Each field is listed in the order of XML, with the reader's and writer's method for it and its
//! slot or attribute number, as in `town_name = optional(9)`.

/// The struct of a complex type.
#[doc(hidden)]
#[macro_export]
macro_rules! __structure {
    ($name:ident, $table:expr, new $parameters:tt, { $($field:ident = $kind:ident($($number:literal)?)),* $(,)? }) => {
        $crate::__constructor!($name, $parameters, { $($field = $kind,)* xsi = empty, });

        impl $crate::generated::Bind for $name {
            #[inline]
            fn table() -> Option<&'static $crate::generated::Type> {
                Some($table)
            }

            #[cfg_attr(debug_assertions, inline)]
            fn read(reader: &mut $crate::generated::Reader, slot: u32) -> $crate::generated::Outcome<Self> {
                $crate::__attempt!(reader.begin(slot, $table));
                Ok(Self {
                    $($field: $crate::__read_field!(reader, $kind($($number)?)),)*
                    xsi: reader.end_struct(),
                })
            }

            #[cfg_attr(debug_assertions, inline)]
            fn write(&self, writer: &mut $crate::generated::Writer, slot: u32) {
                writer.begin(slot, $table, &self.xsi);
                $(writer.$kind($($number,)? &self.$field);)*
                writer.finish();
            }
        }
    };
}

/// The struct of a complex type with an `xs:all`: first its attributes, then the members.
#[doc(hidden)]
#[macro_export]
macro_rules! __unordered {
    (
        $name:ident, $table:expr, new $parameters:tt,
        { $($attribute:ident = $attribute_kind:ident($($number:literal)?)),* $(,)? },
        { $($member:ident = $kind:ident($slot:literal)),* $(,)? }
    ) => {
        $crate::__constructor!($name, $parameters, {
            $($attribute = $attribute_kind,)* $($member = $kind,)* xsi = empty,
        });

        impl $crate::generated::Bind for $name {
            #[inline]
            fn table() -> Option<&'static $crate::generated::Type> {
                Some($table)
            }

            #[cfg_attr(debug_assertions, inline)]
            fn read(reader: &mut $crate::generated::Reader, slot: u32) -> $crate::generated::Outcome<Self> {
                reader.begin(slot, $table)?;
                $(let $attribute = $crate::__read_field!(reader, $attribute_kind($($number)?));)*
                $(let mut $member = $crate::__unordered!(@start $kind);)*
                reader.all(&mut |reader, slot| {
                    match slot {
                        $($slot => $crate::__unordered!(@read reader, slot, $kind, $member),)*
                        _ => return Err(reader.unexpected()),
                    }
                    Ok(())
                })?;
                Ok(Self {
                    $($attribute,)*
                    $($member: $crate::__unordered!(@found reader, $kind, $member),)*
                    xsi: reader.end_struct(),
                })
            }

            #[cfg_attr(debug_assertions, inline)]
            fn write(&self, writer: &mut $crate::generated::Writer, slot: u32) {
                writer.begin(slot, $table, &self.xsi);
                $(writer.$attribute_kind($($number,)? &self.$attribute);)*
                for slot in writer.all(&self.xsi, &[$($slot),*]) {
                    match slot {
                        $($slot => writer.$kind(slot, &self.$member),)*
                        _ => {}
                    }
                }
                writer.finish();
            }
        }
    };
    (@start many) => { Vec::new() };
    (@start $kind:ident) => { None };
    (@read $reader:ident, $slot:ident, many, $member:ident) => { $member.push($reader.one($slot)?) };
    (@read $reader:ident, $slot:ident, $kind:ident, $member:ident) => { $member = Some($reader.one($slot)?) };
    (@found $reader:ident, one, $member:ident) => { $reader.required($member)? };
    (@found $reader:ident, $optional:ident, $member:ident) => { $member };
}

/// The struct of a sequence that spans some slots of a type.
#[doc(hidden)]
#[macro_export]
macro_rules! __group {
    ($name:ident, slots = $slots:literal, new $parameters:tt, { $($field:ident = $kind:ident($offset:literal)),* $(,)? }) => {
        $crate::__constructor!($name, $parameters, { $($field = $kind,)* });

        impl $crate::generated::Bind for $name {
            const SLOTS: u32 = $slots;
            const IS_GROUP: bool = true;

            #[cfg_attr(debug_assertions, inline)]
            fn read(reader: &mut $crate::generated::Reader, slot: u32) -> $crate::generated::Outcome<Self> {
                Ok(Self { $($field: $crate::__read_field!(reader, $kind(slot + $offset)),)* })
            }

            #[cfg_attr(debug_assertions, inline)]
            fn write(&self, writer: &mut $crate::generated::Writer, slot: u32) {
                $(writer.$kind(slot + $offset, &self.$field);)*
            }
        }
    };
}

/// A root that wraps a value of its element's type.
#[doc(hidden)]
#[macro_export]
macro_rules! __content {
    ($name:ident, $field:ident: $content:ty) => {
        $crate::__constructor!($name, ($field: $content), { $field = one, xsi = empty, });

        impl $crate::generated::Bind for $name {
            #[cfg_attr(debug_assertions, inline)]
            fn read(reader: &mut $crate::generated::Reader, slot: u32) -> $crate::generated::Outcome<Self> {
                reader.begin_keeper();
                let $field = $crate::__attempt!($crate::generated::Bind::read(reader, slot));
                Ok(Self { $field, xsi: reader.finish_keeper() })
            }

            #[cfg_attr(debug_assertions, inline)]
            fn write(&self, writer: &mut $crate::generated::Writer, slot: u32) {
                writer.begin_keeper(&self.xsi);
                writer.one(slot, &self.$field);
                writer.finish_keeper();
            }
        }

        impl ::std::ops::Deref for $name {
            type Target = $content;

            #[inline]
            fn deref(&self) -> &$content {
                &self.$field
            }
        }

        impl ::std::ops::DerefMut for $name {
            #[inline]
            fn deref_mut(&mut self) -> &mut $content {
                &mut self.$field
            }
        }
    };
}

/// What every struct has: `Eq`, and `new`, which takes the required fields.
#[doc(hidden)]
#[macro_export]
macro_rules! __constructor {
    ($name:ident, (), $fields:tt) => {
        impl ::std::cmp::Eq for $name {}

        impl $name {
            /// A value whose fields are all absent or empty.
            #[inline]
            pub fn new() -> Self {
                Default::default()
            }
        }
    };
    ($name:ident, ($($parameter:ident: $ty:ty),+), { $($field:ident = $kind:ident,)* }) => {
        impl ::std::cmp::Eq for $name {}

        impl $name {
            /// A value with these fields, and the others absent or empty.
            #[inline]
            pub fn new($($parameter: $ty),+) -> Self {
                Self { $($field: $crate::__initial!($kind, $field),)* }
            }
        }
    };
}

/// What `new` gives a field.
#[doc(hidden)]
#[macro_export]
macro_rules! __initial {
    (optional, $field:ident) => {
        None
    };
    (boxed, $field:ident) => {
        None
    };
    (one, $field:ident) => {
        $field
    };
    (attribute, $field:ident) => {
        $field
    };
    (value, $field:ident) => {
        $field
    };
    ($kind:ident, $field:ident) => {
        Default::default()
    };
}

/// The value of a field. Only one that cannot be empty returns early.
#[doc(hidden)]
#[macro_export]
macro_rules! __read_field {
    ($reader:ident, optional $slot:tt) => { $reader.optional $slot };
    ($reader:ident, boxed $slot:tt) => { $reader.boxed $slot };
    ($reader:ident, many $slot:tt) => { $reader.many $slot };
    ($reader:ident, optional_attribute $number:tt) => { $reader.attribute_or_none $number };
    ($reader:ident, other_attributes()) => { $reader.other_attributes() };
    ($reader:ident, one($slot:expr)) => {
        match $crate::generated::Bind::read($reader, $slot) {
            Ok(value) => value,
            Err(stop) => return Err(stop),
        }
    };
    ($reader:ident, $kind:ident $number:tt) => { $crate::__attempt!($reader.$kind $number) };
}

/// `?` without the two functions that it costs a debug build for each pair of types.
#[doc(hidden)]
#[macro_export]
macro_rules! __attempt {
    ($outcome:expr) => {
        match $outcome {
            Ok(value) => value,
            Err(stop) => return Err(stop),
        }
    };
}
