<?xml version="1.0" encoding="UTF-8"?>
<RelationshipData xmlns="http://www.gleif.org/data/schema/rr/2016">
  <Header>
    <ContentDate>2026-03-01T00:00:00Z</ContentDate>
    <FileContent>GLEIF_FULL_PUBLISHED</FileContent>
    <RecordCount>2</RecordCount>
  </Header>
  <RelationshipRecords>
    <RelationshipRecord>
      <Relationship>
        <StartNode><NodeID>TEST00CHILD000000A19</NodeID><NodeIDType>LEI</NodeIDType></StartNode>
        <EndNode><NodeID>TEST00MIDDLE00000B69</NodeID><NodeIDType>LEI</NodeIDType></EndNode>
        <RelationshipType>IS_DIRECTLY_CONSOLIDATED_BY</RelationshipType>
        <RelationshipStatus>ACTIVE</RelationshipStatus>
        <RelationshipQualifiers>
          <RelationshipQualifier><QualifierDimension>ACCOUNTING_STANDARD</QualifierDimension><QualifierCategory>IFRS</QualifierCategory></RelationshipQualifier>
        </RelationshipQualifiers>
      </Relationship>
      <Registration>
        <InitialRegistrationDate>2025-04-01T08:00:00Z</InitialRegistrationDate>
        <LastUpdateDate>2026-02-10T12:30:00.250+01:00</LastUpdateDate>
        <RegistrationStatus>PUBLISHED</RegistrationStatus>
        <NextRenewalDate>2027-02-10T00:00:00Z</NextRenewalDate>
        <ManagingLOU>TEST00ISSUER00000D63</ManagingLOU>
        <ValidationSources>FULLY_CORROBORATED</ValidationSources>
        <ValidationDocuments>ACCOUNTS_FILING</ValidationDocuments>
        <ValidationReference>Annual report 2025</ValidationReference>
      </Registration>
    </RelationshipRecord>
    <RelationshipRecord>
      <Relationship>
        <StartNode><NodeID>TEST00CHILD000000A19</NodeID><NodeIDType>LEI</NodeIDType></StartNode>
        <EndNode><NodeID>TEST00PARENT00000C27</NodeID><NodeIDType>LEI</NodeIDType></EndNode>
        <RelationshipType>IS_ULTIMATELY_CONSOLIDATED_BY</RelationshipType>
        <RelationshipStatus>ACTIVE</RelationshipStatus>
        <RelationshipQualifiers>
          <RelationshipQualifier><QualifierDimension>ACCOUNTING_STANDARD</QualifierDimension><QualifierCategory>IFRS</QualifierCategory></RelationshipQualifier>
        </RelationshipQualifiers>
      </Relationship>
      <Registration>
        <InitialRegistrationDate>2025-04-01T08:00:00Z</InitialRegistrationDate>
        <LastUpdateDate>2026-02-10T12:30:00.250+01:00</LastUpdateDate>
        <RegistrationStatus>PUBLISHED</RegistrationStatus>
        <NextRenewalDate>2027-02-10T00:00:00Z</NextRenewalDate>
        <ManagingLOU>TEST00ISSUER00000D63</ManagingLOU>
        <ValidationSources>FULLY_CORROBORATED</ValidationSources>
        <ValidationDocuments>ACCOUNTS_FILING</ValidationDocuments>
        <ValidationReference>Annual report 2025</ValidationReference>
      </Registration>
      <Extension><n:Note xmlns:n="urn:example:notes" n:by="desk 4">Checked twice</n:Note></Extension>
    </RelationshipRecord>
  </RelationshipRecords>
</RelationshipData>
