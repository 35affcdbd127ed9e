//! `xs:hexBinary` and `xs:base64Binary`.

use crate::datatype::binary;

macro_rules! binary_type {
    ($name:ident, $xsd:literal, $encode:path, $decode:path) => {
        lexical_type! {
            #[doc = concat!("An `xs:", $xsd, "`. It stays encoded, and compares and hashes by its bytes.")]
            $name
        }

        impl $name {
            /// Encodes bytes.
            pub fn from_bytes(bytes: &[u8]) -> Self {
                Self($encode(bytes).into())
            }

            /// Decodes the bytes.
            pub fn to_bytes(&self) -> Vec<u8> {
                $decode(&self.0).collect()
            }

            fn key(&self) -> Vec<u8> {
                self.to_bytes()
            }
        }

        impl From<&[u8]> for $name {
            fn from(bytes: &[u8]) -> Self {
                Self::from_bytes(bytes)
            }
        }
    };
}

binary_type!(
    HexBinary,
    "hexBinary",
    binary::encode_hex,
    binary::decode_hex
);
binary_type!(
    Base64Binary,
    "base64Binary",
    binary::encode_base64,
    binary::decode_base64
);
