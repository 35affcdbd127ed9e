//! Enums of alternatives, and how they are read and written.

/// A complex type that is one choice. Each variant is listed with its slots.
#[doc(hidden)]
#[macro_export]
macro_rules! __choice {
    (
        $name:ident, $table:expr, $width:ident, $(empty = $empty:ident,)?
        { $($variant:ident = $first:literal $(..= $last:literal)?),* $(,)? }
    ) => {
        impl ::std::cmp::Eq for $name {}

        impl $crate::generated::Bind for $name {
            #[inline]
            fn table() -> Option<&'static $crate::generated::Type> {
                Some($table)
            }

            #[cfg_attr(debug_assertions, inline)]
            fn read(reader: &mut $crate::generated::Reader, slot: u32) -> $crate::generated::Outcome<Self> {
                let choice = match $crate::__attempt!(reader.begin_choice(slot, $table)) {
                    $($first $(..= $last)? => $crate::__choice!(@$width reader, $variant, $first),)*
                    _ => $crate::__choice!(@otherwise reader $(, Self::$empty)?),
                };
                reader.end_choice();
                choice
            }

            #[cfg_attr(debug_assertions, inline)]
            fn write(&self, writer: &mut $crate::generated::Writer, slot: u32) {
                writer.begin_choice(slot, $table);
                match *self {
                    $(Self::$empty => {})?
                    $(Self::$variant(ref value) => writer.one($first, value),)*
                }
                writer.finish_choice();
            }
        }
    };
    // A debug build has room on the stack for the values of all arms, which only a few can afford.
    (@narrow $reader:ident, $variant:ident, $slot:literal) => {
        match $crate::generated::Bind::read($reader, $slot) {
            Ok(value) => Ok(Self::$variant(value)),
            Err(stop) => return Err(stop),
        }
    };
    (@wide $reader:ident, $variant:ident, $slot:literal) => { $reader.variant($slot, Self::$variant) };
    (@otherwise $reader:ident) => { Err($reader.unexpected()) };
    (@otherwise $reader:ident, $empty:expr) => { Ok($empty) };
}

/// A choice that spans some slots of a type, or the pieces of mixed content.
#[doc(hidden)]
#[macro_export]
macro_rules! __alternatives {
    ($name:ident, slots = $slots:literal, $(text = $text:ident,)? { $($variant:ident = $first:literal $(..= $last:literal)?),* $(,)? }) => {
        impl ::std::cmp::Eq for $name {}

        impl $crate::generated::Bind for $name {
            const SLOTS: u32 = $slots;
            const IS_GROUP: bool = true;

            #[cfg_attr(debug_assertions, inline)]
            fn read(reader: &mut $crate::generated::Reader, slot: u32) -> $crate::generated::Outcome<Self> {
                match $crate::__attempt!(reader.choose(slot)) {
                    $($crate::generated::TEXT => Ok(Self::$text($crate::__attempt!(reader.text()))),)?
                    $($first $(..= $last)? => reader.variant(slot + $first, Self::$variant),)*
                    _ => Err(reader.unexpected()),
                }
            }

            #[cfg_attr(debug_assertions, inline)]
            fn write(&self, writer: &mut $crate::generated::Writer, slot: u32) {
                match *self {
                    $(Self::$text(ref text) => writer.text(text),)?
                    $(Self::$variant(ref value) => writer.one(slot + $first, value),)*
                }
            }
        }
    };
}

/// A substitution group. Each variant is listed with its number in the group.
#[doc(hidden)]
#[macro_export]
macro_rules! __substitutes {
    ($name:ident, { $($variant:ident = $member:literal),* $(,)? }) => {
        impl ::std::cmp::Eq for $name {}

        impl $crate::generated::Bind for $name {
            #[cfg_attr(debug_assertions, inline)]
            fn read(reader: &mut $crate::generated::Reader, slot: u32) -> $crate::generated::Outcome<Self> {
                match $crate::__attempt!(reader.member(slot)) {
                    $($member => reader.variant(slot, Self::$variant),)*
                    _ => Err(reader.unexpected()),
                }
            }

            #[cfg_attr(debug_assertions, inline)]
            fn write(&self, writer: &mut $crate::generated::Writer, slot: u32) {
                match *self {
                    $(Self::$variant(ref value) => writer.member(slot, $member, value),)*
                }
            }
        }
    };
}

/// The types that `xsi:type` can pick, each with its place in the list and its table.
#[doc(hidden)]
#[macro_export]
macro_rules! __derived {
    ($name:ident, $table:expr, { $($index:literal => $variant:ident($ty:ty, $own:expr)),* $(,)? }) => {
        impl ::std::cmp::Eq for $name {}

        impl $crate::generated::Bind for $name {
            #[inline]
            fn table() -> Option<&'static $crate::generated::Type> {
                Some($table)
            }

            #[cfg_attr(debug_assertions, inline)]
            fn read(reader: &mut $crate::generated::Reader, slot: u32) -> $crate::generated::Outcome<Self> {
                match $crate::__attempt!(reader.derived(slot, &[$($own),*])) {
                    $($index => reader.variant(slot, Self::$variant),)*
                    _ => Err(reader.unexpected()),
                }
            }

            #[cfg_attr(debug_assertions, inline)]
            fn write(&self, writer: &mut $crate::generated::Writer, slot: u32) {
                match *self {
                    $(Self::$variant(ref value) => writer.one(slot, value),)*
                }
            }
        }

        $(
            impl From<$ty> for $name {
                #[inline]
                fn from(value: $ty) -> Self {
                    Self::$variant(From::from(value))
                }
            }

            impl From<Box<$ty>> for $name {
                #[inline]
                fn from(value: Box<$ty>) -> Self {
                    From::from(*value)
                }
            }
        )*
    };
}
