<?xml version='1.0' encoding='UTF-8'?>
<fmiModelDescription fmiVersion="2.0" modelName="Store" guid="{b7e5c9b9-6135-a887-b9df-7cd2bf42a669}" description="x is the integral of gain * u" generationTool="steamcosim 0.1.0" variableNamingConvention="structured" numberOfEventIndicators="0">
  <ModelExchange modelIdentifier="Store" canNotUseMemoryManagementFunctions="true" canGetAndSetFMUstate="true" canSerializeFMUstate="true" providesDirectionalDerivative="true" />
  <CoSimulation modelIdentifier="Store" canHandleVariableCommunicationStepSize="true" canInterpolateInputs="true" maxOutputDerivativeOrder="1" canNotUseMemoryManagementFunctions="true" canGetAndSetFMUstate="true" canSerializeFMUstate="true" providesDirectionalDerivative="true" />
  <UnitDefinitions>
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
    <ScalarVariable name="u" valueReference="4" causality="input" variability="continuous">
      <Real unit="kg/s" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="gain" valueReference="5" causality="input" variability="continuous">
      <Real start="1.0" />
    </ScalarVariable>
    <ScalarVariable name="x" valueReference="2" causality="output" variability="continuous" initial="exact">
      <Real unit="kg" start="0.0" />
    </ScalarVariable>
    <ScalarVariable name="der(x)" valueReference="3" causality="local" variability="continuous" initial="calculated">
      <Real unit="kg/s" derivative="3" />
    </ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs>
      <Unknown index="3" dependencies="3" />
    </Outputs>
    <Derivatives>
      <Unknown index="4" dependencies="1 2" />
    </Derivatives>
    <InitialUnknowns>
      <Unknown index="4" dependencies="1 2" />
    </InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
