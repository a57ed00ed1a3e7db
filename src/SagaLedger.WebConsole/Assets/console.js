// The pages work without this. It keeps the live view fresh, and lets "/" reach the search box.

const refreshEvery = 2000;
const answerWithin = 5000;
const oldAfter = 6000;

const live = document.getElementById("live");
let readAt = Date.now();
let problem = null;

// Only what differs is changed, so focus, selection and scrolling stay where they are.
function update(shown, fresh) {
  if (shown.isEqualNode(fresh)) return;
  if (shown.nodeName !== fresh.nodeName || shown.nodeType !== Node.ELEMENT_NODE) return shown.replaceWith(fresh);

  for (const name of shown.getAttributeNames()) if (!fresh.hasAttribute(name)) shown.removeAttribute(name);
  for (const { name, value } of fresh.attributes) shown.setAttribute(name, value);

  const [before, after] = [[...shown.childNodes], [...fresh.childNodes]];
  after.forEach((child, i) => (before[i] ? update(before[i], child) : shown.append(child)));
  before.slice(after.length).forEach((child) => child.remove());
}

// A link that has moved down its list takes the focus with it.
function show(fresh) {
  const address = live.contains(document.activeElement) && document.activeElement.href;
  update(live, fresh);
  if (address && document.activeElement.href !== address) {
    [...live.querySelectorAll("a")].find((link) => link.href === address)?.focus({ preventScroll: true });
  }
}

async function refresh() {
  if (!document.hidden && document.getElementById("refresh").checked) {
    const askedAt = Date.now();
    const request = { headers: { "X-Live-View": "1" }, signal: AbortSignal.timeout(answerWithin) };
    const page = await fetch(location.href, request)
      .then((answer) => answer.text())
      .then((html) => new DOMParser().parseFromString(html, "text/html"), () => null);

    const fresh = page?.getElementById("live");
    problem = fresh ? null
      : page?.getElementById("credential") ? "Your session has ended. Reload the page to sign in."
      : page?.querySelector("[role=alert]")?.textContent ?? "The server does not answer.";
    if (fresh) {
      readAt = askedAt;
      show(fresh);
    }
  }

  showAge();
  if (!live.hasAttribute("data-still")) setTimeout(refresh, refreshEvery);
}

function showAge() {
  const age = Date.now() - readAt;
  const isStill = live.hasAttribute("data-still");
  const isOld = !isStill && (problem !== null || age > oldAfter);
  const [status, stale] = [document.getElementById("age"), document.getElementById("stale")];
  const warning = isOld ? `What follows is out of date. ${problem ?? ""}` : "";
  status.textContent = `Read ${Math.round(age / 1000)} s ago`;
  status.parentElement.hidden = isStill;
  live.classList.toggle("old", isOld);
  stale.hidden = !isOld;
  if (stale.textContent !== warning) stale.textContent = warning;
}

if (live && !live.hasAttribute("data-still")) {
  setTimeout(refresh, 1000);
  setInterval(showAge, 1000);
}

addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target.matches("input")) return;

  event.preventDefault();
  document.querySelector("input[type=search]").select();
  document.querySelector("input[type=search]").focus();
});
