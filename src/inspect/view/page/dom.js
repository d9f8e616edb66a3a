// The run's data, and the few ways in which anything gets onto the page. All of them write text, never markup.

const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("data").textContent);

/** An element with a class, and children that are elements or strings. */
function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

const code = (text) => make("code", "", text);
const grouped = (number) => Math.round(number).toLocaleString("en-US");
const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

/** The places of a call stack, innermost first. */
const sitesOf = (stack) => run.stacks[stack].map((site) => run.sites[site]);

/** What the first of these places that knows a tape calls it. */
function tapeName(sites, tape) {
  return sites.flatMap((site) => site.tapes).find(([, id]) => id === tape)?.[0] ?? run.tapes[tape];
}
