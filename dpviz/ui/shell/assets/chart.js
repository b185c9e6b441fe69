// Draws a Plotly figure and updates it in place. Streamlit's own chart is rebuilt at every change,
// which loses the user's zoom and makes a map flash.

const shared = (window.dpviz ??= {});

// The top of the page sends for it.
async function loadPlotly() {
  while (!shared.plotly) await new Promise((go) => setTimeout(go, 20));
  await shared.plotly;
}

// Tiles are asked for only once one is known to arrive.
function tilesArrive(url) {
  return (shared.tiles ??= new Promise((resolve) => {
    const probe = Object.assign(new Image(), { onload: () => resolve(true), onerror: () => resolve(false) });
    probe.src = url.replace(/\{[xyz]\}/g, "0");
  }));
}

function isDark(element) {
  const [red, green, blue] = getComputedStyle(element).color.match(/[\d.]+/g).map(Number);
  return red + green + blue > 384; // light text means a dark page
}

// A map's axes are longitude, and web Mercator's northing in the same degrees.
function underlay(view) {
  const { xaxis, yaxis, meta } = view.plot._fullLayout;
  if (!meta?.map) return;
  const [west, east] = xaxis.range, [south, north] = yaxis.range, pixels = xaxis._length / (east - west);
  const metresPerPixel = 111320 / pixels / Math.cosh(((south + north) * Math.PI) / 360);
  const power = 10 ** Math.floor(Math.log10(110 * metresPerPixel));
  const metres = [5, 2, 1].map((digit) => digit * power).find((length) => length <= 110 * metresPerPixel);
  view.scale.textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
  view.scale.style.cssText = `display: block; width: ${metres / metresPerPixel}px`;

  const tiles = view.online && view.data.tiles, shown = new Map();
  const zoom = Math.max(0, Math.min(19, Math.round(Math.log2((pixels * 360) / 256)))), side = 360 / 2 ** zoom;
  const first = (degrees) => Math.floor((180 + degrees) / side), count = 2 ** zoom;
  for (let x = first(west); tiles && x <= first(east) && x < first(west) + 16; x++) {
    for (let y = Math.max(0, first(-north)); y <= Math.min(count - 1, first(-south)); y++) {
      const place = { z: zoom, x: ((x % count) + count) % count, y }, key = `${zoom}/${x}/${y}`;
      const tile = view.shown.get(key) ?? Object.assign(new Image(), { alt: "" });
      tile.src ||= tiles.url.replace(/\{([xyz])\}/g, (_, part) => place[part]);
      const left = (x * side - 180 - west) * pixels, top = (north - 180 + y * side) * pixels;
      tile.style.cssText = `left: ${left}px; top: ${top}px; width: ${side * pixels + 0.5}px`;
      shown.set(key, tile);
    }
  }
  view.tiles.style.cssText = `top: ${yaxis._offset}px; width: ${xaxis._length}px; height: ${yaxis._length}px`;
  view.tiles.classList.toggle("dark", view.dark);
  view.tiles.replaceChildren(...(view.shown = shown).values());
  view.credit.innerHTML = tiles ? tiles.credit : "";
}

function prepareMap(view, layout) {
  if (view.online && view.data.tiles) {
    Object.assign(layout, { paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)" });
    layout.images = layout.images.filter((image) => image.name !== "offline");
  }
  // A finger must still be able to scroll the page. The buttons zoom.
  if (layout.dragmode === "pan" && !view.data.drawable && matchMedia("(pointer: coarse)").matches) {
    layout.dragmode = false;
  }
}

function reportDrawing(view, shape) {
  const corners = [[shape.x0, shape.y0], [shape.x1, shape.y0], [shape.x1, shape.y1], [shape.x0, shape.y1]];
  const path = shape.path?.match(/[^MLZ]+/g).map((point) => point.split(",").map(Number));
  view.report("drawn", path ?? corners);
  refresh(view); // takes the sketch away
}

async function draw(view) {
  const { data, plot } = view;
  view.dark = isDark(plot);
  const swap = (colour) => data.dark[colour] ?? colour;
  const figure = JSON.parse(view.dark ? data.figure.replace(/#[0-9a-f]{6}(?=")/g, swap) : data.figure);
  const { layout } = figure, isMap = layout.meta?.map;
  Object.assign(layout, { width: plot.clientWidth, height: plot.clientHeight });
  if (innerWidth < 500) layout.font ??= { size: 12 };
  if (isMap) prepareMap(view, layout);
  const buttons = isMap ? [["zoomIn2d", "zoomOut2d", "resetScale2d"]] : [["toImage", "resetScale2d"]];
  const config = { displaylogo: false, scrollZoom: !!isMap, modeBarButtons: buttons, showTips: false };
  const margin = plot._fullLayout?._size.t;
  await Plotly.react(plot, figure.data, layout, { ...config, doubleClick: "reset" });
  // A legend that now takes fewer rows is left where it was, over the picture.
  if (plot._fullLayout._size.t < margin) await Plotly.redraw(plot);
  if (!view.listening) {
    view.listening = true;
    plot.on("plotly_relayouting", () => underlay(view));
    plot.on("plotly_relayout", ({ shapes }) => {
      underlay(view);
      if (shapes && view.data.drawable) reportDrawing(view, shapes.at(-1));
    });
    plot.on("plotly_click", ({ points }) => {
      const clicked = points[0]?.customdata;
      if (view.data.clickable && clicked !== undefined) view.report("clicked", clicked);
    });
  }
  underlay(view);
}

// One draw at a time, and only ever of the newest figure. A map goes before any chart beside it.
async function refresh(view) {
  view.stale = true;
  if (view.busy) return;
  view.busy = true;
  try {
    await loadPlotly();
    if (!view.data.isMap) await new Promise((go) => requestAnimationFrame(() => setTimeout(go)));
    while (view.stale && view.plot.isConnected && view.plot.clientWidth) {
      view.stale = false;
      await draw(view);
      view.plot.dataset.draws = Number(view.plot.dataset.draws ?? 0) + 1;
    }
  } finally {
    view.busy = false;
  }
}

function mount(parent) {
  const parts = ["plot", "scale", "tiles", "credit"].map((name) => [name, parent.querySelector(`.dpviz-${name}`)]);
  const view = { ...Object.fromEntries(parts), shown: new Map() };
  const resized = () => {
    const drawn = view.plot._fullLayout;
    return drawn?.width !== view.plot.clientWidth || drawn?.height !== view.plot.clientHeight;
  };
  const watch = setInterval(() => {
    if (!view.plot.isConnected) {
      clearInterval(watch);
      window.Plotly?.purge(view.plot);
    } else if (!view.busy && (resized() || view.dark !== isDark(view.plot))) {
      refresh(view);
    }
  }, 250);
  return view;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const plot = parentElement.querySelector(".dpviz-plot");
  const view = (plot.view ??= mount(parentElement));
  const unchanged = JSON.stringify(data) === JSON.stringify(view.data);
  Object.assign(view, { data, report: setTriggerValue });
  if (unchanged) return;
  plot.style.height = data.height;
  plot.setAttribute("aria-label", data.alt);
  if (data.tiles) {
    view.probe ??= tilesArrive(data.tiles.url).then((online) => {
      if (online) refresh(Object.assign(view, { online }));
    });
  }
  refresh(view);
}
