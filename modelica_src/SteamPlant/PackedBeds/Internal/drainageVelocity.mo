within SteamPlant.PackedBeds.Internal;
function drainageVelocity "Superficial velocity of draining water: a parabola, then a line"
  input Drainage law;
  input Units.Ratio excess "Holdup above the static one";
  output Real u(unit="m/s");
protected
  Units.Ratio mobile = max(excess, 0)^2/(max(excess, 0) + 1e-4) "Rounded off at zero";
  Units.Ratio trickling = mobile/sqrt(sqrt(sqrt(1 + (mobile/law.knee)^8)))
    "Its part below the knee";
algorithm
  u := law.quadratic*trickling^2 + law.linear*trickling + law.slope*(mobile - trickling);
end drainageVelocity;
