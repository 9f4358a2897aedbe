within SteamPlant.HeatPumps;
model RecompressionHeatPump "Lifts vapour to a steam pressure in stages of turbo compressors (MVR)"
  extends Internal.TrainData;
  import SteamPlant.HeatPumps.Internal.Control;
  import SteamPlant.Media.Water;
  parameter Control control = Control.flow_demand "Whether it follows a flow demand or a speed";
  parameter Units.MassFlowRate m_flow_nominal(min=1e-6) = 0.2
    "Rated delivery: the limit of a flow demand, and the map's rated point";
  parameter Units.Ratio drive_efficiency(min=0.1, max=1) = 0.9 "Shaft power over electricity";
  parameter Units.Time time_constant(min=0.01) = 10 "Lag of the flow, or of the speed";
  parameter Units.Temperature T_condensate(min=273.16, max=623.15) = 363.15
    "Temperature down to which the consumer uses the steam, for Q_flow and cop";
  parameter Units.Ratio exported_share(min=0, max=1) = 0
    "Share of the intercoolers' heat that is sold or reused";
  parameter Units.Pressure p_source_min(min=1000, max=100e5) = 5000
    "Source pressure below which the flow is cut back at once; none is drawn at 90 % of it";
  parameter Units.Ratio pressure_ratio_max(min=1.1, max=20) = 4
    "Pressure ratio of a stage beyond which a flow demand stops the run";
  parameter Units.Pressure p_source_nominal(min=1000, max=100e5) = 70182 "The map's rated source";
  parameter Units.Pressure p_nominal(min=1000, max=160e5) = 587400 "The map's rated delivery";
  parameter Integer map_points(min=2, max=100) = 13 "Length of the map's table";
  parameter Units.Ratio map_flow[map_points] = linspace(0.7, 1.3, map_points)
    "Suction volume flow over the rated one, at rated speed, from surge to choke";
  parameter Units.Ratio map_head[map_points] = {1.135 - 1.5*(x - 0.7)^2 for x in map_flow}
    "Isentropic head over the rated one, at those flows";
  parameter Units.Ratio map_efficiency[map_points] = {1 - 1.5*(x - 1)^2 for x in map_flow}
    "Isentropic efficiency over the rated one, at those flows";
  Interfaces.FlowPort inlet;
  Interfaces.FlowPort outlet;
  input Boolean enabled(start=true) "Whether the machine may run";
  input Units.MassFlowRate m_flow_demand(start=0, min=0) "Steam asked for";
  input Units.Power Q_flow_demand(start=0, min=0) "Heat asked for, on top of m_flow_demand";
  input Units.Ratio speed_demand(start=0, min=0, max=1.2) "Speed asked for, over the rated one";
  output Units.MassFlowRate m_flow "Steam delivered";
  output Units.MassFlowRate m_flow_spray "Water sprayed in, which is part of m_flow";
  output Units.Power Q_flow "Heat that the delivered steam gives down to T_condensate";
  output Units.Power Q_flow_intercooler(nominal=1e5) "Heat to the intercoolers and recycle coolers";
  output Units.Power Q_flow_superheater(nominal=1e5) "Heat from outside that superheats the source";
  output Units.Power P_shaft(nominal=1e5) "Power into the steam";
  output Units.Power P_electric(nominal=1e5) "Electricity being used";
  output Units.Ratio cop "Q_flow over P_electric; 0 with no power, or under 0.1 % of the rated flow";
  output Units.Ratio load(start=0, fixed=true) "The lagged demand for flow or speed, over the rated one";
  output Units.Temperature T "Temperature of the delivered steam";
  output Units.Ratio pressure_ratio[stages] "Of each stage, from flange to flange";
  output Units.Pressure p_discharge[stages] "Pressure after each stage's discharge pipe";
  output Units.Temperature T_suction[stages] "Temperature ahead of each stage's suction pipe";
  output Units.Temperature T_discharge[stages] "Temperature after each stage's discharge pipe";
  output Units.Power P_stage[stages](each nominal=1e5) "Power into the steam in each stage";
  output Boolean surge "Whether a stage recycles steam to stay out of surge";
  output Boolean choke "Whether a stage's choke line limits the flow";
  output Boolean no_lift "Whether the delivery pressure is at or below the source's";
  output Internal.DriveBalance balance(mass_supplied(start=0, fixed=true),
    energy_supplied(start=0, fixed=true));
protected
  constant Units.Time flow_time = 1 "Time in which the flow finds its place on the map";
  parameter Boolean mapped = control == Control.speed;
  Internal.Train train(stages=stages, stage_efficiency=stage_efficiency, superheat=superheat,
    pipe_loss=pipe_loss, intercooling=intercooling, desuperheat=desuperheat, T_coolant=T_coolant,
    T_spray=T_spray, mapped=mapped, p_source=inlet.p, h_source=inlet.h,
    p_delivery=Functions.clamp(outlet.p, inlet.p, inlet.p*(1.01*pressure_ratio_max)^stages),
    head_map=head, efficiency_factor=efficiency_factor, loss_factor=loss_factor);
  Internal.Train rated[if mapped then 1 else 0](each stages=stages,
    each stage_efficiency=stage_efficiency, each superheat=superheat, each pipe_loss=pipe_loss,
    each intercooling=intercooling, each desuperheat=desuperheat, each T_coolant=T_coolant,
    each T_spray=T_spray, each p_source=p_source_nominal, each h_source=0,
    each p_delivery=max(p_nominal, p_source_nominal));
  Units.SpecificEnergy head[stages] "The map's isentropic rise";
  Units.Ratio efficiency_factor[stages];
  Units.Ratio loss_factor[stages];
  Units.Ratio phi[stages] "Suction volume flow over the rated one, referred to rated speed";
  Units.Ratio throughput(start=0, fixed=true) "The same for the mass drawn from the source";
  Units.Ratio push "What drives the throughput up";
  Units.Ratio suction_margin = (inlet.p/p_source_min - 0.9)/0.1 "Below 1 the flow is cut back";
  Units.Ratio asked "The load asked for";
  Units.MassFlowRate m_flow_source;
  Units.MassFlowRate m_flow_recycle[stages];
  Units.Ratio working "Falls to 0 as the lift vanishes and the steam passes by the stages";
  Units.SpecificEnergy h_delivered = inlet.h + working*(train.h[stages + 1] - inlet.h);
  Media.Mixture delivered = Water.state_ph(outlet.p, h_delivered, 2);
  Media.Phase last = train.entering[stages + 1];
  Media.Phase condensate = Water.liquid(outlet.p,
    min(T_condensate, Water.saturationTemperature(outlet.p)));
equation
  der(load) = ((if enabled then asked else 0) - load)/time_constant;
  // A non-return valve keeps the flow from reversing.
  der(throughput) = push*(if noEvent(push > 0) then 1 else min(throughput/0.02, 1))/flow_time;
  no_lift = outlet.p <= inlet.p;
  if mapped then
    asked = Functions.clamp(speed_demand, 0, 1.2);
    working = 1;
    m_flow_source = throughput*load*m_flow_nominal/rated[1].share[stages + 1];
    for i in 1:stages loop
      phi[i] = throughput*train.share[i]/rated[1].share[i]
        *rated[1].entering[i].rho/train.entering[i].rho;
      head[i] = rated[1].head[i]*load^2*Internal.interpolate(map_flow, map_head, phi[i]);
      efficiency_factor[i] = min(Internal.interpolate(map_flow, map_efficiency, phi[i]),
        1/stage_efficiency[i]);
      loss_factor[i] = (load*min(phi[i], map_flow[map_points]))^2;
      m_flow_recycle[i] = max(map_flow[1] - phi[i], 0)*load*m_flow_nominal
        *rated[1].share[i]/rated[1].share[stages + 1]*train.entering[i].rho/rated[1].entering[i].rho;
    end for;
    push = min({log(train.p[stages + 1]/outlet.p), 3*(map_flow[map_points] - max(phi)),
      map_flow[map_points]*suction_margin - throughput});
    surge = load > 0.01 and min(phi) < map_flow[1];
    choke = load > 0.01 and max(phi) > 0.999*map_flow[map_points];
    assert(p_nominal > p_source_nominal, "p_nominal must lie above p_source_nominal.");
    assert(max(rated[1].ratio) <= pressure_ratio_max, "The rated lift is beyond the machine: a stage "
      + "would need a pressure ratio of " + String(max(rated[1].ratio)) + ", above "
      + "pressure_ratio_max. Add stages, or bring p_nominal and p_source_nominal closer.");
    assert(map_flow[1] > 0 and map_head[map_points] > 0 and min(map_efficiency) > 0.1
      and min(map_flow[2:end] - map_flow[1:end - 1]) > 0
      and max(map_head[2:end] - map_head[1:end - 1]) <= 0,
      "The map must run from surge to choke: map_flow positive and rising, map_head positive and "
      + "falling, and map_efficiency above 0.1.");
    assert(noEvent(load < 0.2 or abs(load - asked) > 0.001 or throughput > 0.001 or push > 0),
      "The lift is beyond the machine at this speed: it recycles all its steam and delivers none. "
      + "Raise speed_demand or the source pressure, or lower the delivery pressure.",
      AssertionLevel.warning);
    assert(noEvent(m_flow_demand <= 0 and Q_flow_demand <= 0),
      "On speed control a demand for steam or heat has no effect. Use speed_demand.",
      AssertionLevel.warning);
  else
    asked = min(1,
      (max(m_flow_demand, 0) + max(Q_flow_demand, 0)/(h_delivered - condensate.h))/m_flow_nominal);
    working = Functions.smoothStep((outlet.p/inlet.p - 1)/0.01);
    m_flow_source = load*m_flow_nominal*Functions.smoothStep(suction_margin)
      /(1 + working*(train.share[stages + 1] - 1));
    phi = ones(stages);
    head = zeros(stages);
    efficiency_factor = ones(stages);
    loss_factor = ones(stages);
    m_flow_recycle = zeros(stages);
    push = 0;
    surge = false;
    choke = false;
    assert(noEvent(not enabled or asked <= 0 or suction_margin <= 0
      or max(pressure_ratio) <= pressure_ratio_max),
      "The lift from " + String(inlet.p/1e5) + " to " + String(outlet.p/1e5) + " bar is beyond the "
      + "machine: a stage would exceed pressure_ratio_max = " + String(pressure_ratio_max)
      + ". Add stages, raise the source pressure or lower the delivery pressure.");
    assert(noEvent(load < 0.01 or max(pressure_ratio) <= 3),
      "A stage works at a pressure ratio above 3, where steam turbo compressors usually have "
      + "about 2. Consider more stages.", AssertionLevel.warning);
    assert(noEvent(load < 0.01 or outlet.p > inlet.p),
      "The delivery pressure is not above the source's, so the steam passes uncompressed.",
      AssertionLevel.warning);
    assert(noEvent(speed_demand <= 0),
      "speed_demand has no effect on a flow demand. Set control to speed.", AssertionLevel.warning);
  end if;
  assert(noEvent(load < 0.01 or suction_margin > 0.1),
    "The source pressure is below p_source_min, so the machine draws no steam.",
    AssertionLevel.warning);
  assert(noEvent(load < 0.01 or inlet.h > 2.2e6),
    "The source gives water or very wet steam. Join the inlet to a steam port.");

  m_flow_spray = working*m_flow_source*(train.share[stages + 1] - 1);
  m_flow = m_flow_source + m_flow_spray;
  P_stage = working*(m_flow_source*train.share[1:stages] + m_flow_recycle).*train.work;
  P_shaft = sum(P_stage);
  P_electric = P_shaft/drive_efficiency;
  Q_flow_superheater = working*m_flow_source*(train.h[1] - inlet.h);
  Q_flow_intercooler = working*m_flow_source*sum(train.cooling) + m_flow_recycle*train.work;
  Q_flow = outlet.H_flow - m_flow*condensate.h;
  cop = if noEvent(m_flow > 1e-3*m_flow_nominal and P_electric > 1e-3*m_flow_nominal)
    then Q_flow/P_electric else 0;
  T = T_suction[1] + working*(last.T - T_suction[1]);
  pressure_ratio = train.ratio;
  p_discharge = train.p[2:end];
  T_suction = {train.entering[i].T for i in 1:stages};
  T_discharge = train.leaving.T;

  inlet.m_flow = -m_flow_source;
  inlet.H_flow = -m_flow_source*inlet.h;
  outlet.m_flow = m_flow;
  outlet.H_flow = m_flow_source
    *(inlet.h + working*(train.share[stages + 1]*train.h[stages + 1] - inlet.h));
  der(inlet.m_total) = inlet.m_flow;
  der(inlet.H_total) = inlet.H_flow;
  der(outlet.m_total) = outlet.m_flow;
  der(outlet.H_total) = outlet.H_flow;
  balance.mass = 0;
  balance.energy = 0;
  der(balance.mass_supplied) = m_flow_spray;
  // The recycle's work and its cooling cancel, and are left out so that they cancel exactly.
  der(balance.energy_supplied) = Q_flow_superheater + m_flow_spray*train.spray.h
    + working*m_flow_source*(train.share[1:stages]*train.work - sum(train.cooling));
  der(balance.electricity) = P_electric;
  der(balance.heat_exported) = exported_share*Q_flow_intercooler;
  // The last term is the throttling of spare pressure: T ds = -v dp.
  der(balance.entropy_generated) = (Q_flow_intercooler + P_electric - P_shaft)/T_coolant
    + working*m_flow_source*(train.share[stages + 1]*last.s - train.entering[1].s)
    - m_flow_spray*train.spray.s + m_flow*last.p/(last.rho*last.T)*log(last.p/outlet.p);
  der(balance.entropy_of_mixing) = m_flow*Functions.deliveryEntropy(delivered, outlet.h);
  annotation(Documentation(info="<html>
<h4>Assumptions</h4>
<ul>
<li>The stages, coolers and sprays hold no steam and are steady. The machine starts from rest, and
one lag moves its flow or its speed. Flow never reverses.</li>
<li>Heat from outside gives the source its <code>superheat</code>, and is not charged to
<code>cop</code>. The pipe losses keep the enthalpy. The drive's losses do not reach the steam.
For the entropy, they and the intercoolers' heat leave at <code>T_coolant</code>.</li>
<li>On a flow demand the stages share the pressure ratio equally and keep their efficiencies.
With no lift the steam passes by them, with no power.</li>
<li>On speed control all stages turn at one relative speed. Each is sized for the rated point and
follows one curve by the fan laws, so machines in parallel count as one. Left of the curve a stage
recycles steam through a cooler and pays for it. At its right end the flow is choked, and the
spare pressure is throttled. The pipe losses go with the square of the volume flow.</li>
</ul>
<h4>Equations</h4>
<pre>p_suction   = p_sat(T_sat(p[i]) - pipe_loss),   p_discharge = p_sat(T_sat(p[i + 1]) + pipe_loss)
work        = (h(p_discharge, s_suction) - h_suction)/efficiency
spray       = flow (h - h_target)/(h_target - h_spray),   h_target = h(p, T_sat + superheat)
Q_flow      = m_flow (h_delivered - h(outlet.p, min(T_condensate, T_sat)))
flow demand:  p[i + 1] = inlet.p (outlet.p/inlet.p)^(i/stages)
speed:        phi = (V_flow/V_flow_rated)/speed,   head = head_rated speed^2 map_head(phi)</pre>
<h4>Typical use</h4>
<p>Between a flash tank or an evaporator and a header or an accumulator. For a fixed source, leave
<code>inlet</code> unconnected and set <code>inlet.p</code> and <code>inlet.h</code>.
<code>ClosedCycleHeatPump</code> has the same outlet, demands and main outputs.</p>
<h4>Validation</h4>
<p>The design point is in <code>steamcosim validate</code>; the source's values are a model's, not
measurements. Other steady states are tested against TESPy. The default map is generic, and no data
stand behind it or behind any transient.</p>
<h4>Source</h4>
<p>Rossvoll (2016), High temperature heat pumps in dairy industry utilizing turbo compressor,
master's thesis, NTNU, section 6.2.</p>
</html>"));
end RecompressionHeatPump;
