//! Preludes, the two spellings of a code, and types from elsewhere.

use venetian_binding_tests::{order_1, order_2, parties};
use venetian_iso20022::{pacs_008_001_08, pain_001_001_03, pain_001_001_09};

#[test]
fn a_prelude_names_the_versions_that_its_message_uses() {
    use std::any::type_name;
    assert!(type_name::<pain_001_001_03::prelude::PostalAddress>().ends_with("PostalAddress6"));
    assert!(type_name::<pain_001_001_09::prelude::PostalAddress>().ends_with("PostalAddress24"));
    assert!(type_name::<pacs_008_001_08::prelude::FiToFiCustomerCreditTransfer>().ends_with("V08"));
}

#[test]
fn a_code_goes_by_its_name_and_by_its_text() {
    use pain_001_001_09::prelude::ChargeBearerTypeCode;
    let code: ChargeBearerTypeCode = "SHAR".parse().unwrap();
    assert!(matches!(code, ChargeBearerTypeCode::Shared));
    assert!(matches!(code, ChargeBearerTypeCode::Shar));
    assert!(!matches!(code, ChargeBearerTypeCode::Debt));
}

#[test]
fn a_shared_value_moves_between_versions_and_is_checked_in_both() {
    let order = |name: &str| {
        format!(
            r#"<Order xmlns="urn:example:order" xmlns:p="urn:example:parties">
            <Buyer><p:Name>{name}</p:Name><p:Town>Leith</p:Town></Buyer></Order>"#
        )
    };
    let old = order_1::order::Order::from_xml(&order("Ridge Farm")).unwrap();
    let buyer: parties::Party = old.buyer.clone();
    let new = order_2::order::Order::new(order_2::parties::AnyParty::Party(buyer.into()));
    assert_eq!(
        order_1::order::Order::from_xml(&new.to_xml().unwrap())
            .unwrap()
            .buyer,
        old.buyer
    );
    let stored = serde_json::to_string(&new).unwrap();
    assert_eq!(
        serde_json::from_str::<order_2::order::Order>(&stored).unwrap(),
        new
    );
    assert!(order_2::order::Order::from_xml(&order(&"x".repeat(21))).is_err());
}
