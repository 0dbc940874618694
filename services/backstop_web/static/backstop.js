// Keeps an open page up to date. Everything else works without this script.
"use strict";

const live = document.getElementById("live");
const lost = document.getElementById("lost");
const connection = document.getElementById("connection");
const RETRY_MILLISECONDS = 3000;

// Each part as the server sent it, so that one which has not changed is left alone, with any selection in it.
const sent = new WeakMap([...live.children].map((part) => [part, part.outerHTML]));
let digest = live.dataset.digest;
let stream = null;
let retry = null;

function update(html) {
  const page = document.createElement("template");
  page.innerHTML = html;
  const parts = [...page.content.children];
  for (const old of [...live.children]) {
    if (!parts.some((part) => part.id === old.id)) old.remove();
  }
  parts.forEach((part, place) => {
    const old = [...live.children].find((each) => each.id === part.id);
    sent.set(part, part.outerHTML);
    if (!old) live.insertBefore(part, live.children[place] ?? null);
    else if (sent.get(old) !== sent.get(part)) replace(old, part);
  });
}

// What the reader has typed, unfolded, scrolled to or focused on stays as it was.
function replace(old, part) {
  const focused = document.activeElement;
  const kept = [...old.querySelectorAll("[id]")].map((was) => [was, was.scrollLeft]);
  old.replaceWith(part);
  for (const [was, scrolled] of kept) {
    const now = document.getElementById(was.id);
    if (!now) continue;
    if (was instanceof HTMLInputElement) now.value = was.value;
    if (was instanceof HTMLDetailsElement) now.open = was.open;
    if (scrolled) now.scrollLeft = scrolled;
    if (was !== focused) continue;
    now.focus({ preventScroll: true });
    if (was instanceof HTMLInputElement) now.setSelectionRange(was.selectionStart, was.selectionEnd);
  }
}

function show(isConnected) {
  lost.hidden = isConnected;
  connection.textContent = isConnected ? connection.dataset.connected : "";
}

function stop() {
  clearTimeout(retry);
  stream?.close();
}

// A browser allows a site few connections, so a tab that is out of sight gives up its own.
function follow() {
  stop();
  if (document.hidden) return;
  const address = new URL(location.href);
  address.searchParams.set("live", digest);
  stream = new EventSource(address);
  stream.addEventListener("open", () => show(true));
  stream.addEventListener("page", (event) => {
    digest = event.lastEventId;
    update(event.data);
  });
  stream.addEventListener("end", () => {
    stop();
    location.reload();
  });
  stream.addEventListener("error", () => {
    stop();
    show(false);
    retry = setTimeout(follow, RETRY_MILLISECONDS);
  });
}

document.addEventListener("visibilitychange", follow);
addEventListener("pageshow", follow);
addEventListener("pagehide", stop);
