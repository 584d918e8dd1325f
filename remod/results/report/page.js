const { template, charts, caveats } = JSON.parse(document.getElementById("data").textContent);
const NARROW_PX = 520, LEGEND_ROW_PX = 20, HOUR_MS = 3600000;

function chosen(figure) {
  const year = figure.querySelector("select")?.value ?? Object.keys(charts[figure.id])[0];
  const [traces, layout] = structuredClone(charts[figure.id][year]);
  return { traces, layout, year, filename: year ? `${figure.id}_${year}` : figure.id };
}

// On a phone the legend goes below, and a finger scrolls the page instead of zooming.
function narrowed(traces, layout, width) {
  const named = traces.filter((trace) => trace.name && trace.showlegend !== false);
  const hasLegend = layout.showlegend ?? named.length > 1;
  const entry = 50 + 6 * Math.max(0, ...named.map((trace) => trace.name.length));
  const rows = hasLegend ? Math.ceil(named.length / Math.max(Math.floor(width / entry), 1)) : 0;
  const legend = { orientation: "h", xref: "container", x: 0, xanchor: "left", yref: "container", y: 0, yanchor: "bottom" };
  const height = layout.meta?.aspect ? width * layout.meta.aspect + 30 : layout.height ?? template.layout.height;
  return {
    ...layout,
    dragmode: false,
    font: layout.meta?.phone_font ?? layout.font,
    height: height + LEGEND_ROW_PX * rows,
    legend: { ...layout.legend, ...legend, maxheight: LEGEND_ROW_PX * rows + 30 },
    margin: { ...layout.margin, r: layout.margin?.r ?? 16 },
  };
}

function draw(figure) {
  const { traces, layout } = chosen(figure), chart = figure.querySelector(".chart");
  chart.style.minWidth = `${layout.meta?.least_width ?? 0}px`;
  const isNarrow = figure.clientWidth < NARROW_PX && chart.clientWidth < 1000;
  const fitted = isNarrow ? narrowed(traces, layout, chart.clientWidth) : layout;
  chart.style.height = `${fitted.height ?? template.layout.height}px`;
  return Plotly.newPlot(chart, traces, { ...fitted, template }, { responsive: true, displayModeBar: false });
}

function saveImage(figure) {
  const { year, filename } = chosen(figure), chart = figure.querySelector(".chart");
  const words = [figure.dataset.title, year].filter(Boolean).join(", ").replace(/&/g, "&amp;").replace(/</g, "&lt;");
  const margin = { ...chart.layout.margin, t: (chart.layout.margin?.t ?? 24) + 70 };
  const layout = { ...chart.layout, margin, title: { text: words, subtitle: { text: caveats } } };
  const size = { width: chart.clientWidth, height: chart.clientHeight + 70 };
  return Plotly.downloadImage({ data: chart.data, layout }, { format: "svg", filename, ...size });
}

const plain = (words) => String(words).replace(/&lt;/g, "<").replace(/&gt;/g, ">").replace(/&amp;/g, "&");

function numbers(values) {
  if (!values.bdata) return values;
  const bytes = Uint8Array.from(atob(values.bdata), (letter) => letter.charCodeAt(0));
  return Array.from(new Float32Array(bytes.buffer), (value) => isNaN(value) ? null : Number(value.toPrecision(7)));
}

// One column for each series, and one row for each year, hour or name.
function rowsOf({ traces, layout }) {
  if (layout.meta?.rows) return layout.meta.rows;
  const isAcross = traces[0].orientation === "h";
  const titles = [layout.xaxis, layout.yaxis].map((axis) => plain(axis?.title?.text ?? ""));
  const [heading, unit] = isAcross ? titles.reverse() : titles;
  const series = traces.flatMap((trace) => {
    if (trace.z) return trace.z.map((row, i) => [`${trace.y[i]} (${trace.colorbar?.title.text ?? ""})`, trace.x, row]);
    const [keys, values] = (isAcross ? [trace.y, trace.x] : [trace.x, trace.y]).map((part) => part && numbers(part));
    const hour = (_, i) => new Date(Date.parse(`${trace.x0.replace(" ", "T")}Z`) + i * HOUR_MS).toISOString().replace(".000", "");
    return [[trace.name && unit ? `${trace.name} (${unit})` : trace.name || unit, keys ?? values.map(hour), values]];
  });
  const rows = new Map();
  series.forEach(([, keys, values], column) => keys.forEach((key, i) => {
    if (!rows.has(key)) rows.set(key, Array(series.length).fill(null));
    rows.get(key)[column] = values[i];
  }));
  const header = [heading || "Name", ...series.map(([name]) => plain(name))];
  return [header, ...[...rows].map(([key, values]) => [typeof key === "string" ? plain(key) : key, ...values])];
}

function saveData(figure) {
  // An apostrophe keeps a spreadsheet from running a name as a formula.
  const cell = (value) => typeof value !== "string" ? value ?? "" : `"${value.replace(/^\s*(?=[=+\-@])/, "'").replace(/"/g, '""')}"`;
  const text = rowsOf(chosen(figure)).map((row) => row.map(cell).join(",")).join("\n");
  const href = URL.createObjectURL(new Blob([`\ufeff${text}\n`], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: `${chosen(figure).filename}.csv` }).click();
}

async function drawAll() {
  for (const figure of document.querySelectorAll("figure")) {
    figure.querySelector("select")?.addEventListener("change", () => draw(figure));
    figure.querySelector(".svg").addEventListener("click", () => saveImage(figure));
    figure.querySelector(".csv").addEventListener("click", () => saveData(figure));
    await draw(figure).catch(console.error);
    await new Promise((resume) => setTimeout(resume)); // the first screen shows meanwhile
  }
  for (const box of document.querySelectorAll(".scroll")) box.classList.toggle("wider", box.scrollWidth > box.clientWidth + 20);
  document.body.dataset.drawn = "all";
}

drawAll();
