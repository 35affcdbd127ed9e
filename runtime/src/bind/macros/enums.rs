//! Enums of alternatives, and how they are read and written.

/// A complex type that is one choice. Each variant is listed with its slots.
#[doc(hidden)]
#[macro_export]
macro_rules! __choice {
    ($name:ident, $table:expr, $(empty = $empty:ident,)? { $($variant:ident = $first:literal $(..= $last:literal)?),* $(,)? }) => {
        impl $crate::generated::Bind for $name {
            #[inline]
            fn table() -> Option<&'static $crate::generated::Type> {
                Some($table)
            }

            fn read(reader: &mut $crate::generated::Reader, slot: u32) -> $crate::generated::Outcome<Self> {
                $crate::__attempt!(reader.begin_choice(slot, $table));
                let choice = $crate::__attempt!(match $crate::__attempt!(reader.choose(0)) {
                    $($first $(..= $last)? => reader.variant($first, Self::$variant),)*
                    _ => $crate::__choice!(@otherwise reader $(, Self::$empty)?),
                });
                reader.end_choice();
                $crate::__unless_stopped!(reader, choice)
            }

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
    (@otherwise $reader:ident) => { Err($reader.unexpected()) };
    (@otherwise $reader:ident, $empty:expr) => { Ok($empty) };
}

/// A choice that spans some slots of a type, or the pieces of mixed content.
#[doc(hidden)]
#[macro_export]
macro_rules! __alternatives {
    ($name:ident, slots = $slots:literal, $(text = $text:ident,)? { $($variant:ident = $first:literal $(..= $last:literal)?),* $(,)? }) => {
        impl $crate::generated::Bind for $name {
            const SLOTS: u32 = $slots;

            fn read(reader: &mut $crate::generated::Reader, slot: u32) -> $crate::generated::Outcome<Self> {
                match $crate::__attempt!(reader.choose(slot)) {
                    $($crate::generated::TEXT => Ok(Self::$text($crate::__attempt!(reader.text()))),)?
                    $($first $(..= $last)? => reader.variant(slot + $first, Self::$variant),)*
                    _ => Err(reader.unexpected()),
                }
            }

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
        impl $crate::generated::Bind for $name {
            fn read(reader: &mut $crate::generated::Reader, slot: u32) -> $crate::generated::Outcome<Self> {
                match $crate::__attempt!(reader.member(slot)) {
                    $($member => reader.variant(slot, Self::$variant),)*
                    _ => Err(reader.unexpected()),
                }
            }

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
        impl $crate::generated::Bind for $name {
            #[inline]
            fn table() -> Option<&'static $crate::generated::Type> {
                Some($table)
            }

            fn read(reader: &mut $crate::generated::Reader, slot: u32) -> $crate::generated::Outcome<Self> {
                match $crate::__attempt!(reader.derived(slot, &[$($own),*])) {
                    $($index => reader.variant(slot, Self::$variant),)*
                    _ => Err(reader.unexpected()),
                }
            }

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
