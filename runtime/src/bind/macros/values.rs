//! Newtypes and enumerations.

/// What every simple type has. It is read and written by these two expressions.
#[doc(hidden)]
#[macro_export]
macro_rules! __simple {
    ($name:ident, $table:expr, |$reader:ident, $from:ident| $read:expr, |$this:ident, $writer:ident, $to:ident| $write:expr) => {
        impl ::std::cmp::Eq for $name {}

        impl $crate::generated::Bind for $name {
            #[inline]
            fn table() -> Option<&'static $crate::generated::Type> {
                Some($table)
            }

            #[inline]
            fn read(
                $reader: &mut $crate::generated::Reader,
                $from: u32,
            ) -> $crate::generated::Outcome<Self> {
                $read
            }

            #[inline]
            fn write(&self, $writer: &mut $crate::generated::Writer, $to: u32) {
                let $this = self;
                $write
            }
        }

        impl ::std::str::FromStr for $name {
            type Err = $crate::ValueError;

            #[inline]
            fn from_str(text: &str) -> Result<Self, $crate::ValueError> {
                $crate::generated::parse($table, text)
            }
        }

        impl ::std::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                $crate::generated::display(self, f)
            }
        }
    };
}

/// A newtype's way in and out of XML, which is that of the value inside.
#[doc(hidden)]
#[macro_export]
macro_rules! __newtype {
    ($name:ident, $table:expr) => {
        $crate::__simple!(
            $name,
            $table,
            |reader, slot| match $crate::generated::Bind::read(reader, slot) {
                Ok(inner) => Ok(Self(inner)),
                Err(stop) => Err(stop),
            },
            |this, writer, slot| $crate::generated::Bind::write(&this.0, writer, slot)
        );

        impl $crate::generated::Simple for $name {
            #[inline]
            fn parse(value: &$crate::generated::Lexical) -> Option<Self> {
                match $crate::generated::Simple::parse(value) {
                    Some(inner) => Some(Self(inner)),
                    None => None,
                }
            }

            #[inline]
            fn format(&self, output: &mut $crate::generated::Output) {
                $crate::generated::Simple::format(&self.0, output);
            }
        }
    };
}

/// A string with facets.
#[doc(hidden)]
#[macro_export]
macro_rules! __text {
    ($name:ident, $table:expr) => {
        $crate::__newtype!($name, $table);

        impl $name {
            /// Checks a text against the type's facets.
            #[inline]
            pub fn new(text: impl AsRef<str>) -> Result<Self, $crate::ValueError> {
                text.as_ref().parse()
            }

            /// The text.
            #[inline]
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl ::std::ops::Deref for $name {
            type Target = str;

            #[inline]
            fn deref(&self) -> &str {
                &self.0
            }
        }

        impl AsRef<str> for $name {
            #[inline]
            fn as_ref(&self) -> &str {
                &self.0
            }
        }

        impl PartialEq<&str> for $name {
            #[inline]
            fn eq(&self, other: &&str) -> bool {
                self.as_str() == *other
            }
        }

        impl PartialEq<str> for $name {
            #[inline]
            fn eq(&self, other: &str) -> bool {
                self.as_str() == other
            }
        }

        impl PartialEq<$name> for &str {
            #[inline]
            fn eq(&self, other: &$name) -> bool {
                *self == other.as_str()
            }
        }

        impl ::std::borrow::Borrow<str> for $name {
            #[inline]
            fn borrow(&self) -> &str {
                self.as_str()
            }
        }
    };
}

/// Any other value with facets.
#[doc(hidden)]
#[macro_export]
macro_rules! __value {
    ($name:ident, $inner:ty, $table:expr) => {
        $crate::__newtype!($name, $table);

        impl $name {
            /// Checks a value against the type's facets.
            #[inline]
            pub fn new(value: $inner) -> Result<Self, $crate::ValueError> {
                $crate::__attempt!($crate::generated::check($table, &value));
                Ok(Self(value))
            }

            /// The value.
            #[inline]
            pub fn get(&self) -> &$inner {
                &self.0
            }

            /// Gives up the facets.
            #[inline]
            pub fn into_inner(self) -> $inner {
                self.0
            }
        }

        impl ::std::ops::Deref for $name {
            type Target = $inner;

            #[inline]
            fn deref(&self) -> &$inner {
                &self.0
            }
        }
    };
}

/// An enumeration, each variant with its code, and perhaps a variant for unlisted codes.
#[doc(hidden)]
#[macro_export]
macro_rules! __codes {
    ($name:ident, $table:expr, { $($variant:ident = $code:literal),* $(,)? }) => {
        const _: () = {
            const CODES: &[&str] = &[$($code),*];

            impl $name {
                /// The listed codes, in the schema's order.
                pub const ALL: &[Self] = &[$(Self::$variant),*];

                /// The code as XML has it.
                #[inline]
                pub fn as_str(&self) -> &'static str {
                    CODES[*self as usize]
                }
            }

            $crate::__codes!(@text $name, |value| $crate::generated::parse_code(value, CODES, Self::ALL));
            $crate::__simple!(
                $name, $table,
                |reader, slot| reader.code(slot, CODES, Self::ALL),
                |this, writer, slot| writer.code(slot, this.as_str())
            );
        };
    };
    ($name:ident, $table:expr, unlisted = $unlisted:ident, { $($variant:ident = $code:literal),* $(,)? }) => {
        impl $name {
            /// The listed codes, in the schema's order.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The code as XML has it.
            pub fn as_str(&self) -> &str {
                match self {
                    $(Self::$variant => $code,)*
                    Self::$unlisted(code) => code,
                }
            }
        }

        $crate::__codes!(@text $name, |value| Some(match value.member()?.1.text() {
            $($code => Self::$variant,)*
            unlisted => Self::$unlisted(unlisted.into()),
        }));
        $crate::__simple!(
            $name, $table,
            |reader, slot| reader.simple(slot),
            |this, writer, slot| writer.code(slot, this.as_str())
        );
    };
    (@text $name:ident, |$value:ident| $parse:expr) => {
        impl $crate::generated::Simple for $name {
            #[inline]
            fn parse($value: &$crate::generated::Lexical) -> Option<Self> {
                $parse
            }

            #[inline]
            fn format(&self, output: &mut $crate::generated::Output) {
                output.push(self.as_str());
            }
        }

        impl AsRef<str> for $name {
            #[inline]
            fn as_ref(&self) -> &str {
                self.as_str()
            }
        }
    };
}

/// A union, each variant with the number of its member type.
#[doc(hidden)]
#[macro_export]
macro_rules! __members {
    ($name:ident, $table:expr, { $($variant:ident = $member:literal),* $(,)? }) => {
        impl $crate::generated::Simple for $name {
            fn parse(value: &$crate::generated::Lexical) -> Option<Self> {
                match value.member()? {
                    $(($member, value) => $crate::generated::Simple::parse(&value).map(Self::$variant),)*
                    _ => None,
                }
            }

            fn format(&self, output: &mut $crate::generated::Output) {
                match *self {
                    $(Self::$variant(ref value) => $crate::generated::Simple::format(value, output),)*
                }
            }
        }

        $crate::__simple!(
            $name, $table,
            |reader, slot| reader.simple(slot),
            |this, writer, slot| writer.simple(slot, this)
        );
    };
}
