<?xml version="1.0" encoding="UTF-8"?>
<!-- The structure of the benchmark's SDMX data. -->
<m:Structure xmlns:m="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/message"
    xmlns:s="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/structure"
    xmlns:c="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/common">
  <m:Header><m:ID>RATES</m:ID><m:Test>true</m:Test><m:Prepared>2025-06-30</m:Prepared><m:Sender id="EXAMPLE"/></m:Header>
  <m:Structures>
    <s:Codelists>
      <s:Codelist agencyID="EXAMPLE" id="CL_FREQ" version="1.0">
        <c:Name>FREQ</c:Name>
        <s:Code id="A"><c:Name>A</c:Name></s:Code>
        <s:Code id="Q"><c:Name>Q</c:Name></s:Code>
        <s:Code id="M"><c:Name>M</c:Name></s:Code>
        <s:Code id="D"><c:Name>D</c:Name></s:Code>
      </s:Codelist>
      <s:Codelist agencyID="EXAMPLE" id="CL_REF_AREA" version="1.0">
        <c:Name>REF_AREA</c:Name>
        <s:Code id="DE"><c:Name>DE</c:Name></s:Code>
        <s:Code id="FR"><c:Name>FR</c:Name></s:Code>
        <s:Code id="IT"><c:Name>IT</c:Name></s:Code>
        <s:Code id="JP"><c:Name>JP</c:Name></s:Code>
        <s:Code id="US"><c:Name>US</c:Name></s:Code>
      </s:Codelist>
      <s:Codelist agencyID="EXAMPLE" id="CL_OBS_STATUS" version="1.0">
        <c:Name>OBS_STATUS</c:Name>
        <s:Code id="A"><c:Name>A</c:Name></s:Code>
        <s:Code id="E"><c:Name>E</c:Name></s:Code>
        <s:Code id="P"><c:Name>P</c:Name></s:Code>
      </s:Codelist>
      <s:Codelist agencyID="EXAMPLE" id="CL_OBS_CONF" version="1.0">
        <c:Name>OBS_CONF</c:Name>
        <s:Code id="F"><c:Name>F</c:Name></s:Code>
        <s:Code id="C"><c:Name>C</c:Name></s:Code>
      </s:Codelist>
    </s:Codelists>
    <s:Concepts><s:ConceptScheme agencyID="EXAMPLE" id="CONCEPTS" version="1.0">
      <c:Name>Concepts</c:Name>
      <s:Concept id="FREQ"><c:Name>FREQ</c:Name></s:Concept>
      <s:Concept id="REF_AREA"><c:Name>REF_AREA</c:Name></s:Concept>
      <s:Concept id="OBS_STATUS"><c:Name>OBS_STATUS</c:Name></s:Concept>
      <s:Concept id="OBS_CONF"><c:Name>OBS_CONF</c:Name></s:Concept>
      <s:Concept id="MEASURE"><c:Name>MEASURE</c:Name></s:Concept>
      <s:Concept id="ITEM"><c:Name>ITEM</c:Name></s:Concept>
      <s:Concept id="TIME_PERIOD"><c:Name>TIME_PERIOD</c:Name></s:Concept>
      <s:Concept id="TITLE"><c:Name>TITLE</c:Name></s:Concept>
      <s:Concept id="DECIMALS"><c:Name>DECIMALS</c:Name></s:Concept>
      <s:Concept id="OBS_VALUE"><c:Name>OBS_VALUE</c:Name></s:Concept>
    </s:ConceptScheme></s:Concepts>
    <s:DataStructures><s:DataStructure agencyID="EXAMPLE" id="RATES" version="1.0"><c:Name>Rates</c:Name><s:DataStructureComponents>
      <s:DimensionList>
        <s:Dimension id="FREQ">
          <s:ConceptIdentity><Ref agencyID="EXAMPLE" maintainableParentID="CONCEPTS" id="FREQ"/></s:ConceptIdentity>
          <s:LocalRepresentation><s:Enumeration><Ref agencyID="EXAMPLE" id="CL_FREQ"/></s:Enumeration></s:LocalRepresentation>
        </s:Dimension>
        <s:Dimension id="REF_AREA">
          <s:ConceptIdentity><Ref agencyID="EXAMPLE" maintainableParentID="CONCEPTS" id="REF_AREA"/></s:ConceptIdentity>
          <s:LocalRepresentation><s:Enumeration><Ref agencyID="EXAMPLE" id="CL_REF_AREA"/></s:Enumeration></s:LocalRepresentation>
        </s:Dimension>
        <s:Dimension id="MEASURE">
          <s:ConceptIdentity><Ref agencyID="EXAMPLE" maintainableParentID="CONCEPTS" id="MEASURE"/></s:ConceptIdentity>
          <s:LocalRepresentation><s:TextFormat textType="AlphaNumeric" minLength="4" maxLength="4"/></s:LocalRepresentation>
        </s:Dimension>
        <s:Dimension id="ITEM">
          <s:ConceptIdentity><Ref agencyID="EXAMPLE" maintainableParentID="CONCEPTS" id="ITEM"/></s:ConceptIdentity>
          <s:LocalRepresentation><s:TextFormat pattern="I[0-9]+"/></s:LocalRepresentation>
        </s:Dimension>
        <s:TimeDimension id="TIME_PERIOD">
          <s:ConceptIdentity><Ref agencyID="EXAMPLE" maintainableParentID="CONCEPTS" id="TIME_PERIOD"/></s:ConceptIdentity>
          <s:LocalRepresentation><s:TextFormat textType="ObservationalTimePeriod"/></s:LocalRepresentation>
        </s:TimeDimension>
      </s:DimensionList>
      <s:AttributeList>
        <s:Attribute id="TITLE" assignmentStatus="Conditional">
          <s:ConceptIdentity><Ref agencyID="EXAMPLE" maintainableParentID="CONCEPTS" id="TITLE"/></s:ConceptIdentity>
          <s:LocalRepresentation><s:TextFormat maxLength="200"/></s:LocalRepresentation>
          <s:AttributeRelationship><s:Dimension><Ref id="ITEM"/></s:Dimension></s:AttributeRelationship>
        </s:Attribute>
        <s:Attribute id="DECIMALS" assignmentStatus="Conditional">
          <s:ConceptIdentity><Ref agencyID="EXAMPLE" maintainableParentID="CONCEPTS" id="DECIMALS"/></s:ConceptIdentity>
          <s:LocalRepresentation><s:TextFormat textType="Short"/></s:LocalRepresentation>
          <s:AttributeRelationship><s:Dimension><Ref id="ITEM"/></s:Dimension></s:AttributeRelationship>
        </s:Attribute>
        <s:Attribute id="OBS_STATUS" assignmentStatus="Conditional">
          <s:ConceptIdentity><Ref agencyID="EXAMPLE" maintainableParentID="CONCEPTS" id="OBS_STATUS"/></s:ConceptIdentity>
          <s:LocalRepresentation><s:Enumeration><Ref agencyID="EXAMPLE" id="CL_OBS_STATUS"/></s:Enumeration></s:LocalRepresentation>
          <s:AttributeRelationship><s:PrimaryMeasure><Ref id="OBS_VALUE"/></s:PrimaryMeasure></s:AttributeRelationship>
        </s:Attribute>
        <s:Attribute id="OBS_CONF" assignmentStatus="Conditional">
          <s:ConceptIdentity><Ref agencyID="EXAMPLE" maintainableParentID="CONCEPTS" id="OBS_CONF"/></s:ConceptIdentity>
          <s:LocalRepresentation><s:Enumeration><Ref agencyID="EXAMPLE" id="CL_OBS_CONF"/></s:Enumeration></s:LocalRepresentation>
          <s:AttributeRelationship><s:PrimaryMeasure><Ref id="OBS_VALUE"/></s:PrimaryMeasure></s:AttributeRelationship>
        </s:Attribute>
      </s:AttributeList>
      <s:MeasureList>
        <s:PrimaryMeasure id="OBS_VALUE">
          <s:ConceptIdentity><Ref agencyID="EXAMPLE" maintainableParentID="CONCEPTS" id="OBS_VALUE"/></s:ConceptIdentity>
          <s:LocalRepresentation><s:TextFormat textType="Double"/></s:LocalRepresentation>
        </s:PrimaryMeasure>
      </s:MeasureList>
    </s:DataStructureComponents></s:DataStructure></s:DataStructures>
  </m:Structures>
</m:Structure>
