//! Bindings for the schemas in `tests/fixtures/hazards`, each of a kind that breaks naive generators.

use std::fmt::Debug;
use std::io::{self, BufRead, BufReader, Read};

use venetian_runtime::{Document, Error, Options};

/// One hazard's bindings.
pub struct Hazard {
    /// The name of its folder.
    pub name: &'static str,
    /// The generated code.
    pub code: &'static str,
    /// Reads a document and writes it again. It panics unless the value also survives a second
    /// reading, and serde.
    pub round_trip: fn(&str) -> Result<String, Error>,
    /// Reads a document and writes it with options. It panics unless the value survives that.
    pub rewrite: fn(&str, &Options) -> Result<String, Error>,
    /// [`reads_alike`] for its documents.
    pub reads_alike: fn(&[u8], &Options),
}

/// Panics unless a document gives the same value and findings whole as it does byte by byte.
/// Input that trickles in never has enough in view for a short way.
pub fn reads_alike<D: Document + Debug>(xml: &[u8], options: &Options) {
    let outcome = |input: &mut dyn BufRead| match D::read_with(input, options) {
        Ok((value, report)) => format!("{value:?} {:?} {report:?}", value.to_xml()),
        Err(error) => format!("{error:?}"),
    };
    let (whole, trickled) = (
        outcome(&mut &*xml),
        outcome(&mut BufReader::new(Trickle(xml))),
    );
    assert_eq!(whole, trickled, "{}", String::from_utf8_lossy(xml));
}

/// Gives one byte a call.
pub struct Trickle<'a>(pub &'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(1);
        self.0.read(&mut buffer[..length])
    }
}

fn rewrite<D: Document + PartialEq + Debug>(xml: &str, options: &Options) -> Result<String, Error> {
    let value = D::from_xml(xml)?;
    let (written, _) = value.to_xml_with(options)?;
    assert_eq!(D::from_xml(&written)?, value, "{written}");
    Ok(written)
}

macro_rules! hazards {
    ($($name:ident)*) => {
        $(
            #[doc = concat!("Bindings for `", stringify!($name), "`.")]
            pub mod $name {
                include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
            }
        )*

        /// Every hazard.
        pub const HAZARDS: &[Hazard] = &[$(Hazard {
            name: stringify!($name),
            code: include_str!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs")),
            round_trip: |xml| {
                let value = $name::AnyDocument::from_xml(xml)?;
                let written = value.to_xml()?;
                assert_eq!($name::AnyDocument::from_xml(&written)?, value, "{written}");
                let json = serde_json::to_string(&value).unwrap();
                let stored: $name::AnyDocument = serde_json::from_str(&json).unwrap();
                assert_eq!(stored, value, "{json}");
                let bytes = postcard::to_allocvec(&value).unwrap();
                let packed: $name::AnyDocument = postcard::from_bytes(&bytes).unwrap();
                assert_eq!(packed.to_xml()?, stored.to_xml()?);
                Ok(written)
            },
            rewrite: rewrite::<$name::AnyDocument>,
            reads_alike: reads_alike::<$name::AnyDocument>,
        }),*];
    };
}

hazards! {
    all_group awkward_codes case_collisions circular_import dates decimals derived_types forms
    hostile_docs keywords lists mixed namesakes nested_counts nil patterns qnames recursion
    repeated_choice restricted_types substitution typed_attributes unions unqualified white_space
    wildcards
}

/// `derived_types` again, with a root, renames and a derive.
pub mod configured {
    include!(concat!(env!("OUT_DIR"), "/configured.rs"));
}

/// The types that `order_1` and `order_2` share.
pub mod parties {
    include!(concat!(env!("OUT_DIR"), "/parties.rs"));
}

/// An order.
pub mod order_1 {
    include!(concat!(env!("OUT_DIR"), "/order-1.rs"));
}

/// Its next version, which derives a type from a shared one.
pub mod order_2 {
    include!(concat!(env!("OUT_DIR"), "/order-2.rs"));
}
