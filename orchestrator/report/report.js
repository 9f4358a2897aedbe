// Draws the plots and the timeline from the page's data, all on one time axis.
"use strict";
(() => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("data").textContent);
  const signals = new Map(data.signals.map((signal) => [signal.name, signal]));
  const views = [data.overview, ...data.units];
  const MOST_EVENT_LINES = 16;
  const MOST_NAMED_EVENTS = 8;
  const STEP_COLOURS = ["#a9cdea", "#f6c79a", "#abd9bd", "#d0bbe3", "#a5dfe8", "#d6bcb6", "#f2bedb", "#e3e0a0"];
  const drawn = new Set();
  let range = data.range;

  // Plotly reads tags in its texts, and turns these entities back into plain characters.
  const plain = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
  const short = (value) => String(Number(value.toPrecision(5)));
  const cut = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
  const unpack = (place, Kind) =>
    new Kind(Uint8Array.from(atob(data.arrays[place]), (byte) => byte.charCodeAt(0)).buffer);
  const values = ({ low, high, parts }) =>
    Array.from(unpack(parts, Float32Array), (part) => low * (1 - part) + high * part);
  const points = (curve) => ({ x: Array.from(unpack(curve.times, Float64Array)), y: values(curve.values) });

  function layout(more) {
    return {
      margin: { l: 110, r: 230, t: 18, b: 34, autoexpand: false },
      font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1c2630" },
      xaxis: {
        range: [...range],
        ticksuffix: ` ${data.clock}`,
        exponentformat: "none",
        hoverformat: ".7~g",
        gridcolor: "#edf0f3",
        linecolor: "#b5bfc9",
        showline: true,
        zeroline: false,
      },
      legend: { x: 1.01, y: 1, font: { size: 11 }, tracegroupgap: 0, traceorder: "normal" },
      hoverlabel: { namelength: -1 },
      ...more,
    };
  }

  function draw(element, traces, more, name) {
    const saveAs = (format, icon) => ({
      name: format,
      title: `Save as ${format.toUpperCase()}`,
      icon,
      click: () => Plotly.downloadImage(element, { format, filename: name, scale: 2 }),
    });
    const buttons = ["zoom2d", "pan2d", saveAs("png", Plotly.Icons.camera), saveAs("svg", Plotly.Icons.disk)];
    const config = { responsive: true, displaylogo: false, doubleClick: false, showTips: false };
    Plotly.newPlot(element, traces, layout(more), { ...config, modeBarButtons: [buttons] });
    drawn.add(element);
    element.on("plotly_doubleclick", showWholeRun);
    element.on("plotly_relayout", () => zoom(element.layout.xaxis.range));
  }

  function zoom([from, to]) {
    range = [from, to];
    for (const element of drawn) {
      const [start, end] = element.layout.xaxis.range;
      if (start !== from || end !== to) Plotly.relayout(element, { "xaxis.range": [from, to] });
    }
  }

  function showWholeRun() {
    zoom(data.range);
    for (const plot of document.querySelectorAll(".plot")) {
      if (!plot.layout.yaxis.autorange) Plotly.relayout(plot, { "yaxis.autorange": true });
    }
  }

  function signalTraces(signal, nextColour) {
    const color = nextColour();
    const hovertemplate = "%{y:.6~g}";
    const name = plain(signal.name);
    const curve = points(signal);
    const line = { color, width: 1.7, shape: signal.stepped ? "vh" : "linear" };
    const mode = curve.x.length > 1 ? "lines" : "markers";
    const measured = signal.overlays.map((overlay) => ({
      ...points(overlay),
      name: `${plain(overlay.name)} (measured)`,
      mode: "markers",
      marker: { color: nextColour(), size: 5 },
      opacity: 0.8,
      error_y: overlay.uncertainty ? { array: values(overlay.uncertainty), thickness: 0.7, width: 0 } : {},
      hovertemplate,
    }));
    const limits = signal.limits.map((limit) => ({
      x: data.range,
      y: [limit, limit],
      mode: "lines",
      line: { color, width: 1, dash: "dash" },
      legendgroup: name,
      showlegend: false,
      hoverinfo: "skip",
    }));
    return [...measured, { ...curve, name, mode, line, hovertemplate, legendgroup: name }, ...limits];
  }

  const markTrace = {
    x: data.marks.map((mark) => mark.time),
    y: data.marks.map(() => 1),
    text: data.marks.map((mark) => mark.lines.map(plain).join("<br>")),
    marker: { symbol: "triangle-down", size: 7, color: data.marks.map((mark) => data.eventColours[mark.kind]) },
    mode: "markers",
    yaxis: "y2",
    cliponaxis: false,
    showlegend: false,
    hovertemplate: "%{text}<extra></extra>",
  };

  // Where events are many, only the weightier ones get a line across the plot.
  function linedMarks() {
    let marks = data.marks;
    for (const kind of ["step", "interlock", "rule", "fault", "alarm"]) {
      if (marks.length > MOST_EVENT_LINES) marks = marks.filter((mark) => mark.kind !== kind);
    }
    return marks;
  }

  function eventShapes() {
    const across = { yref: "paper", y0: 0, y1: 1 };
    const lines = linedMarks().map(({ time, kind }) => {
      const line = { color: data.eventColours[kind], width: 1, dash: "dot" };
      return { ...across, type: "line", x0: time, x1: time, line, opacity: 0.6 };
    });
    const faults = data.lanes.filter((lane) => lane.kind === "fault").flatMap((lane) => lane.spans);
    const bands = faults.map(([x0, x1]) => ({ ...across, x0, x1, fillcolor: "#c0392b10", line: { width: 0 } }));
    return bands.length > MOST_EVENT_LINES ? lines : [...bands, ...lines];
  }

  function eventNames() {
    const marks = linedMarks();
    if (marks.length > MOST_NAMED_EVENTS) return [];
    const room = (data.range[1] - data.range[0]) / 60;
    const apart = marks.filter((mark, place) => !place || mark.time - marks[place - 1].time > room);
    return apart.map((mark) => ({
      x: mark.time,
      y: 0.03,
      yref: "paper",
      text: plain(cut(mark.name, 26)),
      textangle: -90,
      xanchor: "left",
      yanchor: "bottom",
      showarrow: false,
      font: { size: 10, color: data.eventColours[mark.kind], shadow: "0 0 2px #fff" },
    }));
  }

  function addPanel({ title, signals: names }, isFirst) {
    const shown = names.map((name) => signals.get(name));
    const { unit, labels } = shown[0];
    const panel = document.createElement("div");
    const heading = panel.appendChild(document.createElement("h3"));
    const plot = panel.appendChild(document.createElement("div"));
    [panel.className, plot.className, heading.textContent] = ["panel", "plot", title];
    byId("panels")[isFirst ? "prepend" : "append"](panel);
    let used = 0;
    const nextColour = () => data.colours[used++ % data.colours.length];
    const yaxis = {
      title: { text: plain(unit), standoff: 16 },
      gridcolor: "#edf0f3",
      zeroline: false,
      exponentformat: "e",
      minexponent: 6,
      separatethousands: true,
      ticklabelstandoff: 5,
    };
    if (Object.keys(labels).length) {
      Object.assign(yaxis, { tickvals: Object.keys(labels).map(Number), ticktext: Object.values(labels).map(plain) });
    }
    const more = {
      yaxis,
      yaxis2: { overlaying: "y", range: [0, 1], visible: false, fixedrange: true },
      shapes: eventShapes(),
      annotations: isFirst ? eventNames() : [],
      showlegend: true,
      hovermode: "x unified",
      hoverdistance: 6,
    };
    draw(plot, [...shown.flatMap((signal) => signalTraces(signal, nextColour)), { ...markTrace }], more, title);
  }

  function show(place) {
    for (const plot of byId("panels").querySelectorAll(".plot")) {
      drawn.delete(plot);
      Plotly.purge(plot);
    }
    byId("panels").replaceChildren();
    byId("view").value = place;
    views[place].panels.forEach((panel, number) => addPanel(panel, number === 0));
    for (const box of document.querySelectorAll(".unit")) {
      box.classList.toggle("chosen", place > 0 && box.dataset.unit === views[place].name);
    }
  }

  function drawTimeline(element) {
    const bars = new Map();
    data.lanes.forEach(({ name, kind, spans }, row) => {
      for (const [start, end, label] of spans) {
        const key = kind === "step" ? label : kind;
        if (!bars.has(key)) {
          const stepColour = label === data.several ? "#9aa5b1" : STEP_COLOURS[bars.size % STEP_COLOURS.length];
          const marker = { color: kind === "step" ? stepColour : data.eventColours[kind] };
          bars.set(key, { name: plain(key), marker, base: [], x: [], y: [], text: [], hovertext: [] });
        }
        const bar = bars.get(key);
        bar.base.push(start);
        bar.x.push(end - start);
        bar.y.push(row);
        bar.text.push(kind === "step" ? plain(label) : "");
        bar.hovertext.push(`${plain(name)}: ${plain(label)}<br>${short(start)} to ${short(end)} ${data.clock}`);
      }
    });
    const style = { type: "bar", orientation: "h", width: 0.72, hoverinfo: "text", textposition: "inside", insidetextanchor: "middle", textangle: 0 };
    element.style.height = `${Math.max(70 + 30 * data.lanes.length, Math.min(320, 60 + 20 * bars.size))}px`;
    const yaxis = {
      tickvals: data.lanes.map((_, row) => row),
      ticktext: data.lanes.map((lane) => plain(cut(lane.name, 17))),
      range: [data.lanes.length - 0.5, -0.5],
      fixedrange: true,
      ticklabelstandoff: 5,
      showgrid: false,
      zeroline: false,
    };
    const traces = [...bars.values()].map((bar) => ({ ...bar, ...style }));
    const more = { yaxis, barmode: "overlay", showlegend: true, uniformtext: { mode: "hide", minsize: 10 } };
    draw(element, traces, more, "timeline");
  }

  function wireControls() {
    views.forEach((view, place) => byId("view").add(new Option(view.name, place)));
    byId("view").onchange = (event) => show(Number(event.target.value));
    byId("signal").add(new Option("", ""));
    for (const name of [...signals.keys()].sort()) byId("signal").add(new Option(name, name));
    byId("signal").onchange = ({ target }) => {
      const { name, meaning } = signals.get(target.value);
      addPanel({ title: meaning || name, signals: [name] }, true);
      target.value = "";
      byId("plots").scrollIntoView();
    };
    byId("whole").onclick = showWholeRun;
    for (const box of document.querySelectorAll(".unit")) {
      const place = 1 + data.units.findIndex((view) => view.name === box.dataset.unit);
      box.onclick = () => {
        show(place);
        byId("plots").scrollIntoView();
      };
    }
  }

  if (byId("panels")) {
    wireControls();
    show(0);
  }
  if (byId("lanes")) drawTimeline(byId("lanes"));
})();
