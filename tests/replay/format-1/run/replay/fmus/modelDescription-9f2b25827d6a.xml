<?xml version='1.0' encoding='UTF-8'?>
<fmiModelDescription fmiVersion="2.0" modelName="SteamPlant.Sources.IdealBoiler" guid="{41cd4cab-ca78-d110-5749-a0101f763fa0}" description="Delivers a fixed flow of saturated steam while its valve is open" generationTool="steamcosim 0.1.0" variableNamingConvention="structured" numberOfEventIndicators="0">
  <ModelExchange modelIdentifier="IdealBoiler" canNotUseMemoryManagementFunctions="true" canGetAndSetFMUstate="true" canSerializeFMUstate="true" providesDirectionalDerivative="true" />
  <CoSimulation modelIdentifier="IdealBoiler" canHandleVariableCommunicationStepSize="true" canInterpolateInputs="true" maxOutputDerivativeOrder="1" canNotUseMemoryManagementFunctions="true" canGetAndSetFMUstate="true" canSerializeFMUstate="true" providesDirectionalDerivative="true" />
  <UnitDefinitions>
    <Unit name="1">
      <BaseUnit />
    </Unit>
    <Unit name="J">
      <BaseUnit kg="1" m="2" s="-2" />
      <DisplayUnit name="MJ" factor="1e-06" />
    </Unit>
    <Unit name="J/kg">
      <BaseUnit m="2" s="-2" />
      <DisplayUnit name="kJ/kg" factor="0.001" />
    </Unit>
    <Unit name="J/s">
      <BaseUnit kg="1" m="2" s="-3" />
    </Unit>
    <Unit name="Pa">
      <BaseUnit kg="1" m="-1" s="-2" />
      <DisplayUnit name="bar" factor="1e-05" />
    </Unit>
    <Unit name="W">
      <BaseUnit kg="1" m="2" s="-3" />
      <DisplayUnit name="kW" factor="0.001" />
    </Unit>
    <Unit name="kg">
      <BaseUnit kg="1" />
    </Unit>
    <Unit name="kg/s">
      <BaseUnit kg="1" s="-1" />
    </Unit>
  </UnitDefinitions>
  <LogCategories>
    <Category name="logEvents" />
    <Category name="logStatusWarning" />
    <Category name="logStatusDiscard" />
    <Category name="logStatusError" />
  </LogCategories>
  <ModelVariables>
    <ScalarVariable name="balance.mass" valueReference="16" description="Mass held" causality="output" variability="continuous" initial="calculated">
      <Real unit="kg" />
    </ScalarVariable>
    <ScalarVariable name="balance.energy" valueReference="17" description="Energy held" causality="output" variability="continuous" initial="calculated">
      <Real unit="J" displayUnit="MJ" nominal="1000000.0" />
    </ScalarVariable>
    <ScalarVariable name="balance.mass_supplied" valueReference="2" description="Net mass that has come in other than through ports" causality="output" variability="continuous" initial="exact">
      <Real unit="kg" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="balance.energy_supplied" valueReference="3" description="Net energy that has come in other than through ports" causality="output" variability="continuous" initial="exact">
      <Real unit="J" displayUnit="MJ" nominal="1000000.0" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="outlet.p" valueReference="10" description="Pressure in the vessel" causality="input" variability="continuous">
      <Real unit="Pa" displayUnit="bar" min="0.0" nominal="100000.0" start="101325.0" />
    </ScalarVariable>
    <ScalarVariable name="outlet.h" valueReference="11" description="Specific enthalpy of whatever would leave the vessel" causality="input" variability="continuous">
      <Real unit="J/kg" displayUnit="kJ/kg" nominal="1000000.0" start="2700000.0" />
    </ScalarVariable>
    <ScalarVariable name="outlet.m_flow" valueReference="18" description="Mass flow into the vessel" causality="output" variability="continuous" initial="calculated">
      <Real unit="kg/s" nominal="0.4" />
    </ScalarVariable>
    <ScalarVariable name="outlet.H_flow" valueReference="19" description="Enthalpy flow into the vessel" causality="output" variability="continuous" initial="calculated">
      <Real unit="W" displayUnit="kW" nominal="1000000.0" />
    </ScalarVariable>
    <ScalarVariable name="outlet.m_total" valueReference="4" description="Running integral of m_flow" causality="output" variability="continuous" initial="exact">
      <Real unit="kg" nominal="0.4" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="outlet.H_total" valueReference="5" description="Running integral of H_flow" causality="output" variability="continuous" initial="exact">
      <Real unit="J" displayUnit="MJ" nominal="1000000.0" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="m_flow_nominal" valueReference="20" description="Steam flow with the valve open" causality="parameter" variability="tunable" initial="exact">
      <Real unit="kg/s" min="0.0" nominal="0.4" start="0.1" />
    </ScalarVariable>
    <ScalarVariable name="p" valueReference="21" description="Pressure at which the steam is saturated" causality="parameter" variability="tunable" initial="exact">
      <Real unit="Pa" displayUnit="bar" min="612.0" max="16500000.0" nominal="100000.0" start="800000.0" />
    </ScalarVariable>
    <ScalarVariable name="opening" valueReference="12" description="Valve opening, from 0 (shut) to 1" causality="input" variability="continuous">
      <Real unit="1" min="0.0" max="1.0" start="1.0" />
    </ScalarVariable>
    <ScalarVariable name="m_flow" valueReference="22" description="Steam flow" causality="output" variability="continuous" initial="calculated">
      <Real unit="kg/s" nominal="0.4" />
    </ScalarVariable>
    <ScalarVariable name="der(balance.mass_supplied)" valueReference="6" causality="local" variability="continuous" initial="calculated">
      <Real unit="kg/s" derivative="3" />
    </ScalarVariable>
    <ScalarVariable name="der(balance.energy_supplied)" valueReference="7" causality="local" variability="continuous" initial="calculated">
      <Real unit="J/s" derivative="4" />
    </ScalarVariable>
    <ScalarVariable name="der(outlet.m_total)" valueReference="8" causality="local" variability="continuous" initial="calculated">
      <Real unit="kg/s" derivative="9" />
    </ScalarVariable>
    <ScalarVariable name="der(outlet.H_total)" valueReference="9" causality="local" variability="continuous" initial="calculated">
      <Real unit="J/s" derivative="10" />
    </ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs>
      <Unknown index="1" dependencies="" />
      <Unknown index="2" dependencies="" />
      <Unknown index="3" dependencies="3" />
      <Unknown index="4" dependencies="4" />
      <Unknown index="7" dependencies="13" />
      <Unknown index="8" dependencies="13" />
      <Unknown index="9" dependencies="9" />
      <Unknown index="10" dependencies="10" />
      <Unknown index="14" dependencies="13" />
    </Outputs>
    <Derivatives>
      <Unknown index="15" dependencies="13" />
      <Unknown index="16" dependencies="13" />
      <Unknown index="17" dependencies="13" />
      <Unknown index="18" dependencies="13" />
    </Derivatives>
    <InitialUnknowns>
      <Unknown index="1" dependencies="" />
      <Unknown index="2" dependencies="" />
      <Unknown index="7" dependencies="11 13" />
      <Unknown index="8" dependencies="11 12 13" />
      <Unknown index="14" dependencies="11 13" />
      <Unknown index="15" dependencies="11 13" />
      <Unknown index="16" dependencies="11 12 13" />
      <Unknown index="17" dependencies="11 13" />
      <Unknown index="18" dependencies="11 12 13" />
    </InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
