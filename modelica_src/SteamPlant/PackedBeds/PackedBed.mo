within SteamPlant.PackedBeds;
model PackedBed "A flooded bed of particles that drains and is sterilised by steam"
  import SteamPlant.PackedBeds.Internal.{T_zero, cp_water, gravity, k_water, mu_water};
  parameter Units.Length diameter(min=1e-3) = 0.095 "Bore of the bed";
  parameter Units.Length depth(min=1e-3) = 0.18 "Depth of the bed, with its fringe";
  parameter Units.Length particle_diameter(min=1e-4, displayUnit="mm") = 0.002
    "Diameter of a particle";
  parameter Units.Length fringe_thickness(min=1e-4, displayUnit="mm") = fringe_estimate
    "Thickness of the layer at the bottom that stays flooded";
  parameter Units.Ratio porosity(min=0.1, max=0.9) = 0.459854 "The pores' share of the volume";
  parameter Units.Temperature T_start(min=273.15, max=623.15) = 290.15 "Temperature at the start";
  parameter Units.Density rho_particle(min=1) = 2877 "Density of a particle";
  parameter Units.SpecificHeatCapacity cp_particle(min=1) = 846 "Specific heat of a particle";
  parameter Units.ThermalConductivity k_particle(min=1e-3) = k_glass "Conductivity of a particle";
  parameter Units.ThermalConductivity k_flooded(min=0) = k_flooded_glass
    "Conductivity of the flooded bed, fitted for glass; 0 takes Maxwell's formula";
  parameter Units.Density rho_water(min=500, max=2000) = 957.8 "Density of the water";
  parameter Real surface_tension(unit="N/m", min=0) = 0.0589 "Of the water, for fringe_estimate";
  parameter Units.Ratio condensation_factor(min=0) = 0.364
    "Fitted factor on the coefficient of a lone sphere; 0 lets the bed drain with no steam";
  parameter Units.Ratio pore_exponent(min=1) = 3 "Fitted power of the pore space open to steam";
  parameter Boolean vertical_conduction = true "Whether the wet bed above the fringe conducts";
  parameter Units.Temperature T_reference(min=274, max=600) = 394.25
    "Reference temperature of the lethality";
  parameter Units.TemperatureDifference z_value(min=1) = 10
    "Rise of temperature that makes the lethal rate tenfold";
  parameter Integer layers(min=1) = 20 "Layers above the fringe";
  parameter Integer fringe_layers(min=1) = 10 "Layers in the fringe";
  parameter Integer shells(min=1) = 10 "Shells in a particle";
  parameter Integer probes(min=1) = 3 "Number of temperature probes";
  parameter Units.Length z_probe[probes](each min=0) = fill(0.01, probes)
    "Heights of the probes above the screen";
  final parameter Units.Length fringe_estimate(displayUnit="mm") =
    max(7.566*surface_tension/(rho_water*gravity*particle_diameter) - 0.00574, 0.001)
    "Thickness of the fringe by Wu's correlation";
  final parameter Units.ThermalConductivity k_fringe = if k_flooded > 0 then k_flooded
    else k_water*(1 + 3*solid*(k_particle - k_water)
      /(k_particle + 2*k_water - solid*(k_particle - k_water)))
    "Conductivity of the flooded bed, as used";
  Interfaces.FlowPort inlet(m_flow(nominal=0.01), H_flow(nominal=3e4),
    m_total(nominal=0.01), H_total(nominal=3e4));
  input Boolean exposed(start=true) "False holds the bed as it is, with no flows";
  output Units.Temperature T_steam "Dew point of the steam";
  output Units.Temperature T_fringe "Temperature in the middle of the fringe";
  output Units.Temperature T_cold "Lowest temperature of the fringe and the particles' cores";
  output Units.Time lethality_min(nominal=60, displayUnit="min") "F value of the least heated place";
  output Units.Time lethality_max(nominal=60, displayUnit="min") "F value of the most heated place";
  output Units.Mass m_steam(nominal=0.01) "Steam taken so far";
  output Units.Mass m_water(nominal=0.01) "Water in the bed";
  output Units.Mass m_drain(start=0, fixed=true, nominal=0.01) "Water drained so far";
  output Units.MassFlowRate m_flow_steam(nominal=0.01) "Steam taken; negative while water boils off";
  output Units.MassFlowRate m_flow_drain(nominal=0.01) "Pore water and condensate leaving";
  output Units.Power H_flow_drain(nominal=3e4) "Their enthalpy flow";
  output Units.Length z_front(nominal=0.1) "Height above which the water is over half-way heated";
  output Units.Temperature T_probe[probes] "Temperature of the water at each probe";
  output Interfaces.Balance balance(energy_supplied(start=0, fixed=true, nominal=3e4));
  Units.HeatTransferCoefficient h_sphere "Condensation coefficient of a lone sphere";
  Units.Ratio holdup[layers](each start=porosity, each fixed=true, each nominal=0.01)
    "Water per volume of each layer above the fringe, counted upwards";
  Real velocity[layers](each unit="m/s", each nominal=0.01) "Superficial velocity out of each layer";
protected
  constant Units.ThermalConductivity k_glass = 1.06;
  constant Units.ThermalConductivity k_flooded_glass = 1.4506;
  constant Units.Ratio holdup_dry = 0.005 "Holdup at which a drying film has half its contact";
  parameter Units.Ratio solid = 1 - porosity "The particles' share of the volume";
  parameter Units.Length radius = particle_diameter/2;
  parameter Units.Area area = Functions.pi/4*diameter^2 "Cross-section";
  parameter Units.Length dz = max(depth - fringe_thickness, 1e-9)/layers "Thickness of a layer";
  parameter Units.Length dy = fringe_thickness/fringe_layers "And of one in the fringe";
  parameter Units.Length centres[fringe_layers + layers] = cat(1,
    {(i - 0.5)*dy for i in 1:fringe_layers}, {fringe_thickness + (i - 0.5)*dz for i in 1:layers});
  parameter Real water_capacity(unit="J/(m3.K)") = rho_water*cp_water;
  parameter Internal.Drainage drainage = Internal.drainageOf(particle_diameter);
  Internal.Bead bead[layers](each shells=shells, each radius=radius, each k=k_particle,
    each capacity=rho_particle*cp_particle, each T_start=T_start, each active=exposed);
  Internal.Fringe fringe(layers=fringe_layers, thickness=fringe_thickness, k=k_fringe,
    capacity=solid*rho_particle*cp_particle + porosity*water_capacity, T_start=T_start,
    T_steam=T_steam, active=exposed);
  Media.Phase boiling = Media.Water.saturatedLiquid(inlet.p);
  Media.Phase dry = Media.Water.saturatedVapour(inlet.p);
  Units.TemperatureDifference dT_start = sqrt((T_steam - T_start)^2 + 1) "Never zero";
  // Heats are counted down to the model's own water, so that the port's energy is kept exactly.
  Units.SpecificEnergy h_condensate = cp_water*(T_steam - T_zero);
  Units.SpecificEnergy condensing = max(inlet.h - h_condensate, 1e4) "Heat that the steam gives";
  Units.SpecificEnergy evaporating = dry.h - h_condensate "Heat that makes steam";
  Real film_heat[layers](each unit="J/m3", each nominal=1e6, each fixed=true,
    each start=water_capacity*porosity*(T_start - T_zero)) "Enthalpy of the water per bed volume";
  Units.Temperature T_film[layers] "Temperature of the water";
  Units.Ratio swelling[layers] "Radius of a wet particle over that of a dry one";
  Real q[layers](each unit="W/m3", each nominal=1e6) "Heat from the steam to the water";
  Real m_rate[layers](each unit="kg/(m3.s)") "Steam condensing";
  Real H_flux[layers](each unit="W/m2", each nominal=1e4) "Energy down out of each layer";
  Units.MassFlux m_flux_top = Internal.condensate(fringe.q_top, condensing, evaporating);
  Units.MassFlux m_flux_bottom = Internal.condensate(fringe.q_bottom, condensing, evaporating);
  Units.Time lethality[fringe_layers + layers](each start=0, each fixed=true, each nominal=60)
    "F value of each layer of the fringe, then of each core";
  Units.Temperature T_inner[fringe_layers + layers] = cat(1, fringe.T,
    {bead[i].T[shells] for i in 1:layers}) "Temperatures of those places";
  Units.Area active_area = if exposed then area else 0;
equation
  T_steam = dry.T;
  h_sphere = 0.826*(gravity*rho_water*(rho_water - dry.rho)*k_water^3
    *(dry.h - boiling.h + 0.68*cp_water*dT_start)/(mu_water*dT_start*particle_diameter))^0.25;

  // The draining zone.
  for i in 1:layers loop
    T_film[i] = T_zero + film_heat[i]/(water_capacity*holdup[i]);
    swelling[i] = (1 + holdup[i]/solid)^(1/3);
    bead[i].T_outside = T_film[i];
    bead[i].h_surface = k_water/(radius*(swelling[i] - 1));
    q[i] = condensation_factor*h_sphere*max(porosity - holdup[i], 0)^pore_exponent
      *3*solid/radius*swelling[i]^2*(T_steam - T_film[i])*holdup[i]^4/(holdup[i]^4 + holdup_dry^4);
    m_rate[i] = Internal.condensate(q[i], condensing, evaporating);
    velocity[i] = Internal.drainageVelocity(drainage,
      holdup[i] - min(Internal.staticHoldup((i - 1)*dz, dz), porosity));
    H_flux[i] = water_capacity*velocity[i]*(T_film[i] - T_zero)
      + (if not vertical_conduction then 0
      elseif i == 1 then 2*k_fringe*(T_film[1] - fringe.T[fringe_layers])
        /(dz*porosity/holdup[1] + dy)
      else 2*k_fringe*(T_film[i] - T_film[i - 1])/(dz*porosity*(1/holdup[i] + 1/holdup[i - 1])));
    der(holdup[i]) = if not exposed then 0
      else ((if i < layers then velocity[i + 1] else 0) - velocity[i])/dz + m_rate[i]/rho_water;
    der(film_heat[i]) = if not exposed then 0
      else ((if i < layers then H_flux[i + 1] else 0) - H_flux[i])/dz
        + q[i] + m_rate[i]*h_condensate - solid*bead[i].q;
  end for;

  // The fringe stores no more water, so all that arrives passes through it.
  fringe.h_face = condensation_factor*h_sphere*porosity^pore_exponent;
  fringe.m_flux = rho_water*velocity[1] + m_flux_top;
  fringe.H_flux_top = H_flux[1] + m_flux_top*h_condensate;

  // The flows and the audit.
  m_flow_steam = active_area*(dz*sum(m_rate) + m_flux_top + m_flux_bottom);
  m_flow_drain = active_area*(fringe.m_flux + m_flux_bottom);
  H_flow_drain = active_area*(fringe.H_flux_bottom + m_flux_bottom*h_condensate);
  inlet.m_flow = -m_flow_steam;
  inlet.H_flow = -m_flow_steam*h_condensate
    - active_area*(dz*sum(q) + fringe.q_top + fringe.q_bottom);
  der(inlet.m_total) = inlet.m_flow;
  der(inlet.H_total) = inlet.H_flow;
  der(m_drain) = m_flow_drain;
  der(balance.energy_supplied) = -H_flow_drain;
  m_steam = -inlet.m_total;
  m_water = rho_water*area*(porosity*fringe_thickness + dz*sum(holdup));
  balance.mass = m_water;
  balance.mass_supplied = -m_drain;
  balance.energy = area*(dy*fringe.capacity*sum(fringe.T .- T_zero)
    + dz*sum(film_heat[i] + solid*bead[i].capacity*(bead[i].T_mean - T_zero) for i in 1:layers));

  // The readings.
  for i in 1:probes loop
    T_probe[i] = Internal.interpolate(z_probe[i], centres, cat(1, fringe.T, T_film));
  end for;
  T_fringe = (fringe.T[div(fringe_layers + 1, 2)] + fringe.T[div(fringe_layers, 2) + 1])/2;
  T_cold = min(T_inner);
  z_front = depth - dz/2*sum(1 + tanh(10*(T_film[i] - T_start)*(T_steam - T_start)/dT_start^2 - 5)
    for i in 1:layers);
  for i in 1:fringe_layers + layers loop
    der(lethality[i]) = if exposed then exp(log(10)/z_value*(T_inner[i] - T_reference)) else 0;
  end for;
  lethality_min = min(lethality);
  lethality_max = max(lethality);

  assert(depth > fringe_thickness, "The bed is no deeper than its fringe of "
    + String(1000*fringe_thickness) + " mm. Raise depth or lower fringe_thickness.");
  assert(max(z_probe) <= depth*(1 + 1e-9), "A probe at " + String(max(z_probe)) + " m lies above "
    + "the bed, and reads its top layer. Lower z_probe or raise depth.", AssertionLevel.warning);
  assert(noEvent(inlet.h > h_condensate + 1e4) or not exposed,
    "The bed is fed with water. Join it to a steam port.");
  assert(particle_diameter >= 0.0019 and particle_diameter <= 0.005, "Drainage was measured for "
    + "particles of 2 to 5 mm only. The nearer of these sizes' laws is used.",
    AssertionLevel.warning);
  assert(abs(k_particle - k_glass) < 0.1 or abs(k_flooded - k_flooded_glass) > 0, "k_flooded was "
    + "fitted for glass. For another material give its value, or 0 for Maxwell's formula.",
    AssertionLevel.warning);
  // The fringe forms only as the bed drains.
  assert(noEvent(holdup[layers] > porosity/2) or abs(log(fringe_thickness/fringe_estimate)) < log(1.5),
    "fringe_thickness is far from the " + String(1000*fringe_estimate) + " mm that Wu's correlation "
    + "gives for these particles. Unless it was measured, change it with particle_diameter.",
    AssertionLevel.warning);
  annotation(Documentation(info="<html>
<p>One pocket of a continuous steriliser, from the moment at which it is lifted out of the water
seal into the steam. The water drains within seconds, except from a capillary fringe on the screen.
Steam cannot enter the fringe, which therefore sets the process time.</p>
<h4>Assumptions</h4>
<ul>
<li>The bed starts flooded to its top. It has no wall and no air, its properties are constant, and
the steam has one pressure throughout. The defaults describe glass beads.</li>
<li>Above the fringe each layer has a well-mixed film of water on equal spheres. The fringe is a
uniform slab of fixed thickness. No front is tracked: a layer heats as its pores open.</li>
<li>Wet or superheated steam heats at its dew point and gives up all its enthalpy. What boils off
leaves saturated. The drained water leaves the plant.</li>
<li>A falling pressure is treated crudely: films evaporate until they are nearly dry, but the fringe
does not flash. It replaces what its faces lose from below, so the drain flow turns negative.</li>
<li>While the bed drains, its lowest layers hold more water than their pores can for some seconds,
because the drainage law knows nothing of the layer below.</li>
</ul>
<h4>Equations</h4>
<p>With the holdup <code>b</code>, the porosity <code>e</code>, the particle diameter <code>d</code>
and <code>dT = T_steam - T_start</code>, per volume of a layer:</p>
<pre>h_sphere = 0.826 (g rho_w (rho_w - rho'') k_w^3 (h'' - h' + 0.68 cp_w dT)/(mu_w dT d))^0.25
q        = condensation_factor h_sphere (e - b)^pore_exponent wet_surface (T_steam - T_film)
db/dt    = (u_above - u)/dz + q/(rho_w (inlet.h - h_w(T_steam)))
u        = a parabola in b - b_static up to 6 mm/s, then a line to the flooded bed's velocity
b_static = 0.024 + 0.330 exp(-57.51 (z - fringe_thickness)/m)
fringe_estimate = 7.566 surface_tension/(rho_w g d) - 5.74 mm, and at least 1 mm
d(lethality)/dt = 10^((T - T_reference)/z_value), in each fringe layer and each core</pre>
<p>A film conducts to its spheres across its own thickness, and to the next layer with
<code>k_fringe b/e</code>. The fringe conducts, carries the draining water, and takes heat on both
faces with the coefficient of an empty layer.</p>
<h4>Typical use</h4>
<p>Join <code>inlet</code> to a steam source or to a <code>Header</code> that stands for the
chamber, as in <code>packed-bed</code> and <code>packed-bed-accumulator</code>. For a conveyor,
multiply <code>m_steam</code> at the residence time by the pockets per second. For a food, set the
particle's properties and <code>k_flooded = 0</code>, and measure <code>fringe_thickness</code>:
the heating time grows almost with its square.</p>
<h4>Validation</h4>
<p>The <code>packed_bed</code> cases of <code>steamcosim validate</code>, for glass beads of 2 to
5 mm at 121 °C. The heating times are no independent test, since the coefficient on the fringe's
faces and its thickness were chosen with them in view.</p>
<p><strong>The effect of bed depth is not reproduced.</strong> Beds of 2, 11 and 18 cm were measured
to heat in 100, 310 and 470 s; the equations give about 470 s for all three. Do not use the model to
choose a depth. The upper bed heats too early, in 10 s against 26 s. <strong>No data stand behind
the lethality, and it cannot certify a food process.</strong></p>
<h4>Source</h4>
<p>Wu (2009), Numerical model for isobaric steam heating of initially saturated packed beds, PhD
dissertation, Pennsylvania State University, chapters 4 and 6. The smooth drainage law, the vertical
conduction, the film's resistance, the coefficient on the fringe's faces and the lethality are this
library's.</p>
</html>"));
end PackedBed;
