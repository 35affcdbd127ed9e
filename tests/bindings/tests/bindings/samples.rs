//! Seeded samples survive reading and writing.

use venetian::Schema;
use venetian_binding_tests::HAZARDS;
use venetian_runtime::Error;

use crate::{hazard_file, in_workspace};

const SEEDS: u64 = 8;

fn check_samples(schema: &Schema, seeds: u64, round_trip: impl Fn(&str) -> Result<String, Error>) {
    let mut count = 0;
    for (root, seed) in schema
        .roots()
        .flat_map(|root| (0..seeds).map(move |seed| (root, seed)))
    {
        // Some SDMX roots admit no document without a structure-specific schema.
        let Ok(xml) = schema.sample(root, seed) else {
            continue;
        };
        let written = round_trip(&xml).unwrap_or_else(|error| panic!("{error}\n{xml}"));
        assert!(
            schema.validate(written.as_bytes()).unwrap().is_valid(),
            "{written}"
        );
        count += 1;
    }
    assert!(count >= seeds);
}

#[test]
fn samples_of_the_hazards() {
    for hazard in HAZARDS {
        let schema = Schema::load([hazard_file(hazard.name, "schema.xsd")]).unwrap();
        check_samples(&schema, SEEDS, hazard.round_trip);
    }
}

macro_rules! standards {
    ($($name:ident: $root:ty = $source:literal;)*) => {$(
        #[test]
        fn $name() {
            check_samples(&Schema::load([in_workspace($source)]).unwrap(), 2, |xml| {
                let value = <$root>::from_xml(xml)?;
                let written = value.to_xml()?;
                assert_eq!(<$root>::from_xml(&written)?, value);
                Ok(written)
            });
        }
    )*};
}

standards! {
    samples_of_lei_1_0: venetian_gleif::lei_1_0::AnyDocument = "schemas/gleif/lei-1.0.xsd";
    samples_of_lei_3_1: venetian_gleif::lei_3_1::AnyDocument = "schemas/gleif/lei-3.1.xsd";
    samples_of_rr_1_1: venetian_gleif::rr_1_1::AnyDocument = "schemas/gleif/rr-1.1.xsd";
    samples_of_rr_2_1: venetian_gleif::rr_2_1::AnyDocument = "schemas/gleif/rr-2.1.xsd";
    samples_of_repex_2_1: venetian_gleif::repex_2_1::AnyDocument = "schemas/gleif/repex-2.1.xsd";
    samples_of_sdmx_1_0: venetian_sdmx::v1_0::AnyDocument = "schemas/sdmx/1.0/SDMXMessage.xsd";
    samples_of_sdmx_2_1: venetian_sdmx::v2_1::AnyDocument = "schemas/sdmx/2.1/SDMXMessage.xsd";
    samples_of_iso_20022: venetian_iso20022::Message = "schemas/iso20022";
}
