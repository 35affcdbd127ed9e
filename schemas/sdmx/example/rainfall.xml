<?xml version="1.0" encoding="UTF-8"?>
<!-- A small SDMX 2.1 data structure for rainfall at three made-up weather stations. -->
<m:Structure xmlns:m="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/message"
             xmlns:s="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/structure"
             xmlns:c="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/common">
  <m:Header>
    <m:ID>RAINFALL</m:ID>
    <m:Test>true</m:Test>
    <m:Prepared>2025-01-15</m:Prepared>
    <m:Sender id="EXAMPLE"/>
  </m:Header>
  <m:Structures>
    <s:Codelists>
      <s:Codelist agencyID="EXAMPLE" id="CL_FREQ" version="1.0">
        <c:Name>Frequency</c:Name>
        <s:Code id="A"><c:Name>Annual</c:Name></s:Code>
        <s:Code id="M"><c:Name>Monthly</c:Name></s:Code>
      </s:Codelist>
      <s:Codelist agencyID="EXAMPLE" id="CL_STATION" version="1.0">
        <c:Name>Weather station</c:Name>
        <s:Code id="HARBOUR"><c:Name>Harbour office</c:Name></s:Code>
        <s:Code id="LAGOON"><c:Name>Lagoon platform</c:Name></s:Code>
        <s:Code id="RIDGE"><c:Name>Ridge observatory</c:Name></s:Code>
      </s:Codelist>
      <s:Codelist agencyID="EXAMPLE" id="CL_UNIT" version="1.0">
        <c:Name>Unit of depth</c:Name>
        <s:Code id="MM"><c:Name>Millimetres</c:Name></s:Code>
        <s:Code id="IN"><c:Name>Inches</c:Name></s:Code>
      </s:Codelist>
      <s:Codelist agencyID="EXAMPLE" id="CL_STATUS" version="1.0">
        <c:Name>Status of a reading</c:Name>
        <s:Code id="A"><c:Name>Measured</c:Name></s:Code>
        <s:Code id="E"><c:Name>Estimated from nearby stations</c:Name></s:Code>
        <s:Code id="M"><c:Name>Missing</c:Name></s:Code>
      </s:Codelist>
    </s:Codelists>
    <s:Concepts>
      <s:ConceptScheme agencyID="EXAMPLE" id="RAINFALL_CONCEPTS" version="1.0">
        <c:Name>Rainfall concepts</c:Name>
        <s:Concept id="FREQ">
          <c:Name>Frequency</c:Name>
          <s:CoreRepresentation><s:Enumeration><Ref agencyID="EXAMPLE" id="CL_FREQ" version="1.0"/></s:Enumeration></s:CoreRepresentation>
        </s:Concept>
        <s:Concept id="STATION">
          <c:Name>Weather station</c:Name>
          <s:CoreRepresentation><s:Enumeration><Ref agencyID="EXAMPLE" id="CL_STATION" version="1.0"/></s:Enumeration></s:CoreRepresentation>
        </s:Concept>
        <s:Concept id="TIME_PERIOD"><c:Name>Period</c:Name></s:Concept>
        <s:Concept id="OBS_VALUE"><c:Name>Depth of rain</c:Name></s:Concept>
        <s:Concept id="UNIT">
          <c:Name>Unit of depth</c:Name>
          <s:CoreRepresentation><s:Enumeration><Ref agencyID="EXAMPLE" id="CL_UNIT" version="1.0"/></s:Enumeration></s:CoreRepresentation>
        </s:Concept>
        <s:Concept id="GAUGE"><c:Name>Kind of gauge</c:Name></s:Concept>
        <s:Concept id="OBS_STATUS">
          <c:Name>Status of the reading</c:Name>
          <s:CoreRepresentation><s:Enumeration><Ref agencyID="EXAMPLE" id="CL_STATUS" version="1.0"/></s:Enumeration></s:CoreRepresentation>
        </s:Concept>
      </s:ConceptScheme>
    </s:Concepts>
    <s:DataStructures>
      <s:DataStructure agencyID="EXAMPLE" id="RAINFALL" version="1.0">
        <c:Name>Rainfall by station</c:Name>
        <s:DataStructureComponents>
          <s:DimensionList>
            <s:Dimension id="FREQ">
              <s:ConceptIdentity><Ref agencyID="EXAMPLE" maintainableParentID="RAINFALL_CONCEPTS" id="FREQ"/></s:ConceptIdentity>
            </s:Dimension>
            <s:Dimension id="STATION">
              <s:ConceptIdentity><Ref agencyID="EXAMPLE" maintainableParentID="RAINFALL_CONCEPTS" id="STATION"/></s:ConceptIdentity>
            </s:Dimension>
            <s:TimeDimension id="TIME_PERIOD">
              <s:ConceptIdentity><Ref agencyID="EXAMPLE" maintainableParentID="RAINFALL_CONCEPTS" id="TIME_PERIOD"/></s:ConceptIdentity>
              <s:LocalRepresentation><s:TextFormat textType="GregorianTimePeriod"/></s:LocalRepresentation>
            </s:TimeDimension>
          </s:DimensionList>
          <s:AttributeList>
            <s:Attribute id="UNIT" assignmentStatus="Mandatory">
              <s:ConceptIdentity><Ref agencyID="EXAMPLE" maintainableParentID="RAINFALL_CONCEPTS" id="UNIT"/></s:ConceptIdentity>
              <s:AttributeRelationship><s:None/></s:AttributeRelationship>
            </s:Attribute>
            <s:Attribute id="GAUGE" assignmentStatus="Conditional">
              <s:ConceptIdentity><Ref agencyID="EXAMPLE" maintainableParentID="RAINFALL_CONCEPTS" id="GAUGE"/></s:ConceptIdentity>
              <s:LocalRepresentation><s:TextFormat maxLength="40"/></s:LocalRepresentation>
              <s:AttributeRelationship><s:Dimension><Ref id="STATION"/></s:Dimension></s:AttributeRelationship>
            </s:Attribute>
            <s:Attribute id="OBS_STATUS" assignmentStatus="Mandatory">
              <s:ConceptIdentity><Ref agencyID="EXAMPLE" maintainableParentID="RAINFALL_CONCEPTS" id="OBS_STATUS"/></s:ConceptIdentity>
              <s:AttributeRelationship><s:PrimaryMeasure><Ref id="OBS_VALUE"/></s:PrimaryMeasure></s:AttributeRelationship>
            </s:Attribute>
          </s:AttributeList>
          <s:MeasureList>
            <s:PrimaryMeasure id="OBS_VALUE">
              <s:ConceptIdentity><Ref agencyID="EXAMPLE" maintainableParentID="RAINFALL_CONCEPTS" id="OBS_VALUE"/></s:ConceptIdentity>
              <s:LocalRepresentation><s:TextFormat textType="Decimal" minValue="0" decimals="1"/></s:LocalRepresentation>
            </s:PrimaryMeasure>
          </s:MeasureList>
        </s:DataStructureComponents>
      </s:DataStructure>
    </s:DataStructures>
  </m:Structures>
</m:Structure>
