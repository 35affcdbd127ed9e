//! camt.053.001.08 entries, and one small pacs.008.001.08.

use fastrand::Rng;

use super::{Xml, check_digits, code, company, date, digits, euros, pick, word, words};

pub const TAIL: &str = "</Stmt>\n</BkToCstmrStmt>\n</Document>\n";

pub const PACS_008: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pacs.008.001.08">
  <FIToFICstmrCdtTrf>
    <GrpHdr>
      <MsgId>BENCH-1</MsgId>
      <CreDtTm>2025-06-30T08:00:00Z</CreDtTm>
      <NbOfTxs>1</NbOfTxs>
      <SttlmInf><SttlmMtd>INDA</SttlmMtd></SttlmInf>
    </GrpHdr>
    <CdtTrfTxInf>
      <PmtId><EndToEndId>INVOICE-4711</EndToEndId><UETR>3f1c9a52-7b04-4e6d-9c21-5a8e0d47b6f3</UETR></PmtId>
      <IntrBkSttlmAmt Ccy="EUR">1250.00</IntrBkSttlmAmt>
      <IntrBkSttlmDt>2025-06-30</IntrBkSttlmDt>
      <ChrgBr>SHAR</ChrgBr>
      <Dbtr><Nm>Example Mills GmbH</Nm></Dbtr>
      <DbtrAcct><Id><IBAN>DE89370400440532013000</IBAN></Id></DbtrAcct>
      <DbtrAgt><FinInstnId><BICFI>AAAADEFFXXX</BICFI></FinInstnId></DbtrAgt>
      <CdtrAgt><FinInstnId><BICFI>BBBBITMMXXX</BICFI></FinInstnId></CdtrAgt>
      <Cdtr><Nm>Example Glassworks S.p.A.</Nm></Cdtr>
      <RmtInf><Ustrd>Invoice 4711</Ustrd></RmtInf>
    </CdtTrfTxInf>
  </FIToFICstmrCdtTrf>
</Document>
"#;

/// `cents` is the credits minus the debits.
pub fn head(entries: usize, cents: i64) -> String {
    let (closing, side) = (euros(cents.abs()), if cents < 0 { "DBIT" } else { "CRDT" });
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.08">
<BkToCstmrStmt>
<GrpHdr><MsgId>BENCH-1</MsgId><CreDtTm>2025-06-30T08:00:00Z</CreDtTm></GrpHdr>
<Stmt>
<Id>2025-06</Id>
<Acct><Id><IBAN>DE89370400440532013000</IBAN></Id><Ccy>EUR</Ccy></Acct>
<Bal><Tp><CdOrPrtry><Cd>OPBD</Cd></CdOrPrtry></Tp><Amt Ccy="EUR">0.00</Amt><CdtDbtInd>CRDT</CdtDbtInd><Dt><Dt>2025-06-01</Dt></Dt></Bal>
<Bal><Tp><CdOrPrtry><Cd>CLBD</Cd></CdOrPrtry></Tp><Amt Ccy="EUR">{closing}</Amt><CdtDbtInd>{side}</CdtDbtInd><Dt><Dt>2025-06-30</Dt></Dt></Bal>
<TxsSummry><TtlNtries><NbOfNtries>{entries}</NbOfNtries><TtlNetNtry><Amt>{closing}</Amt><CdtDbtInd>{side}</CdtDbtInd></TtlNetNtry></TtlNtries></TxsSummry>
"#
    )
}

pub fn entry(xml: &mut Xml, index: usize) {
    let (cents, amount) = xml.amount();
    let (side, family, party) = pick(
        &mut xml.rng,
        &[("CRDT", "RCDT", "Dbtr"), ("DBIT", "ICDT", "Cdtr")],
    );
    xml.cents += if side == "CRDT" { cents } else { -cents };
    let day = date(&mut xml.rng, 2025..2026);
    xml.parent("Ntry", |xml| {
        xml.leaf("NtryRef", index + 1);
        xml.leaf("Amt Ccy=\"EUR\"", &amount);
        xml.leaf("CdtDbtInd", side);
        xml.parent("Sts", |xml| xml.leaf("Cd", "BOOK"));
        xml.parent("BookgDt", |xml| xml.leaf("Dt", &day));
        xml.parent("ValDt", |xml| xml.leaf("Dt", &day));
        xml.made("AcctSvcrRef", |rng| code(rng, 16));
        xml.parent("BkTxCd", |xml| {
            xml.parent("Domn", |xml| domain(xml, family))
        });
        xml.parent("NtryDtls", |xml| {
            xml.parent("TxDtls", |xml| {
                xml.parent("Refs", references);
                xml.leaf("Amt Ccy=\"EUR\"", &amount);
                xml.leaf("CdtDbtInd", side);
                counterparty(xml, party);
                xml.parent("RmtInf", remittance);
            });
        });
    });
}

fn domain(xml: &mut Xml, family: &str) {
    xml.leaf("Cd", "PMNT");
    xml.parent("Fmly", |xml| {
        xml.leaf("Cd", family);
        xml.one_of("SubFmlyCd", &["ESCT", "DMCT", "XBCT", "SALA"]);
    });
}

fn references(xml: &mut Xml) {
    if xml.chance(50) {
        xml.made("MsgId", |rng| code(rng, 20));
    }
    xml.made("EndToEndId", |rng| format!("E2E-{}", digits(rng, 10)));
    if xml.chance(40) {
        xml.made("UETR", |rng| {
            let (a, b, c, d, e) = (
                rng.u32(..),
                rng.u16(..),
                rng.u16(..4096),
                rng.u16(..4096),
                rng.u64(..1 << 48),
            );
            format!("{a:08x}-{b:04x}-4{c:03x}-a{d:03x}-{e:012x}")
        });
    }
}

fn counterparty(xml: &mut Xml, role: &str) {
    xml.parent("RltdPties", |xml| {
        xml.parent(role, |xml| xml.parent("Pty", party));
        xml.parent(&format!("{role}Acct"), |xml| {
            xml.parent("Id", |xml| xml.made("IBAN", iban))
        });
    });
    if xml.chance(70) {
        let institution = |xml: &mut Xml| xml.parent("FinInstnId", |xml| xml.made("BICFI", bic));
        xml.parent("RltdAgts", |xml| {
            xml.parent(&format!("{role}Agt"), institution)
        });
    }
}

pub fn party(xml: &mut Xml) {
    xml.made("Nm", company);
    if xml.chance(50) {
        xml.parent("PstlAdr", |xml| {
            xml.made("StrtNm", |rng| words(rng, 2));
            xml.made("BldgNb", |rng| rng.u8(1..).to_string());
            xml.made("PstCd", |rng| digits(rng, 5));
            xml.made("TwnNm", word);
            xml.one_of("Ctry", &["DE", "AT", "IT", "FR"]);
        });
    }
}

pub fn remittance(xml: &mut Xml) {
    if xml.chance(75) {
        xml.made("Ustrd", |rng| {
            format!("{} {}", words(rng, 7), digits(rng, 6))
        });
    } else {
        let reference = |xml: &mut Xml| xml.made("Ref", |rng| digits(rng, 18));
        xml.parent("Strd", |xml| xml.parent("CdtrRefInf", reference));
    }
}

pub fn iban(rng: &mut Rng) -> String {
    let account = digits(rng, 18);
    format!("DE{}{account}", check_digits(&format!("{account}DE")))
}

pub fn bic(rng: &mut Rng) -> String {
    let bank: String = (0..4).map(|_| rng.uppercase()).collect();
    format!("{bank}DEFF{}", pick(rng, &["", "XXX", "500"]))
}
