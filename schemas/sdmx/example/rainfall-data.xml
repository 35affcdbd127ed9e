<?xml version="1.0" encoding="UTF-8"?>
<!-- Made-up time series for the data structure in rainfall.xml. -->
<message:StructureSpecificData
    xmlns:message="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/message"
    xmlns:common="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/common"
    xmlns:dsd="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/data/structurespecific"
    xmlns:rain="urn:sdmx:org.sdmx.infomodel.datastructure.DataStructure=EXAMPLE:RAINFALL(1.0):ObsLevelDim:TIME_PERIOD"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <message:Header>
    <message:ID>RAINFALL_2024</message:ID>
    <message:Test>true</message:Test>
    <message:Prepared>2025-01-15T09:00:00Z</message:Prepared>
    <message:Sender id="EXAMPLE"/>
    <message:Structure structureID="RAIN" dimensionAtObservation="TIME_PERIOD"
        namespace="urn:sdmx:org.sdmx.infomodel.datastructure.DataStructure=EXAMPLE:RAINFALL(1.0):ObsLevelDim:TIME_PERIOD">
      <common:Structure>
        <Ref agencyID="EXAMPLE" id="RAINFALL" version="1.0"/>
      </common:Structure>
    </message:Structure>
  </message:Header>
  <message:DataSet xsi:type="rain:DataSetType" dsd:structureRef="RAIN" dsd:dataScope="DataStructure" UNIT="MM">
    <Series FREQ="M" STATION="LAGOON" GAUGE="Tipping bucket">
      <Obs TIME_PERIOD="2024-10" OBS_VALUE="112.4" OBS_STATUS="A"/>
      <Obs TIME_PERIOD="2024-11" OBS_VALUE="87.0" OBS_STATUS="E"/>
      <Obs TIME_PERIOD="2024-12" OBS_STATUS="M"/>
    </Series>
    <Series FREQ="A" STATION="RIDGE">
      <Obs TIME_PERIOD="2023" OBS_VALUE="1398.6" OBS_STATUS="A"/>
      <Obs TIME_PERIOD="2024" OBS_VALUE="1520.1" OBS_STATUS="A"/>
    </Series>
  </message:DataSet>
</message:StructureSpecificData>
