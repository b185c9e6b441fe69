// Keeps the address bar in step without adding to the history, and marks this browser for a reload.
// It also tells the page of a narrow screen.
export default function ({ data, setTriggerValue }) {
  history.replaceState(history.state, "", location.pathname + (data.query ? `?${data.query}` : ""));
  if (!data.cookie) return;
  document.cookie = `${data.cookie}; path=/; SameSite=Strict${location.protocol === "https:" ? "; Secure" : ""}`;
  const screen = matchMedia("(max-width: 767px)");
  const tell = () => screen.matches !== data.narrow && setTriggerValue("narrow", { narrow: screen.matches });
  screen.addEventListener("change", tell);
  tell();
  return () => screen.removeEventListener("change", tell);
}
