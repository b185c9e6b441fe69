// Keeps the address bar in step without adding to the history, and marks this browser for a reload.
export default function ({ data }) {
  document.cookie = `${data.cookie}; path=/; SameSite=Strict${location.protocol === "https:" ? "; Secure" : ""}`;
  history.replaceState(history.state, "", location.pathname + (data.query ? `?${data.query}` : ""));
}
