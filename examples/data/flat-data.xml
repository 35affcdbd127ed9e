<?xml version="1.0" encoding="UTF-8"?>
<m:GenericData xmlns:m="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/message"
    xmlns:c="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/common"
    xmlns:g="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/data/generic">
  <m:Header>
    <m:ID>RAIN-2026</m:ID>
    <m:Test>true</m:Test>
    <m:Prepared>2026-03-01T07:00:00Z</m:Prepared>
    <m:Sender id="EXAMPLE"/>
    <m:Structure structureID="RAIN" dimensionAtObservation="AllDimensions">
      <c:Structure><Ref agencyID="EXAMPLE" id="RAINFALL" version="1.0"/></c:Structure>
    </m:Structure>
  </m:Header>
  <m:DataSet structureRef="RAIN">
    <g:Obs>
      <g:ObsKey><g:Value id="FREQ" value="M"/><g:Value id="STATION" value="HARBOUR"/><g:Value id="TIME_PERIOD" value="2026-01"/></g:ObsKey>
      <g:ObsValue value="81.50"/>
    </g:Obs>
    <g:Obs>
      <g:ObsKey><g:Value id="FREQ" value="M"/><g:Value id="STATION" value="HARBOUR"/><g:Value id="TIME_PERIOD" value="2026-02"/></g:ObsKey>
    </g:Obs>
    <g:Obs>
      <g:ObsKey><g:Value id="FREQ" value="M"/><g:Value id="STATION" value="RIDGE"/><g:Value id="TIME_PERIOD" value="2026-01"/></g:ObsKey>
      <g:ObsValue value="140.2"/>
    </g:Obs>
  </m:DataSet>
</m:GenericData>
