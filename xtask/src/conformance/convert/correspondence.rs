//! Which paths of different versions mean the same. It is written apart from the converter's
//! moves, and in another form, so that a wrong move meets a table that disagrees.

/// One step towards a form that all versions of a document share.
#[derive(Clone, Copy)]
pub enum Rewrite {
    /// This child stands at this path instead.
    Place(&'static str, &'static str),
    /// The content of this child belongs to its parent.
    Open(&'static str),
    /// Each `Rcrd` in this child, and its total, stands by itself.
    Split(&'static str),
}

use Rewrite::{Open, Place, Split};

const PARTIES: &str = "InitgPty|Dbtr|UltmtDbtr|Cdtr|UltmtCdtr|TradgPty";
const ADDRESSES: &str = "LegalAddress|HeadquartersAddress|OtherAddress";

/// The last steps of an element's path, and what is done to its children, in order.
/// `|` separates the names that a step may have.
#[rustfmt::skip]
pub const VERSIONS: &[(&[&str], &[Rewrite])] = &[
    (&["Document"], &[
        Place("pain.001.001.02", "CstmrCdtTrfInitn"),
        Place("pain.002.001.02", "CstmrPmtStsRpt"),
        Place("pacs.002.001.02", "FIToFIPmtStsRpt"),
    ]),
    (&["FinInstnId"], &[
        Open("CmbndId"), Open("NmAndAdr"), Place("BIC", "BICFI"), Place("PrtryId", "Othr"),
    ]),
    (&["ClrSysMmbId"], &[Place("Prtry", "MmbId")]),
    (&["OrgId"], &[
        Place("BIC", "AnyBIC"), Place("BEI", "AnyBIC"), Place("BICOrBEI", "AnyBIC"),
        Place("PrtryId", "Othr"),
    ]),
    (&["PrvtId"], &[Place("OthrId", "Othr")]),
    (&["PrvtId", "Othr"], &[Place("IdTp", "SchmeNm/Prtry")]),
    (&["Id"], &[Place("PrtryAcct", "Othr")]),
    (&["AdrTp|CtgyPurp"], &[Open("Cd")]),
    (&["Ntry", "Sts"], &[Open("Cd")]),
    (&["GrpHdr", "Authstn"], &[Open("Prtry")]),
    (&["RltdPties|OrgnlTxRef", PARTIES], &[Open("Pty")]),
    (&["RltdPties", "Prtry", "Pty"], &[Open("Pty")]),
    (&["CdtTrfTxInf"], &[
        Place("PrvsInstgAgt", "PrvsInstgAgt1"), Place("PrvsInstgAgtAcct", "PrvsInstgAgt1Acct"),
        Open("AddtlDtTm"),
    ]),
    (&["ReqdExctnDt"], &[Open("Dt")]),
    (&["InstrForDbtrAgt"], &[Open("InstrInf")]),
    (&["Frqcy|OrgnlFrqcy"], &[Open("Tp")]),
    (&["MndtRltdInf"], &[Open("DrctDbtMndt")]),
    (&["Ntry|TxDtls"], &[Split("Chrgs"), Split("Intrst")]),
    (&["Chrgs|ChrgsInf"], &[
        Place("Pty", "Agt"), Place("ChrgsPty", "Agt"), Place("ChrgsAmt", "Amt"),
    ]),
    (&["Tax|TaxRmt"], &[
        Place("AdmstnZn", "AdmstnZone"), Place("CdtrTaxId", "Cdtr/TaxId"),
        Place("CdtrTaxTp", "Cdtr/TaxTp"), Place("DbtrTaxId", "Dbtr/TaxId"),
        Place("TaxRefNb", "RefNb"), Place("TaxDt", "Dt"),
    ]),
    (&["RfrdDocAmt", "DscntApldAmt|TaxAmt"], &[Open("Amt")]),
    (&["RltdRmtInf"], &[
        Place("RmtLctnMtd", "RmtLctnDtls/Mtd"),
        Place("RmtLctnElctrncAdr", "RmtLctnDtls/ElctrncAdr"),
        Place("RmtLctnPstlAdr", "RmtLctnDtls/PstlAdr"),
    ]),
    (&["RgltryRptg"], &[Place("RgltryDtls", "Dtls")]),
    (&["RgltryRptg", "Dtls"], &[Place("Cd", "RptgCd")]),
    (&["RgltryRptg", "Dtls", "Tp"], &[Open("Prtry")]),
    (&["Authrty"], &[Place("AuthrtyNm", "Nm"), Place("AuthrtyCtry", "Ctry")]),
    (&["TtlNtries|TtlNtriesPerBkTxCd"], &[
        Place("TtlNetNtryAmt", "TtlNetNtry/Amt"), Place("CdtDbtInd", "TtlNetNtry/CdtDbtInd"),
    ]),
    (&["FinInstrmId"], &[Place("Prtry", "OthrId")]),
    (&["FinInstrmId", "OthrId", "Tp"], &[Open("Prtry")]),
    (&["SfkpgAcct", "Id"], &[Open("Othr"), Open("Id")]),
    (&["ClrSys"], &[Place("ClrSysId", "Cd")]),
    (&["StsRsnInf"], &[
        Place("StsOrgtr", "Orgtr"), Place("StsRsn", "Rsn"), Place("AddtlStsRsnInf", "AddtlInf"),
    ]),
    (&["Strd"], &[Place("RfrdDocRltdDt", "RfrdDocInf/RltdDt")]),
    (&["RfrdDocInf"], &[Place("RfrdDocTp", "Tp"), Place("RfrdDocNb", "Nb")]),
    (&["CdtrRefInf"], &[Place("CdtrRefTp", "Tp"), Place("CdtrRef", "Ref")]),
    (&["RfrdDocInf|CdtrRefInf", "Tp"], &[Open("CdOrPrtry")]),
    (&[ADDRESSES], &[
        Place("Line1", "FirstAddressLine"), Place("Line2", "AdditionalAddressLine"),
        Place("Line3", "AdditionalAddressLine"), Place("Line4", "AdditionalAddressLine"),
    ]),
    (&["Entity"], &[Place("BusinessRegisterEntityID", "RegistrationAuthority")]),
    (&["RegistrationAuthority"], &[
        Place("@register", "RegistrationAuthorityID"), Open("RegistrationAuthorityEntityID"),
    ]),
];

/// What no conversion may leave out.
pub const RECORDS: [&str; 13] = [
    "PmtInf",
    "CdtTrfTxInf",
    "DrctDbtTxInf",
    "OrgnlPmtInfAndSts",
    "TxInfAndSts",
    "Stmt",
    "Rpt",
    "Ntfctn",
    "Bal",
    "Ntry",
    "TxDtls",
    "LEIRecord",
    "RelationshipRecord",
];
