//! pain.001.001.09 transactions, in one block.

use super::camt::{bic, iban, party, remittance};
use super::{Xml, digits, euros};

pub const TAIL: &str = "</PmtInf>\n</CstmrCdtTrfInitn>\n</Document>\n";

/// `cents` is the sum of the transactions.
pub fn head(transactions: usize, cents: i64) -> String {
    let sum = euros(cents);
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pain.001.001.09">
<CstmrCdtTrfInitn>
<GrpHdr><MsgId>BENCH-1</MsgId><CreDtTm>2025-06-30T08:00:00Z</CreDtTm><NbOfTxs>{transactions}</NbOfTxs><CtrlSum>{sum}</CtrlSum><InitgPty><Nm>Example Mills GmbH</Nm></InitgPty></GrpHdr>
<PmtInf>
<PmtInfId>2025-06</PmtInfId><PmtMtd>TRF</PmtMtd><NbOfTxs>{transactions}</NbOfTxs><CtrlSum>{sum}</CtrlSum>
<PmtTpInf><SvcLvl><Cd>SEPA</Cd></SvcLvl></PmtTpInf>
<ReqdExctnDt><Dt>2025-07-01</Dt></ReqdExctnDt>
<Dbtr><Nm>Example Mills GmbH</Nm></Dbtr>
<DbtrAcct><Id><IBAN>DE89370400440532013000</IBAN></Id></DbtrAcct>
<DbtrAgt><FinInstnId><BICFI>AAAADEFFXXX</BICFI></FinInstnId></DbtrAgt>
<ChrgBr>SLEV</ChrgBr>
"#
    )
}

pub fn transaction(xml: &mut Xml, index: usize) {
    let (cents, amount) = xml.amount();
    xml.cents += cents;
    xml.parent("CdtTrfTxInf", |xml| {
        xml.parent("PmtId", |xml| {
            xml.leaf("InstrId", index + 1);
            xml.made("EndToEndId", |rng| format!("E2E-{}", digits(rng, 10)));
        });
        xml.parent("Amt", |xml| xml.leaf("InstdAmt Ccy=\"EUR\"", &amount));
        if xml.chance(70) {
            let institution = |xml: &mut Xml| xml.made("BICFI", bic);
            xml.parent("CdtrAgt", |xml| xml.parent("FinInstnId", institution));
        }
        xml.parent("Cdtr", party);
        xml.parent("CdtrAcct", |xml| {
            xml.parent("Id", |xml| xml.made("IBAN", iban))
        });
        xml.parent("RmtInf", remittance);
    });
}
