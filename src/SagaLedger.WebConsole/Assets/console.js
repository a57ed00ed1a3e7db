// The pages work without this. It keeps the part marked #live fresh, and lets "/" reach the search box.

async function refresh() {
  const live = document.getElementById("live");
  if (!live || live.hasAttribute("data-still")) return;

  // Replacing what has the keyboard's focus would lose the user's place.
  const isPaused = document.hidden || document.getElementById("refresh")?.checked === false;
  if (!isPaused && !live.contains(document.activeElement)) {
    const page = await fetch(location.href)
      .then((answer) => answer.text())
      .then((html) => new DOMParser().parseFromString(html, "text/html"), () => null);

    const fresh = page?.getElementById("live");
    live.querySelector(".stale")?.remove();
    if (fresh) {
      live.replaceChildren(...fresh.childNodes);
      live.toggleAttribute("data-still", fresh.hasAttribute("data-still"));
    } else {
      const reason = page?.querySelector("[role=alert]")?.textContent
        ?? "The server does not answer, or needs a new sign-in.";
      live.prepend(Object.assign(document.createElement("p"), {
        className: "notice bad stale",
        role: "alert",
        textContent: `What follows is out of date. ${reason}`,
      }));
    }
  }

  setTimeout(refresh, 2000);
}

setTimeout(refresh, 1000);

addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target.matches("input")) return;

  event.preventDefault();
  document.querySelector("input[type=search]").select();
  document.querySelector("input[type=search]").focus();
});
