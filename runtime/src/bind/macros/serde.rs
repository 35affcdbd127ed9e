//! serde's traits, where a derive will not do.

/// `Serialize` for a struct with an `xsi` field. Readable formats leave that field out when it is
/// empty. Positional ones, such as postcard, cannot tell a field that was left out, so they get it.
#[doc(hidden)]
#[macro_export]
macro_rules! __serialize {
    ($name:ident, [$($field:ident),* $(,)?]) => {
        impl $crate::generated::serde::Serialize for $name {
            fn serialize<__S: $crate::generated::serde::Serializer>(&self, serializer: __S) -> Result<__S::Ok, __S::Error> {
                use $crate::generated::serde::ser::SerializeStruct as _;
                let has_xsi = !(self.xsi.is_empty() && serializer.is_human_readable());
                let count = <[&str]>::len(&[$(stringify!($field)),*]) + usize::from(has_xsi);
                let mut fields = serializer.serialize_struct(stringify!($name), count)?;
                $(fields.serialize_field(const { $crate::generated::unraw(stringify!($field)) }, &self.$field)?;)*
                if has_xsi {
                    fields.serialize_field("xsi", &self.xsi)?;
                } else {
                    fields.skip_field("xsi")?;
                }
                fields.end()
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
