// The panel for the tour that is under way. Users' text is only ever set as text.
const BEHIND_FROM = 5, SOON = 30; // minutes
const { title, tours } = JSON.parse(document.getElementById("figures").textContent);
const panel = element("section", "", "today");
const notebook = recall();
let drawn = "";

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className, dir: "auto" });
}

// A viewer may refuse storage. Ticks then last until the page is closed.
function recall() {
  try { return { ...JSON.parse(localStorage.getItem(`ptptw:${title}`)) }; } catch { return {}; }
}

function remember() {
  try { localStorage.setItem(`ptptw:${title}`, JSON.stringify(notebook)); } catch {}
  draw();
}

// The date where the tour is, and the minutes since the midnight before the tour.
function clockOf(tour) {
  const two = "2-digit", wanted = { year: "numeric", month: two, day: two, hour: two, minute: two, hourCycle: "h23" };
  const parts = new Intl.DateTimeFormat("en", { ...wanted, timeZone: tour.zone ?? undefined }).formatToParts(new Date());
  const { year, month, day, hour, minute } = Object.fromEntries(parts.map((part) => [part.type, part.value]));
  const today = `${year}-${month}-${day}`, date = tour.date ?? today;
  return { date, now: (Date.parse(today) - Date.parse(date)) / 60000 + 60 * hour + Number(minute) };
}

// `done` has the ids that are ticked. `seen` is the step at which the traveller last was, when, and whether they left it.
function notesOf(tour) {
  return (notebook[`${clockOf(tour).date} ${tour.label}`] ??= { done: tour.steps.filter((step) => step.isDone).map((step) => step.id) });
}

function time(minutes) {
  const whole = ((Math.round(minutes) % 1440) + 1440) % 1440;
  return [Math.floor(whole / 60), whole % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

function length(minutes) {
  const whole = Math.max(0, Math.round(minutes)), hours = Math.floor(whole / 60);
  return [hours && `${hours} h`, (whole % 60 || !hours) && `${whole % 60} min`].filter(Boolean).join(" ");
}

function toursOfToday() {
  return tours.filter((tour) => 0 <= clockOf(tour).now && clockOf(tour).now < Math.max(1440, tour.back + 60));
}

function tourInHand(today) {
  const own = today.filter((tour) => tour.traveller === notebook.traveller), choice = own.length ? own : today;
  const isOn = (tour) => clockOf(tour).now <= (tour.deadline ?? Math.max(tour.due, tour.back + 60));
  const chosen = choice.find((tour) => tour.label === notebook.label && notebook.chosenOn === clockOf(tour).date);
  return chosen ?? choice.find(isOn) ?? choice.at(-1);
}

// The rest of the tour, with its times. Until the traveller has said where they are, that is the plan.
function outlook(tour, now) {
  const { seen, done } = notesOf(tour);
  const asPlanned = (steps) => ({ rest: steps.filter((step) => !done.includes(step.id)), back: tour.back, skipped: [], delay: 0 });
  const index = tour.steps.findIndex((step) => step.id === seen?.id);
  if (index < 0 && seen?.id !== "start") return asPlanned(tour.steps.filter((step) => step.leave > now));
  const after = (k, free) => {
    const delay = free - (tour.steps[k]?.leave ?? tour.departure), planned = asPlanned(tour.steps.slice(k + 1));
    if (delay < 1 || !tour.legs) return { ...planned, delay };
    const place = tour.steps.slice(0, k + 1).map((step) => step.place).filter(Boolean).at(-1) ?? 0;
    // A pause on the way has part of its leg behind it.
    const origin = tour.steps.find((step) => step.place === place)?.leave ?? tour.departure;
    const between = tour.steps.slice(0, k + 1).filter((step) => !step.place && step.start >= origin);
    const before = between.length ? between.at(-1).leave - origin - sum(between.map((step) => step.stay)) : 0;
    const found = catchUp(tour, { place, time: free - Math.min(before, tour.legs[place][0]) }, planned.rest);
    const timed = (step, j) => ({ ...step, start: found.starts[j], leave: found.starts[j] + found.stays[j] });
    return { rest: found.steps.map(timed), back: found.back, skipped: found.skipped, delay };
  };
  const stillAt = (k) => {
    const step = tour.steps[k], ahead = after(k, Math.max(now, step?.leave ?? tour.departure));
    return step ? { ...ahead, rest: [{ ...step, start: Math.min(now, step.start), isPresent: true }, ...ahead.rest] } : ahead;
  };
  if (!seen.hasLeft) return stillAt(index);
  const ahead = after(index, seen.time);
  // A pause needs no tick, but a visit that has none is taken to go on.
  ahead.rest = ahead.rest.filter((step) => step.place || step.leave > now);
  return ahead.rest[0]?.leave < now ? stillAt(tour.steps.findIndex((step) => step.id === ahead.rest[0].id)) : ahead;
}

function whereAndWhen(tour, now, { rest: [first, second], back }) {
  const goal = tour.end || "the end";
  const next = (step) => (step ? `Next: ${step.name} at ${time(step.start)}` : `Next: ${goal} at ${time(back)}`);
  if (!first) return [element("h2", now < back ? next() : "That was all for today")];
  if (now < first.start) {
    const setOff = now < tour.departure ? `Set off at ${time(tour.departure)}, in ${length(tour.departure - now)}` : `In ${length(first.start - now)}`;
    return [element("h2", next(first)), element("p", setOff)];
  }
  const lines = [element("h2", `Now: ${first.name}`)];
  lines.push(element("p", now < first.leave ? `Leave at ${time(first.leave)}, in ${length(first.leave - now)}` : "Time to leave"));
  if (first.leaveBy != null) {
    const goal = first.leaveFor ? `for ${first.leaveFor}` : "at the latest", left = first.leaveBy - now;
    const text = left > 0 ? `Leave by ${time(first.leaveBy)} ${goal}: ${length(left)} left` : `Go now${first.leaveFor && " " + goal}`;
    lines.push(element("p", text, left <= SOON ? "urgent" : "quiet"));
  }
  return [...lines, element("p", next(second), "quiet")];
}

function advice(tour, { rest, back, skipped, delay }) {
  const coming = rest.filter((step) => !step.isPresent), goal = tour.end || "the end";
  const shorter = coming.filter((step) => step.stay - (step.leave - step.start) >= 1);
  const stays = shorter.map((step) => `${step.name} to ${length(Math.floor(step.leave - step.start + PRECISION))}`);
  const steps = [
    ...(skipped.length ? [`Skip ${skipped.map((step) => step.name).join(", then ")}`] : []),
    ...(stays.length ? [`Shorten ${stays.join(", ")}`] : []),
    ...coming.filter((step) => step.start - step.due >= 1).map((step) => `You will be ${length(step.start - step.due)} late for ${step.name}`),
  ];
  if (back - (tour.deadline ?? Infinity) >= 1) steps.push(`You reach ${goal} ${length(back - tour.deadline)} after ${time(tour.deadline)}`);
  if (delay < BEHIND_FROM && !steps.length) return [];
  const ending = tour.legs ? ` ${steps.length ? "To finish" : "Everything still fits, and you finish"} at ${time(back)}${steps.length ? ":" : "."}` : "";
  const list = element("ul");
  list.append(...steps.map((text) => element("li", text)));
  return [element("p", `You are ${length(delay)} behind.${ending}`, steps.length ? "urgent" : ""), list];
}

function chooser(label, options, choose) {
  const select = element("select");
  select.ariaLabel = label;
  select.append(new Option(label, ""), ...options.map((text, k) => new Option(text, k)));
  select.onchange = () => select.value && (choose(Number(select.value)), remember());
  return select;
}

function controls(tour, today, now, [present]) {
  const row = element("p", "", "controls"), notes = notesOf(tour);
  if (present?.place && present.start <= now) {
    row.append(Object.assign(element("button", "Done here"), { onclick: () => tick(tour, present, true) }));
  }
  const spots = [{ id: "start", name: "The start" }, ...tour.steps];
  row.append(chooser("I am still at…", spots.map((step) => step.name), (k) => {
    notes.seen = { id: spots[k].id, time: clockOf(tour).now, hasLeft: false };
    notes.done = notes.done.filter((id) => id !== spots[k].id);
  }));
  if (today.length > 1) {
    row.append(chooser("Another tour…", today.map((each) => each.label), (k) => {
      Object.assign(notebook, { traveller: today[k].traveller, label: today[k].label, chosenOn: clockOf(today[k]).date });
    }));
  }
  return row;
}

function tick(tour, step, isDone) {
  const notes = notesOf(tour), position = (id) => tour.steps.findIndex((each) => each.id === id);
  notes.done = [...notes.done.filter((id) => id !== step.id), ...(isDone ? [step.id] : [])];
  if (isDone && position(step.id) >= position(notes.seen?.id)) notes.seen = { id: step.id, time: clockOf(tour).now, hasLeft: true };
  if (!isDone && notes.seen?.id === step.id) delete notes.seen;
  remember();
}

function itemsOf(tour) {
  return [...document.querySelectorAll(`#${tour.section} .itinerary li:not(.base)`)];
}

function markItems(tour, now, view) {
  itemsOf(tour).forEach((item, k) => {
    const step = tour.steps[k], isIt = (each) => each.id === step.id, timed = view?.rest.find(isIt);
    const isDone = notesOf(tour).done.includes(step.id), isMoved = timed && !timed.isPresent && Math.max(Math.abs(timed.start - step.start), Math.abs(timed.leave - step.leave)) >= 1;
    item.classList.toggle("done", isDone);
    item.classList.toggle("present", Boolean(timed) && timed === view.rest[0] && timed.start <= now);
    item.querySelector(".instead").textContent = view?.skipped.some(isIt) ? "Skip this" : isMoved ? `Now ${time(timed.start)}–${time(timed.leave)}` : "";
    if (step.place) item.querySelector("input").checked = isDone;
  });
}

function draw() {
  const today = toursOfToday(), tour = tourInHand(today), now = tour && clockOf(tour).now;
  const state = JSON.stringify([tour?.section, now, notebook]);
  if (state === drawn) return;
  const view = tour && outlook(tour, now);
  for (const each of tours) markItems(each, now, each === tour ? view : null);
  drawn = JSON.stringify([tour?.section, now, notebook]);
  if (!tour) return panel.remove();
  panel.replaceChildren(...whereAndWhen(tour, now, view), ...advice(tour, view), controls(tour, today, now, view.rest));
  const section = document.getElementById(tour.section);
  if (panel.parentNode !== section) {
    section.querySelector(".cards").before(panel);
    if (!location.hash) section.scrollIntoView();
  }
}

for (const tour of tours) {
  itemsOf(tour).forEach((item, k) => {
    const step = tour.steps[k], box = Object.assign(element("input"), { type: "checkbox", ariaLabel: `Done: ${step.name}` });
    box.onchange = () => tick(tour, step, box.checked);
    item.querySelector(".halt > div > p").after(element("p", "", "instead"));
    if (step.place) item.querySelector(".halt").append(box);
  });
}
history.scrollRestoration = "manual";
draw();
// Not while a list is open, which drawing would close.
setInterval(() => document.activeElement.matches("select") || draw(), 1000);
