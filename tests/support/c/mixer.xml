<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="Mixer" instantiationToken="mixer">
  <CoSimulation modelIdentifier="mixer" canGetAndSetFMUState="true"
    canHandleVariableCommunicationStepSize="true" maxOutputDerivativeOrder="1"/>
  <UnitDefinitions>
    <Unit name="t"><BaseUnit kg="1" factor="1000"/><DisplayUnit name="kg" factor="1000"/></Unit>
  </UnitDefinitions>
  <TypeDefinitions>
    <Float64Type name="Mass" unit="t" nominal="5"/>
    <EnumerationType name="Size"><Item name="small" value="1"/><Item name="huge" value="5000000000"/></EnumerationType>
  </TypeDefinitions>
  <ModelVariables>
    <Float64 name="gain" valueReference="0" causality="structuralParameter" variability="fixed" start="1"/>
    <UInt64 name="n" valueReference="1" causality="structuralParameter" variability="tunable" start="2" max="4"/>
    <Float64 name="u" valueReference="2" causality="input" start="1"><Dimension valueReference="1"/></Float64>
    <Float64 name="weights" valueReference="3" causality="parameter" variability="tunable" start="1 2 3 4">
      <Dimension start="2"/><Dimension valueReference="1"/>
    </Float64>
    <Float64 name="y" valueReference="4" causality="output" declaredType="Mass">
      <Dimension start="2"/><Alias name="mass" displayUnit="kg"/>
    </Float64>
    <Float64 name="stop_time" valueReference="5" causality="parameter" start="100"/>
    <String name="resources" valueReference="6"/>
    <Float32 name="float32" valueReference="10" causality="input" start="0"/>
    <Int8 name="int8" valueReference="11" causality="input" start="0"/>
    <UInt8 name="uint8" valueReference="12" causality="input" start="0"/>
    <Int16 name="int16" valueReference="13" causality="input" start="0"/>
    <UInt16 name="uint16" valueReference="14" causality="input" start="0"/>
    <Int32 name="int32" valueReference="15" causality="input" start="0"/>
    <UInt32 name="uint32" valueReference="16" causality="input" start="0"/>
    <Enumeration name="size" valueReference="17" causality="input" declaredType="Size" start="1"/>
    <UInt64 name="uint64" valueReference="18" causality="input" start="0"/>
    <Boolean name="flags" valueReference="19" causality="input" start="false false false"><Dimension start="3"/></Boolean>
    <String name="texts" valueReference="20" causality="input">
      <Dimension start="2"/><Start value="a b"/><Start value="c"/>
    </String>
    <Binary name="blob" valueReference="21" causality="input"><Start value=""/></Binary>
    <Clock name="tick" valueReference="22" causality="output" intervalVariability="triggered"/>
  </ModelVariables>
  <ModelStructure>
    <Output valueReference="4" dependencies=""/>
    <InitialUnknown valueReference="4" dependencies="2 3"/>
  </ModelStructure>
</fmiModelDescription>
