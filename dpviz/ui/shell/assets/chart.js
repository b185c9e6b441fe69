// Draws a Plotly figure and updates it in place. Streamlit's own chart is rebuilt at every change,
// which loses the user's zoom and makes a map flash.

const shared = (window.dpviz ??= {});

function loadPlotly(path) {
  return (shared.plotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: path, onload: resolve });
    script.onerror = () => { delete shared.plotly; reject(new Error(`Cannot load ${path}`)); };
    document.head.append(script);
  }));
}

// A map waits for its tiles before it draws anything, so they join only once one is known to arrive.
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

function addTiles(style, tiles, dark) {
  style.sources.streets = { type: "raster", tiles: [tiles.url], tileSize: 256, maxzoom: 19, attribution: tiles.credit };
  const inverted = dark ? { "raster-brightness-min": 0.9, "raster-brightness-max": 0.02 } : {};
  const paint = { "raster-saturation": -1, "raster-opacity": 0.85, ...inverted };
  style.layers.push({ id: "streets", type: "raster", source: "streets", paint });
}

function showScale(view) {
  const map = view.plot._fullLayout?.map;
  if (!map) return;
  const metresPerPixel = (40075017 * Math.cos((map.center.lat * Math.PI) / 180)) / (512 * 2 ** map.zoom);
  const power = 10 ** Math.floor(Math.log10(110 * metresPerPixel));
  const metres = [5, 2, 1].map((digit) => digit * power).find((length) => length <= 110 * metresPerPixel);
  view.scale.textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
  view.scale.style.cssText = `display: block; width: ${metres / metresPerPixel}px`;
}

function prepareMap(view, layout) {
  const { data, plot } = view;
  if (data.tiles && view.online) addTiles(layout.map.style, data.tiles, view.dark);
  // Plotly loses a map's layers when its style changes, so start afresh from where the user was.
  const style = JSON.stringify(layout.map.style);
  if (plot._fullLayout?.map && style !== view.style) {
    const { center, zoom } = plot._fullLayout.map;
    Object.assign(view, { camera: { center: { lat: center.lat, lon: center.lon }, zoom }, listening: false });
    Plotly.purge(plot);
  }
  view.style = style;
  if (view.revision !== layout.uirevision) {
    const [across, up] = layout.meta.extent;
    const zoom = Math.log2((0.94 * Math.min(layout.width / across, (layout.height - 45) / up)) / 512);
    Object.assign(view, { revision: layout.uirevision, camera: { center: layout.map.center, zoom } });
  }
  Object.assign(layout.map, structuredClone(view.camera));
}

async function draw(view) {
  const { data, plot } = view;
  view.dark = isDark(plot);
  const swap = (colour) => data.dark[colour] ?? colour;
  const figure = JSON.parse(view.dark ? data.figure.replace(/#[0-9a-f]{6}(?=")/g, swap) : data.figure);
  const { layout } = figure;
  Object.assign(layout, { width: plot.clientWidth, height: plot.clientHeight });
  if (layout.map) prepareMap(view, layout);
  const buttons = layout.map ? [["zoomInMap", "zoomOutMap", "resetViewMap"]] : [["toImage", "resetScale2d"]];
  const config = { displaylogo: false, scrollZoom: "map", modeBarButtons: buttons, showTips: false };
  await Plotly.react(plot, figure.data, layout, config).catch((error) => {
    if (!view.online) throw error; // otherwise a tile went missing, and the rest is drawn
  });
  if (!view.listening) {
    view.listening = true;
    plot.on("plotly_relayout", () => showScale(view));
    plot.on("plotly_click", ({ points }) => {
      const clicked = points[0]?.customdata;
      if (view.data.clickable && clicked !== undefined) view.report("clicked", clicked);
    });
  }
  showScale(view);
}

// One draw at a time, and only ever of the newest figure.
async function refresh(view) {
  view.stale = true;
  if (view.busy) return;
  view.busy = true;
  try {
    await loadPlotly(view.data.plotly);
    if (view.probe && !view.style) await Promise.race([view.probe, new Promise((go) => setTimeout(go, 300))]);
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
  const view = { plot: parent.querySelector(".dpviz-plot"), scale: parent.querySelector(".dpviz-scale") };
  const resized = () => {
    const drawn = view.plot._fullLayout;
    return drawn?.width !== view.plot.clientWidth || drawn?.height !== view.plot.clientHeight;
  };
  const watch = setInterval(() => {
    if (!view.plot.isConnected) {
      clearInterval(watch);
      window.Plotly?.purge(view.plot); // a browser allows only a few WebGL maps at once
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
