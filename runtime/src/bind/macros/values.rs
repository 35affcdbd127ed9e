//! Newtypes and enumerations.

/// What every simple type has. The type implements `Simple` itself.
#[doc(hidden)]
#[macro_export]
macro_rules! __simple {
    ($name:ident, $table:path) => {
        impl $crate::generated::Bind for $name {
            #[inline]
            fn table() -> Option<&'static $crate::generated::Type> {
                Some(&$table)
            }

            #[inline]
            fn read(
                reader: &mut $crate::generated::Reader,
                slot: u32,
            ) -> $crate::generated::Outcome<Self> {
                reader.simple(slot)
            }

            #[inline]
            fn write(&self, writer: &mut $crate::generated::Writer, slot: u32) {
                writer.simple(slot, self);
            }
        }

        impl ::std::str::FromStr for $name {
            type Err = $crate::ValueError;

            #[inline]
            fn from_str(text: &str) -> Result<Self, $crate::ValueError> {
                $crate::generated::parse(&$table, text)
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

/// A newtype's way in and out of XML.
#[doc(hidden)]
#[macro_export]
macro_rules! __newtype {
    ($name:ident, $table:path) => {
        $crate::__simple!($name, $table);

        impl $crate::generated::Simple for $name {
            #[inline]
            fn parse(value: &$crate::generated::Lexical) -> Option<Self> {
                $crate::generated::Simple::parse(value).map(Self)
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
    ($name:ident, $table:path) => {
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
    };
}

/// Any other value with facets.
#[doc(hidden)]
#[macro_export]
macro_rules! __value {
    ($name:ident, $inner:ty, $table:path) => {
        $crate::__newtype!($name, $table);

        impl $name {
            /// Checks a value against the type's facets.
            #[inline]
            pub fn new(value: $inner) -> Result<Self, $crate::ValueError> {
                $crate::generated::check(&$table, &value).map(|()| Self(value))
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

/// An enum with `ALL` and `as_str`, and perhaps a variant for unlisted codes.
#[doc(hidden)]
#[macro_export]
macro_rules! __codes {
    ($name:ident, $table:path) => {
        $crate::__codes!(@ $name, $table, |value| {
            $crate::generated::find_code(value, Self::ALL, |code| code.as_str())
        });
    };
    ($name:ident, $table:path, $unlisted:ident) => {
        $crate::__codes!(@ $name, $table, |value| {
            let (_, member) = value.member()?;
            let listed = Self::ALL.iter().find(|code| code.as_str() == member.text());
            Some(listed.cloned().unwrap_or_else(|| Self::$unlisted(member.text().into())))
        });
    };
    (@ $name:ident, $table:path, |$value:ident| $parse:block) => {
        $crate::__simple!($name, $table);

        impl $crate::generated::Simple for $name {
            #[inline]
            fn parse($value: &$crate::generated::Lexical) -> Option<Self> $parse

            #[inline]
            fn format(&self, output: &mut $crate::generated::Output) {
                output.push(self.as_str());
            }
        }
    };
}

/// serde by way of a type's text, checked on the way in.
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_text {
    ($name:ident) => {
        $crate::__serde_value!(@ $name, String, |this| &this.to_string(), |text| text.parse());
    };
}

/// serde by way of a newtype's value, checked on the way in.
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_value {
    ($name:ident, $inner:ty) => {
        $crate::__serde_value!(@ $name, $inner, |this| &this.0, |value| Self::new(value));
    };
    (@ $name:ident, $inner:ty, |$this:ident| $out:expr, |$value:ident| $check:expr) => {
        impl $crate::generated::serde::Serialize for $name {
            fn serialize<__S: $crate::generated::serde::Serializer>(&self, serializer: __S) -> Result<__S::Ok, __S::Error> {
                let $this = self;
                $crate::generated::serde::Serialize::serialize($out, serializer)
            }
        }

        impl<'de> $crate::generated::serde::Deserialize<'de> for $name {
            fn deserialize<__D: $crate::generated::serde::Deserializer<'de>>(deserializer: __D) -> Result<Self, __D::Error> {
                let $value: $inner = $crate::generated::serde::Deserialize::deserialize(deserializer)?;
                $check.map_err($crate::generated::serde::de::Error::custom)
            }
        }
    };
}
