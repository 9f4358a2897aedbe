<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="Tank" guid="tank" numberOfEventIndicators="2">
  <ModelExchange modelIdentifier="tank" canGetAndSetFMUstate="true"/>
  <TypeDefinitions>
    <SimpleType name="Fault"><Enumeration>
      <Item name="none" value="0"/><Item name="error" value="1"/><Item name="refuse_once" value="2"/>
      <Item name="chatter" value="3"/><Item name="iterate_forever" value="4"/>
      <Item name="interrupt" value="5"/><Item name="nan" value="6"/><Item name="stale_event" value="7"/>
    </Enumeration></SimpleType>
  </TypeDefinitions>
  <ModelVariables>
    <ScalarVariable name="level" valueReference="0" causality="output" initial="exact"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="phase" valueReference="1" initial="exact"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="decay" valueReference="2" initial="exact"><Real start="1"/></ScalarVariable>
    <ScalarVariable name="der(level)" valueReference="3"><Real derivative="1"/></ScalarVariable>
    <ScalarVariable name="der(phase)" valueReference="4"><Real derivative="2"/></ScalarVariable>
    <ScalarVariable name="der(decay)" valueReference="5"><Real derivative="3"/></ScalarVariable>
    <ScalarVariable name="inflow" valueReference="6" causality="input"><Real start="0.4"/></ScalarVariable>
    <ScalarVariable name="open" valueReference="0" causality="input" variability="discrete"><Boolean start="true"/></ScalarVariable>
    <ScalarVariable name="period" valueReference="7" causality="parameter" variability="fixed"><Real start="0.7"/></ScalarVariable>
    <ScalarVariable name="emptied_at" valueReference="8" variability="discrete"><Real/></ScalarVariable>
    <ScalarVariable name="emptied" valueReference="0" variability="discrete"><Integer/></ScalarVariable>
    <ScalarVariable name="ticks" valueReference="1" variability="discrete"><Integer/></ScalarVariable>
    <ScalarVariable name="wraps" valueReference="2" variability="discrete"><Integer/></ScalarVariable>
    <ScalarVariable name="alarm" valueReference="3" variability="discrete"><Integer/></ScalarVariable>
    <ScalarVariable name="fault" valueReference="4" causality="parameter" variability="fixed"><Enumeration declaredType="Fault" start="0"/></ScalarVariable>
    <ScalarVariable name="last_tick" valueReference="5" causality="parameter" variability="fixed"><Integer start="0"/></ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs><Unknown index="1" dependencies=""/></Outputs>
    <Derivatives><Unknown index="4"/><Unknown index="5"/><Unknown index="6"/></Derivatives>
  </ModelStructure>
</fmiModelDescription>
