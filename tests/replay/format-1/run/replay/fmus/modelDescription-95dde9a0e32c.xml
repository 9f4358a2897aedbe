<?xml version='1.0' encoding='UTF-8'?>
<fmiModelDescription fmiVersion="2.0" modelName="SteamPlant.Vessels.EquilibriumAccumulator" guid="{08f08510-301b-d66c-b1fc-a5603d376681}" description="A steam accumulator whose water and steam are always saturated" generationTool="steamcosim 0.1.0" variableNamingConvention="structured" numberOfEventIndicators="0">
  <ModelExchange modelIdentifier="EquilibriumAccumulator" canNotUseMemoryManagementFunctions="true" canGetAndSetFMUstate="true" canSerializeFMUstate="true" providesDirectionalDerivative="true" />
  <CoSimulation modelIdentifier="EquilibriumAccumulator" canHandleVariableCommunicationStepSize="true" canInterpolateInputs="true" maxOutputDerivativeOrder="1" canNotUseMemoryManagementFunctions="true" canGetAndSetFMUstate="true" canSerializeFMUstate="true" providesDirectionalDerivative="true" />
  <UnitDefinitions>
    <Unit name="(J/K)/s">
      <BaseUnit kg="1" m="2" s="-3" K="-1" />
    </Unit>
    <Unit name="1">
      <BaseUnit />
    </Unit>
    <Unit name="J">
      <BaseUnit kg="1" m="2" s="-2" />
      <DisplayUnit name="MJ" factor="1e-06" />
    </Unit>
    <Unit name="J/(kg.K)">
      <BaseUnit m="2" s="-2" K="-1" />
    </Unit>
    <Unit name="J/K">
      <BaseUnit kg="1" m="2" s="-2" K="-1" />
    </Unit>
    <Unit name="J/kg">
      <BaseUnit m="2" s="-2" />
      <DisplayUnit name="kJ/kg" factor="0.001" />
    </Unit>
    <Unit name="J/s">
      <BaseUnit kg="1" m="2" s="-3" />
    </Unit>
    <Unit name="K">
      <BaseUnit K="1" />
      <DisplayUnit name="degC" factor="1.0" offset="-273.15" />
    </Unit>
    <Unit name="Pa">
      <BaseUnit kg="1" m="-1" s="-2" />
      <DisplayUnit name="bar" factor="1e-05" />
    </Unit>
    <Unit name="W">
      <BaseUnit kg="1" m="2" s="-3" />
      <DisplayUnit name="kW" factor="0.001" />
    </Unit>
    <Unit name="W/K">
      <BaseUnit kg="1" m="2" s="-3" K="-1" />
    </Unit>
    <Unit name="kg">
      <BaseUnit kg="1" />
    </Unit>
    <Unit name="kg/(m2.s)">
      <BaseUnit kg="1" m="-2" s="-1" />
    </Unit>
    <Unit name="kg/s">
      <BaseUnit kg="1" s="-1" />
    </Unit>
    <Unit name="m">
      <BaseUnit m="1" />
    </Unit>
    <Unit name="m3">
      <BaseUnit m="3" />
    </Unit>
  </UnitDefinitions>
  <TypeDefinitions>
    <SimpleType name="SteamPlant.Vessels.Internal.Orientation">
      <Enumeration>
        <Item name="horizontal" value="1" />
        <Item name="vertical" value="2" />
      </Enumeration>
    </SimpleType>
  </TypeDefinitions>
  <LogCategories>
    <Category name="logEvents" />
    <Category name="logStatusWarning" />
    <Category name="logStatusDiscard" />
    <Category name="logStatusError" />
  </LogCategories>
  <ModelVariables>
    <ScalarVariable name="volume" valueReference="42" description="Inner volume" causality="parameter" variability="fixed" initial="exact">
      <Real unit="m3" min="0.0001" start="10.0" />
    </ScalarVariable>
    <ScalarVariable name="shell_mass" valueReference="43" description="Mass of the shell" causality="parameter" variability="tunable" initial="exact">
      <Real unit="kg" min="0.0" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="cp_shell" valueReference="44" description="Specific heat capacity of the shell" causality="parameter" variability="tunable" initial="exact">
      <Real unit="J/(kg.K)" min="1.0" nominal="1000.0" start="490.0" />
    </ScalarVariable>
    <ScalarVariable name="UA_ambient" valueReference="45" description="Heat loss per kelvin: outer area times heat transfer coefficient" causality="parameter" variability="tunable" initial="exact">
      <Real unit="W/K" min="0.0" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="T_ambient" valueReference="46" description="Ambient temperature" causality="parameter" variability="tunable" initial="exact">
      <Real unit="K" displayUnit="degC" min="200.0" max="400.0" nominal="300.0" start="293.15" />
    </ScalarVariable>
    <ScalarVariable name="balance.mass" valueReference="47" description="Mass held" causality="output" variability="continuous" initial="calculated">
      <Real unit="kg" />
    </ScalarVariable>
    <ScalarVariable name="balance.energy" valueReference="48" description="Energy held" causality="output" variability="continuous" initial="calculated">
      <Real unit="J" displayUnit="MJ" nominal="1000000.0" />
    </ScalarVariable>
    <ScalarVariable name="balance.mass_supplied" valueReference="2" description="Net mass that has come in other than through ports" causality="output" variability="continuous" initial="exact">
      <Real unit="kg" nominal="10.0" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="balance.energy_supplied" valueReference="3" description="Net energy that has come in other than through ports" causality="output" variability="continuous" initial="exact">
      <Real unit="J" displayUnit="MJ" nominal="10000000.0" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="balance.entropy_generated" valueReference="4" description="Entropy generated in the unit so far" causality="output" variability="continuous" initial="exact">
      <Real unit="J/K" nominal="100000.0" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="p_start" valueReference="49" description="Pressure at the start" causality="parameter" variability="fixed" initial="exact">
      <Real unit="Pa" displayUnit="bar" min="700.0" max="16500000.0" nominal="100000.0" start="1000000.0" />
    </ScalarVariable>
    <ScalarVariable name="fill_start" valueReference="50" description="The water's share of the volume at the start" causality="parameter" variability="fixed" initial="exact">
      <Real unit="1" min="0.002" max="0.998" start="0.5" />
    </ScalarVariable>
    <ScalarVariable name="T_start" valueReference="51" description="Temperature at the start; below the boiling point, air makes up the rest of p_start" causality="calculatedParameter" variability="fixed" initial="calculated">
      <Real unit="K" displayUnit="degC" min="274.0" max="623.15" nominal="300.0" />
    </ScalarVariable>
    <ScalarVariable name="outlet.p" valueReference="52" description="Pressure" causality="output" variability="continuous" initial="calculated">
      <Real unit="Pa" displayUnit="bar" min="0.0" nominal="100000.0" />
    </ScalarVariable>
    <ScalarVariable name="outlet.h" valueReference="53" description="Specific enthalpy of whatever would leave by this port" causality="output" variability="continuous" initial="calculated">
      <Real unit="J/kg" displayUnit="kJ/kg" nominal="1000000.0" />
    </ScalarVariable>
    <ScalarVariable name="outlet.m_flow" valueReference="18" description="Mass flow into the unit" causality="input" variability="continuous">
      <Real unit="kg/s" nominal="0.4" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="outlet.H_flow" valueReference="19" description="Enthalpy flow into the unit" causality="input" variability="continuous">
      <Real unit="W" displayUnit="kW" nominal="1000000.0" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="drain.p" valueReference="54" description="Pressure" causality="output" variability="continuous" initial="calculated">
      <Real unit="Pa" displayUnit="bar" min="0.0" nominal="100000.0" />
    </ScalarVariable>
    <ScalarVariable name="drain.h" valueReference="55" description="Specific enthalpy of whatever would leave by this port" causality="output" variability="continuous" initial="calculated">
      <Real unit="J/kg" displayUnit="kJ/kg" nominal="1000000.0" />
    </ScalarVariable>
    <ScalarVariable name="drain.m_flow" valueReference="20" description="Mass flow into the unit" causality="input" variability="continuous">
      <Real unit="kg/s" nominal="0.4" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="drain.H_flow" valueReference="21" description="Enthalpy flow into the unit" causality="input" variability="continuous">
      <Real unit="W" displayUnit="kW" nominal="1000000.0" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="p" valueReference="56" description="Pressure" causality="output" variability="continuous" initial="calculated">
      <Real unit="Pa" displayUnit="bar" min="0.0" nominal="100000.0" />
    </ScalarVariable>
    <ScalarVariable name="T" valueReference="57" description="Temperature of the water" causality="output" variability="continuous" initial="calculated">
      <Real unit="K" displayUnit="degC" min="0.0" nominal="300.0" />
    </ScalarVariable>
    <ScalarVariable name="fill" valueReference="9" description="The water's share of the volume" causality="output" variability="continuous" initial="calculated">
      <Real unit="1" />
    </ScalarVariable>
    <ScalarVariable name="mass" valueReference="5" description="Mass of water and steam" causality="output" variability="continuous" initial="calculated">
      <Real unit="kg" nominal="100.0" />
    </ScalarVariable>
    <ScalarVariable name="m_water" valueReference="58" description="Mass of the water" causality="output" variability="continuous" initial="calculated">
      <Real unit="kg" nominal="100.0" />
    </ScalarVariable>
    <ScalarVariable name="m_steam" valueReference="59" description="Mass of the steam" causality="output" variability="continuous" initial="calculated">
      <Real unit="kg" nominal="1.0" />
    </ScalarVariable>
    <ScalarVariable name="m_air" valueReference="6" description="Air left from a cold start" causality="local" variability="continuous" initial="calculated">
      <Real unit="kg" nominal="10.0" />
    </ScalarVariable>
    <ScalarVariable name="energy" valueReference="7" description="Internal energy of the contents and the shell" causality="local" variability="continuous" initial="calculated">
      <Real unit="J" displayUnit="MJ" nominal="100000000.0" />
    </ScalarVariable>
    <ScalarVariable name="orientation" valueReference="60" description="How the cylinder stands" causality="parameter" variability="tunable" initial="exact">
      <Enumeration declaredType="SteamPlant.Vessels.Internal.Orientation" start="1" />
    </ScalarVariable>
    <ScalarVariable name="diameter" valueReference="61" description="Inner diameter, by default a quarter of the length" causality="calculatedParameter" variability="fixed" initial="calculated">
      <Real unit="m" min="0.01" />
    </ScalarVariable>
    <ScalarVariable name="release_flux_max" valueReference="62" description="Steam drawn per area of water surface above which the run warns; 0 for no limit" causality="parameter" variability="tunable" initial="exact">
      <Real unit="kg/(m2.s)" min="0.0" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="inlet.p" valueReference="63" description="Pressure" causality="output" variability="continuous" initial="calculated">
      <Real unit="Pa" displayUnit="bar" min="0.0" nominal="100000.0" />
    </ScalarVariable>
    <ScalarVariable name="inlet.h" valueReference="64" description="Specific enthalpy of whatever would leave by this port" causality="output" variability="continuous" initial="calculated">
      <Real unit="J/kg" displayUnit="kJ/kg" nominal="1000000.0" />
    </ScalarVariable>
    <ScalarVariable name="inlet.m_flow" valueReference="22" description="Mass flow into the unit" causality="input" variability="continuous">
      <Real unit="kg/s" nominal="0.4" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="inlet.H_flow" valueReference="23" description="Enthalpy flow into the unit" causality="input" variability="continuous">
      <Real unit="W" displayUnit="kW" nominal="1000000.0" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="feedwater.p" valueReference="65" description="Pressure" causality="output" variability="continuous" initial="calculated">
      <Real unit="Pa" displayUnit="bar" min="0.0" nominal="100000.0" />
    </ScalarVariable>
    <ScalarVariable name="feedwater.h" valueReference="66" description="Specific enthalpy of whatever would leave by this port" causality="output" variability="continuous" initial="calculated">
      <Real unit="J/kg" displayUnit="kJ/kg" nominal="1000000.0" />
    </ScalarVariable>
    <ScalarVariable name="feedwater.m_flow" valueReference="24" description="Mass flow into the unit" causality="input" variability="continuous">
      <Real unit="kg/s" nominal="0.4" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="feedwater.H_flow" valueReference="25" description="Enthalpy flow into the unit" causality="input" variability="continuous">
      <Real unit="W" displayUnit="kW" nominal="1000000.0" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="m_flow_draw" valueReference="26" description="Plain draw of steam, positive out" causality="input" variability="continuous">
      <Real unit="kg/s" nominal="0.4" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="m_flow_feedwater" valueReference="27" description="Plain supply of feedwater" causality="input" variability="continuous">
      <Real unit="kg/s" min="0.0" nominal="0.4" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="T_feedwater" valueReference="28" description="Temperature of m_flow_feedwater" causality="input" variability="continuous">
      <Real unit="K" displayUnit="degC" min="273.15" max="623.15" nominal="300.0" start="293.15" />
    </ScalarVariable>
    <ScalarVariable name="m_flow_drain" valueReference="29" description="Plain draw of water" causality="input" variability="continuous">
      <Real unit="kg/s" min="0.0" nominal="0.4" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="level" valueReference="67" description="Height of the water above the bottom" causality="output" variability="continuous" initial="calculated">
      <Real unit="m" />
    </ScalarVariable>
    <ScalarVariable name="release_flux" valueReference="68" description="Steam drawn per area of water surface" causality="output" variability="continuous" initial="calculated">
      <Real unit="kg/(m2.s)" />
    </ScalarVariable>
    <ScalarVariable name="der(balance.mass_supplied)" valueReference="10" causality="local" variability="continuous" initial="calculated">
      <Real unit="kg/s" derivative="8" />
    </ScalarVariable>
    <ScalarVariable name="der(balance.energy_supplied)" valueReference="11" causality="local" variability="continuous" initial="calculated">
      <Real unit="J/s" derivative="9" />
    </ScalarVariable>
    <ScalarVariable name="der(balance.entropy_generated)" valueReference="12" causality="local" variability="continuous" initial="calculated">
      <Real unit="(J/K)/s" derivative="10" />
    </ScalarVariable>
    <ScalarVariable name="der(mass)" valueReference="13" causality="local" variability="continuous" initial="calculated">
      <Real unit="kg/s" derivative="25" />
    </ScalarVariable>
    <ScalarVariable name="der(m_air)" valueReference="14" causality="local" variability="continuous" initial="calculated">
      <Real unit="kg/s" derivative="28" />
    </ScalarVariable>
    <ScalarVariable name="der(energy)" valueReference="15" causality="local" variability="continuous" initial="calculated">
      <Real unit="J/s" derivative="29" />
    </ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs>
      <Unknown index="6" dependencies="25 28" />
      <Unknown index="7" dependencies="29" />
      <Unknown index="8" dependencies="8" />
      <Unknown index="9" dependencies="9" />
      <Unknown index="10" dependencies="10" />
      <Unknown index="14" dependencies="25 28 29" />
      <Unknown index="15" dependencies="25 28 29" />
      <Unknown index="18" dependencies="25 28 29" />
      <Unknown index="19" dependencies="25 28 29" />
      <Unknown index="22" dependencies="25 28 29" />
      <Unknown index="23" dependencies="25 28 29" />
      <Unknown index="24" dependencies="25 28 29" />
      <Unknown index="25" dependencies="25" />
      <Unknown index="26" dependencies="25 28 29" />
      <Unknown index="27" dependencies="25 28 29" />
      <Unknown index="33" dependencies="25 28 29" />
      <Unknown index="34" dependencies="25 28 29" />
      <Unknown index="37" dependencies="25 28 29" />
      <Unknown index="38" dependencies="25 28 29" />
      <Unknown index="45" dependencies="25 28 29" />
      <Unknown index="46" dependencies="16 25 28 29 35 41" />
    </Outputs>
    <Derivatives>
      <Unknown index="47" dependencies="25 28 29 41 42 44" />
      <Unknown index="48" dependencies="25 28 29 41 42 43 44" />
      <Unknown index="49" dependencies="25 28 29 42 43" />
      <Unknown index="50" dependencies="16 20 35 39 41 42 44" />
      <Unknown index="51" dependencies="25 28 29" />
      <Unknown index="52" dependencies="17 21 25 28 29 36 40 41 42 43 44" />
    </Derivatives>
    <InitialUnknowns>
      <Unknown index="6" dependencies="1 11 12" />
      <Unknown index="7" dependencies="1 2 3 11 12" />
      <Unknown index="13" dependencies="11" />
      <Unknown index="14" dependencies="1 11 12" />
      <Unknown index="15" dependencies="11" />
      <Unknown index="18" dependencies="1 11 12" />
      <Unknown index="19" dependencies="11" />
      <Unknown index="22" dependencies="1 11 12" />
      <Unknown index="23" dependencies="11" />
      <Unknown index="24" dependencies="12" />
      <Unknown index="25" dependencies="1 11 12" />
      <Unknown index="26" dependencies="1 11 12" />
      <Unknown index="27" dependencies="1 11 12" />
      <Unknown index="28" dependencies="1 11 12" />
      <Unknown index="29" dependencies="1 2 3 11 12" />
      <Unknown index="31" dependencies="1" />
      <Unknown index="33" dependencies="1 11 12" />
      <Unknown index="34" dependencies="11" />
      <Unknown index="37" dependencies="1 11 12" />
      <Unknown index="38" dependencies="11" />
      <Unknown index="45" dependencies="1 12 30" />
      <Unknown index="46" dependencies="1 12 16 30 35 41" />
      <Unknown index="47" dependencies="1 11 12 41 42 44" />
      <Unknown index="48" dependencies="1 4 5 11 12 41 42 43 44" />
      <Unknown index="49" dependencies="1 4 5 11 12 42 43" />
      <Unknown index="50" dependencies="16 20 35 39 41 42 44" />
      <Unknown index="51" dependencies="1 11 12" />
      <Unknown index="52" dependencies="1 4 5 11 12 17 21 36 40 41 42 43 44" />
    </InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
