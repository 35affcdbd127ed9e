//! `xs:boolean`, `xs:float` and `xs:double`.

use std::cmp::Ordering;

use compact_str::format_compact;

lexical_type! {
    /// An `xs:boolean` that remembers its spelling. `1` equals `true`.
    Boolean
}

impl Boolean {
    /// The truth value.
    pub fn to_bool(&self) -> bool {
        matches!(self.as_str(), "true" | "1")
    }

    fn key(&self) -> bool {
        self.to_bool()
    }
}

impl From<bool> for Boolean {
    fn from(value: bool) -> Self {
        Self::from_checked(if value { "true" } else { "false" })
    }
}

impl From<Boolean> for bool {
    fn from(value: Boolean) -> Self {
        value.to_bool()
    }
}

macro_rules! floating {
    ($name:ident, $xsd:literal, $native:ident, $to:ident) => {
        lexical_type! {
            #[doc = concat!("An `xs:", $xsd, "`, written back with the digits that it was read with.")]
            ///
            /// It compares and hashes by value. As in XSD, `-0` equals `0`, and `NaN` equals
            /// itself and has no order against other numbers.
            $name
        }

        impl $name {
            #[doc = concat!("The nearest `", stringify!($native), "`, which is its value in XSD.")]
            pub fn $to(&self) -> $native {
                self.0.parse().unwrap_or($native::NAN)
            }

            fn key(&self) -> Option<u64> {
                let number = self.$to();
                // Adding zero turns -0 into 0.
                (!number.is_nan()).then(|| (number + 0.0).to_bits().into())
            }
        }

        impl From<$native> for $name {
            fn from(number: $native) -> Self {
                match number {
                    $native::INFINITY => Self::from_checked("INF"),
                    $native::NEG_INFINITY => Self::from_checked("-INF"),
                    // The shortest text that reads back the same, with an exponent if it is long.
                    _ => Self(format_compact!("{number:?}")),
                }
            }
        }

        impl From<$name> for $native {
            fn from(number: $name) -> Self {
                number.$to()
            }
        }

        impl PartialOrd for $name {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                let order = self.$to().partial_cmp(&other.$to());
                order.or_else(|| (self == other).then_some(Ordering::Equal))
            }
        }
    };
}

floating!(Float, "float", f32, to_f32);
floating!(Double, "double", f64, to_f64);

impl Float {
    /// The value of [`to_f32`](Self::to_f32), widened.
    pub fn to_f64(&self) -> f64 {
        self.to_f32().into()
    }
}
