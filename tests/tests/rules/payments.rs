//! ISO's constraints on payments, their status reports and their header.

use venetian::{Loader, Options};

use super::{Edit, broken_after, edited, in_repository, message, run_edits};

#[rustfmt::skip]
const INITIATION: &[Edit] = &[
    ("ChargeBearerRule", &[], "+ChrgBr"),
    ("ChargesAccountRule", &["+ChrgsAcct", "+ChrgsAcctAgt"], "-ChrgsAcct"),
    ("ChargesAccountAgentRule", &["+ChrgsAcct", "+ChrgsAcctAgt"], "TESTDEMM => ELSEDEMM"),
    ("PaymentTypeInformationRule", &[], "+PmtTpInf"),
];

#[rustfmt::skip]
const CHAIN: &[Edit] = &[
    ("IntermediaryAgent2Rule", &["+IntrmyAgt1", "+IntrmyAgt2"], "-IntrmyAgt1"),
    ("IntermediaryAgent3Rule", &["+IntrmyAgt2", "+IntrmyAgt3"], "-IntrmyAgt2"),
    ("IntermediaryAgent1AccountRule", &["+IntrmyAgt1", "+IntrmyAgt1Acct"], "-IntrmyAgt1"),
    ("IntermediaryAgent2AccountRule", &["+IntrmyAgt2", "+IntrmyAgt2Acct"], "-IntrmyAgt2"),
    ("IntermediaryAgent3AccountRule", &["+IntrmyAgt3", "+IntrmyAgt3Acct"], "-IntrmyAgt3"),
    ("InstructionForCreditorAgentRule", &["+InstrForCdtrAgt"], "HOLD => CHQB"),
];

const CHEQUE: &[&str] = &["PmtMtd=CHK", "+ChqInstr", "+CdtrAgt", "-CdtrAcct"];

#[rustfmt::skip]
const TRANSFER: &[Edit] = &[
    ("UltimateDebtorRule", &["+block-party"], "+UltmtDbtr"),
    ("NonChequePaymentMethodRule", &["-Cdtr"], "-CdtrAcct"),
    ("ChequeAndCreditorAccountRule", &[], "PmtMtd=CHK"),
    ("ChequeInstructionRule", CHEQUE, "PmtMtd=TRF"),
    ("ChequeMaturityDateRule", CHEQUE, "ChqTp=BCHQ"),
    ("ChequeDeliveryAndCreditorAgentRule", CHEQUE, "-CdtrAgt"),
    ("ChequeDeliveryAndNoCreditorAgentRule", CHEQUE, "MLFA => MLCD"),
    ("ChequeNoDeliveryAndNoCreditorAgentRule", CHEQUE, "-DlvryMtd"),
];

#[rustfmt::skip]
const TRANSFER_OF_2019: &[Edit] = &[
    ("InstructionForDebtorAgentRule", &["+block-instruction"], "+InstrForDbtrAgt"),
    ("ChequeMaturityDateRule", CHEQUE, "-ChqTp"),
];

#[rustfmt::skip]
const DEBIT: &[Edit] = &[
    ("UltimateCreditorRule", &["+block-party"], "+UltmtCdtr"),
    ("CreditorSchemeIdentificationRule", &[], "+CdtrSchmeId"),
    ("AmendmentIndicatorTrueRule", &["AmdmntInd=1"], "-AmdmntInfDtls"),
    ("AmendmentIndicatorFalseRule", &[], "AmdmntInd=false"),
];

const COVER: &[&str] = &[
    "SttlmMtd=COVE",
    "+InstgRmbrsmntAgt",
    "+InstdRmbrsmntAgt",
    "+ThrdRmbrsmntAgt",
];
const EXCHANGE: &[&str] = &["+InstdAmt", "+XchgRate"];

#[rustfmt::skip]
const SETTLEMENT: &[Edit] = &[
    ("SettlementMethodAgentRule", &["SttlmMtd=INDA", "+SttlmAcct"], "+ClrSys"),
    ("SettlementMethodAgentRule", &["SttlmMtd=INGA"], "+InstdRmbrsmntAgt"),
    ("SettlementMethodCoverRule", COVER, "+SttlmAcct"),
    ("SettlementMethodCoverAgentRule", &["SttlmMtd=COVE", "+InstdRmbrsmntAgt"], "-InstdRmbrsmntAgt"),
    ("SettlementMethodClearingRule", &["+ClrSys"], "+SttlmAcct"),
    ("ThirdReimbursementAgentRule", COVER, "-InstgRmbrsmntAgt"),
    ("InstructingReimbursementAgentAccountRule", &["+InstgRmbrsmntAgt", "+InstgRmbrsmntAgtAcct"], "-InstgRmbrsmntAgt"),
    ("InstructedReimbursementAgentAccountRule", &["+InstdRmbrsmntAgt", "+InstdRmbrsmntAgtAcct"], "-InstdRmbrsmntAgt"),
    ("ThirdReimbursementAgentAccountRule", &["+ThrdRmbrsmntAgt", "+ThrdRmbrsmntAgtAcct"], "-ThrdRmbrsmntAgt"),
    ("PaymentTypeInformationRule", &[], "+PmtTpInf"),
    ("InstructingAgentRule", &[], "+InstgAgt"),
    ("InstructedAgentRule", &[], "+InstdAgt"),
    ("GroupHeaderInterbankSettlementDateRule", &[], "+IntrBkSttlmDt"),
    ("TransactionInterbankSettlementDateRule", &["-IntrBkSttlmDt", "+IntrBkSttlmDt"], "-IntrBkSttlmDt"),
    ("TotalInterbankSettlementAmountAndDateRule", &["+TtlIntrBkSttlmAmt"], "-IntrBkSttlmDt"),
    ("TotalInterbankSettlementAmountRule", &["+TtlIntrBkSttlmAmt"], "EUR => USD"),
    ("TransactionIdentificationPresenceRule", &["-TxId", "+UETR"], "-UETR"),
    ("InstructedAmountAndExchangeRate1Rule", EXCHANGE, "-XchgRate"),
    ("InstructedAmountAndExchangeRate2Rule", EXCHANGE, "GBP => EUR"),
    ("InstructedAmountAndExchangeRate3Rule", EXCHANGE, "-InstdAmt"),
    ("ChargesInformationAndInstructedAmountRule", &["+InstdAmt", "+ChrgsInf"], "-InstdAmt"),
    ("ChargeBearerAndChargesInformationRule", &["ChrgBr=CRED", "+ChrgsInf"], "-ChrgsInf"),
    ("PreviousInstructionAgent2Rule", &["+PrvsInstgAgt1", "+PrvsInstgAgt2"], "-PrvsInstgAgt1"),
    ("PreviousInstructionAgent3Rule", &["+PrvsInstgAgt2", "+PrvsInstgAgt3"], "-PrvsInstgAgt2"),
    ("PreviousInstructingAgent1AccountRule", &["+PrvsInstgAgt1", "+PrvsInstgAgt1Acct"], "-PrvsInstgAgt1"),
    ("PreviousInstructingAgent2AccountRule", &["+PrvsInstgAgt2", "+PrvsInstgAgt2Acct"], "-PrvsInstgAgt2"),
    ("PreviousInstructingAgent3AccountRule", &["+PrvsInstgAgt3", "+PrvsInstgAgt3Acct"], "-PrvsInstgAgt3"),
];

#[rustfmt::skip]
const GROUP_STATUS: &[Edit] = &[
    ("GroupStatusAcceptedRule", &[], "GrpSts=ACSC"),
    ("GroupStatusPendingRule", &[], "GrpSts=PDNG"),
    ("GroupStatusReceivedRule", &[], "GrpSts=RCVD"),
    ("StatusReasonInformationRule", &["GrpSts=RJCT", "+StsRsnInf"], "GrpSts=PART"),
    ("StatusReasonRule", &["GrpSts=RJCT", "+StsRsnInf"], "-AddtlInf"),
];

#[rustfmt::skip]
const BLOCK_STATUS: &[Edit] = &[
    ("GroupStatusRejectedRule", &["GrpSts=RJCT"], "PmtInfSts=PART"),
    ("PaymentInformationStatusAcceptedRule", &["PmtInfSts=ACCP", "TxSts=PDNG"], "TxSts=RJCT"),
    ("PaymentInformationStatusPendingRule", &["PmtInfSts=PDNG", "TxSts=ACCP"], "TxSts=RJCT"),
    ("PaymentInformationStatusRejectedRule", &[], "TxSts=ACCP"),
    ("PaymentInformationStatusReceivedRule", &[], "PmtInfSts=RCVD"),
];

#[rustfmt::skip]
const ORIGINAL_GROUP: &[Edit] = &[
    ("GroupStatusRejectedRule", &["GrpSts=RJCT"], "TxSts=ACCP"),
    ("OriginalGroupInformationAbsenceRule", &["-OrgnlGrpInfAndSts", "+OrgnlGrpInf"], "-OrgnlGrpInf"),
    ("OriginalGroupInformationSinglePresenceRule", &[], "+OrgnlGrpInf"),
    ("OriginalGroupInformationMultiplePresenceRule", &["+second-group", "+OrgnlGrpInf"], "-OrgnlGrpInf"),
];

#[rustfmt::skip]
pub const MESSAGES: &[(&str, &[&[Edit]])] = &[
    ("pain.001.001.03", &[INITIATION, CHAIN, TRANSFER]),
    ("pain.001.001.09", &[INITIATION, CHAIN, TRANSFER, TRANSFER_OF_2019]),
    ("pain.008.001.08", &[INITIATION, DEBIT]),
    ("pacs.008.001.08", &[CHAIN, SETTLEMENT]),
    ("pain.002.001.10", &[GROUP_STATUS, BLOCK_STATUS]),
    ("pacs.002.001.10", &[GROUP_STATUS, ORIGINAL_GROUP]),
    ("head.001.001.02", &[&[("RelatedPresentWhenCopyDupl", &[], "-Rltd")]]),
];

#[test]
fn each_constraint_holds_and_is_broken_by_one_edit() {
    for (id, edits) in MESSAGES {
        run_edits(id, &Options::new().rules(true), edits);
    }
}

#[test]
fn a_path_that_a_guideline_has_removed_counts_as_absent() {
    let (iso, national) = (
        "urn:iso:std:iso:20022:tech:xsd:pacs.008.001.08",
        "http://example.org/pacs.008.001.08.xx.01.xsd",
    );
    let xsd = std::fs::read_to_string(in_repository("generated/xsd/pacs.008.001.08.xsd")).unwrap();
    let removed = [
        "CtrlSum",
        "TtlIntrBkSttlmAmt",
        "TxId",
        "IntrmyAgt1",
        "InstdAmt",
    ];
    let is_kept = |line: &&str| {
        !removed
            .iter()
            .any(|it| line.contains(&format!("name=\"{it}\"")))
    };
    let xsd: String = xsd.lines().filter(is_kept).collect();
    let schema = Loader::new()
        .load_texts([("a.xsd", xsd.replace(iso, national))])
        .unwrap();
    assert_eq!(schema.warnings().len(), 0);

    let document = edited(
        &message("pacs.008.001.08").replace(iso, national),
        &["-TxId", "+UETR"],
    );
    let found = |edits| broken_after(&schema, &document, edits);
    assert_eq!(found(&[]), [""; 0]);
    assert_eq!(found(&["NbOfTxs=2"]), ["GroupNumberOfTransactions"]);
    assert_eq!(found(&["-UETR"]), ["TransactionIdentificationPresenceRule"]);
    assert_eq!(found(&["+IntrmyAgt2"]), ["IntermediaryAgent2Rule"]);
    assert_eq!(
        found(&["+XchgRate"]),
        ["InstructedAmountAndExchangeRate3Rule"]
    );
}
