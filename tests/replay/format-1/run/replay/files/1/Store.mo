model Store "x is the integral of gain * u"
  input Real u(unit = "kg/s", start = 0), gain(start = 1);
  output Real x(unit = "kg", start = 0, fixed = true);
equation
  der(x) = gain * u;
end Store;
