//! Builders, and the shorter ways in which a setter takes some types.
//!
//! A field or variant is listed as `one`, `optional` or `many`, with the type of one value. What
//! its type does not ensure follows in brackets, as calls of `Setting`'s methods.

/// The builder of a struct.
#[doc(hidden)]
#[macro_export]
macro_rules! __builder {
    ($name:ident, $builder:ident, $($xsi:ident,)? {
        $($kind:ident $field:ident $(as $setter:ident)?: $ty:ty $([$($demand:ident $arguments:tt),* $(,)?])?),* $(,)?
    }) => {
        $crate::__builder!(@type $name, $builder, { $($field: $crate::generated::Setting<$ty>,)* });

        impl $builder {
            $($crate::__builder!(@setter $kind $field [$($setter)? $field] $ty);)*
        }

        impl $crate::generated::Assemble for $builder {
            type Value = $name;

            #[inline]
            fn assemble(self) -> $crate::generated::Built<$name> {
                let mut faults = Vec::new();
                $(let $field = self.$field $($(.$demand $arguments)*)? .$kind(stringify!($field), &mut faults);)*
                let value = || Some($name { $($field: $field?,)* $($xsi: Default::default(),)? });
                value().ok_or(faults)
            }
        }
    };
    (@type $name:ident, $builder:ident, $fields:tt) => {
        #[doc = concat!("Builds a value of [`", stringify!($name), "`].")]
        #[derive(Clone, Debug, Default)]
        #[must_use]
        #[allow(non_camel_case_types)]
        pub struct $builder $fields

        impl $name {
            /// Starts a value whose parts are set by name.
            #[inline]
            pub fn builder() -> $builder {
                Default::default()
            }
        }

        impl $builder {
            /// The value, or an error that names each part that is invalid or missing.
            #[inline]
            pub fn build(self) -> Result<$name, $crate::Error> {
                $crate::generated::build(stringify!($name), self)
            }
        }
    };
    (@setter one $field:ident [$setter:ident $($other:ident)?] $ty:ty) => {
        #[doc = concat!("Sets `", stringify!($field), "`, which is required.")]
        #[inline]
        pub fn $setter<__Via>(mut self, value: impl $crate::input::Input<$ty, __Via>) -> Self {
            self.$field.set(value);
            self
        }
    };
    (@setter optional $field:ident [$setter:ident $($other:ident)?] $ty:ty) => {
        #[doc = concat!("Sets `", stringify!($field), "`.")]
        #[inline]
        pub fn $setter<__Via>(mut self, value: impl $crate::input::OptionalInput<$ty, __Via>) -> Self {
            self.$field.set_optional(value);
            self
        }
    };
    (@setter many $field:ident [$setter:ident $($other:ident)?] $ty:ty) => {
        #[doc = concat!("Adds one item or many to `", stringify!($field), "`.")]
        #[inline]
        pub fn $setter<__Via>(mut self, items: impl $crate::input::ListInput<$ty, __Via>) -> Self {
            self.$field.add(items);
            self
        }
    };
}

/// The builder of an enum, with a setter for each variant.
#[doc(hidden)]
#[macro_export]
macro_rules! __chooser {
    ($name:ident, $builder:ident, $(empty = $empty:ident,)? {
        $($kind:ident $variant:ident as $setter:ident: $ty:ty $([$($demand:ident $arguments:tt),* $(,)?])?),* $(,)?
    }) => {
        // No setter is called `build`, so that name is free for the choice.
        $crate::__builder!(@type $name, $builder, {
            build: $crate::generated::Chosen,
            $($setter: $crate::generated::Setting<$ty>,)*
        });

        impl $builder {
            $($crate::__chooser!(@setter $kind $variant $setter $ty);)*
        }

        impl $crate::generated::Assemble for $builder {
            type Value = $name;

            #[inline]
            fn assemble(self) -> $crate::generated::Built<$name> {
                let mut faults = Vec::new();
                let value = match $crate::__attempt!(self.build.only()) {
                    $(Some(stringify!($setter)) => {
                        let setting = self.$setter $($(.$demand $arguments)*)?;
                        setting.$kind(stringify!($setter), &mut faults).map($name::$variant)
                    })*
                    $(None => Some($name::$empty),)?
                    _ => return Err($crate::generated::unchosen(&[$(stringify!($setter)),*])),
                };
                value.ok_or(faults)
            }
        }
    };
    (@setter one $variant:ident $setter:ident $ty:ty) => {
        #[doc = concat!("Chooses `", stringify!($variant), "`.")]
        #[inline]
        pub fn $setter<__Via>(mut self, value: impl $crate::input::Input<$ty, __Via>) -> Self {
            self.build.add(stringify!($setter));
            self.$setter.set(value);
            self
        }
    };
    (@setter many $variant:ident $setter:ident $ty:ty) => {
        #[doc = concat!("Chooses `", stringify!($variant), "`, and adds one item or many to it.")]
        #[inline]
        pub fn $setter<__Via>(mut self, items: impl $crate::input::ListInput<$ty, __Via>) -> Self {
            self.build.add(stringify!($setter));
            self.$setter.add(items);
            self
        }
    };
}

/// A setter for each alternative of a field that is a choice.
#[doc(hidden)]
#[macro_export]
macro_rules! __shortcuts {
    ($builder:ident, $field:ident: $choice:ty, { $($shortcut:ident = $alternative:ident($ty:ty)),* $(,)? }) => {
        impl $builder {$(
            #[doc = concat!("Gives `", stringify!($field), "` the alternative `", stringify!($alternative), "`.")]
            #[inline]
            pub fn $shortcut<__Via>(mut self, value: impl $crate::input::Input<$ty, __Via>) -> Self {
                self.$field.chosen.add(stringify!($alternative));
                self.$field(<$choice>::builder().$alternative(value))
            }
        )*}
    };
}

/// Lets a struct with simple content be given as its value, or as that and its required attribute.
#[doc(hidden)]
#[macro_export]
macro_rules! __given_as {
    ($name:ident, $value:ident: $ty:ty) => {
        impl $crate::generated::Wraps for $name {
            type Inner = $ty;

            #[inline]
            fn wrap<__Via>(inner: impl $crate::input::Input<$ty, __Via>) -> $crate::generated::Built<Self> {
                $crate::generated::Assemble::assemble(Self::builder().$value(inner))
            }
        }
    };
    ($name:ident, $value:ident: $ty:ty, $attribute:ident: $attribute_ty:ty) => {
        $crate::__given_as!($name, $value: $ty);

        impl $crate::generated::Pairs for $name {
            type Attribute = $attribute_ty;

            #[inline]
            fn pair<__A, __B>(
                value: impl $crate::input::Input<$ty, __A>,
                attribute: impl $crate::input::Input<$attribute_ty, __B>,
            ) -> $crate::generated::Built<Self> {
                $crate::generated::Assemble::assemble(Self::builder().$value(value).$attribute(attribute))
            }
        }
    };
}

/// Lets an enum of derived types be given as its base type would be, or as a derived type.
#[doc(hidden)]
#[macro_export]
macro_rules! __given_as_derived {
    ($name:ident, $(base = $base:ty,)? [$($derived:ty),* $(,)?]) => {
        $(impl $crate::generated::Wraps for $name {
            type Inner = $base;

            #[inline]
            fn wrap<__Via>(inner: impl $crate::input::Input<$base, __Via>) -> $crate::generated::Built<Self> {
                $crate::input::Input::into_value(inner).map(From::from)
            }
        })?

        $(impl $crate::generated::Holds<$derived> for $name {})*
    };
}
