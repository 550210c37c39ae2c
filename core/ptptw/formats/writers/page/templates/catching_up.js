// What to shorten and what to skip when a tour runs late. The order stays, and no stay grows.
const GRACE = 30; // minutes by which a must or a booking may be late
const SLACK = 1e-6, PRECISION = 0.25; // minutes
const MOST_FOR_PAIRS = 16; // steps; among more, only single ones are exchanged
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

// Drives the steps from a place and a time. `excess` is the time by which they pass their limits.
function drive(tour, from, steps, stays, due) {
  const places = [...steps.map((step) => step.place).filter(Boolean), tour.legs.length];
  const leg = (origin, target) => tour.legs[origin][target - origin - 1];
  let time = from.time, ahead = leg(from.place, places[0]), reached = 0, excess = 0;
  const starts = steps.map((step, k) => {
    const start = Math.max(step.place ? time + ahead : time, step.opens);
    // On the way, the time until a pause may begin is spent travelling.
    ahead = step.place ? leg(step.place, places[++reached]) : Math.max(0, ahead - (start - time));
    time = start + stays[k];
    excess += Math.max(0, start - step.last, time - step.closes);
    return start;
  });
  return { starts, back: time + ahead, excess: excess + Math.max(0, time + ahead - due) };
}

// From the shortest stays, the minutes that are worth most are given back first, as far as they fit.
function lengthened(tour, from, steps, due) {
  const stays = steps.map((step) => step.least);
  const fits = (k, more) => drive(tour, from, steps, stays.map((stay, j) => stay + (j === k ? more : 0)), due).excess <= SLACK;
  const pieces = steps.flatMap((step, k) => step.pieces.map(([length, slope]) => ({ k, length, slope })));
  let worth = sum(steps.map((step) => step.worth));
  for (const { k, length, slope } of pieces.sort((a, b) => b.slope - a.slope)) {
    let low = fits(k, length) ? length : 0, high = length;
    while (high - low > PRECISION) {
      const middle = (low + high) / 2;
      [low, high] = fits(k, middle) ? [middle, high] : [low, middle];
    }
    stays[k] += low;
    worth += low * slope;
  }
  const driven = drive(tour, from, steps, stays, due);
  const earns = (step, k) => step.bonus && step.bonusStarts[0] <= driven.starts[k] + SLACK && driven.starts[k] <= step.bonusStarts[1] + SLACK;
  return { ...driven, steps, stays, worth: worth + sum(steps.filter(earns).map((step) => step.bonus)) };
}

// The better of two timetables: with the starts that earn a bonus, such as a sunset's, and without.
function timetable(tour, from, steps, due) {
  const free = lengthened(tour, from, steps, due);
  if (!steps.some((step) => step.bonus)) return free;
  const inTime = (step) => ({ ...step, opens: Math.max(step.opens, step.bonusStarts[0]), last: Math.min(step.last, step.bonusStarts[1]) });
  const bound = lengthened(tour, from, steps.map((step) => (step.bonus ? inTime(step) : step)), due);
  return bound.excess <= SLACK && bound.worth >= free.worth ? { ...bound, steps } : free;
}

// Musts and bookings may be as late as they have to be, within reason, and the day grows for them. A train waits for nobody.
function withLeeway(tour, from, steps) {
  const needed = new Set();
  for (const step of [...steps].reverse()) if (step.isKept || needed.has(step.id)) needed.add(step.id).add(step.after);
  const kept = steps.filter((step) => needed.has(step.id));
  const soonest = drive(tour, from, kept, kept.map((step) => step.least), tour.due);
  const direct = drive(tour, from, [], [], tour.due).back;
  const all = 1 + sum(steps.map((step) => Math.abs(step.worth) + (step.bonus || 0) + sum(step.pieces.map(([a, b]) => a * b))));
  const eased = steps.map((step) => {
    const start = soonest.starts[kept.indexOf(step)] ?? -Infinity;
    const rank = needed.has(step.id) ? steps.length + 1 : Number(step.isPause); // a must outweighs all meals, and a meal all sights
    const last = start <= step.last + GRACE ? Math.max(step.last, start) : step.last;
    return { ...step, due: step.last, last, worth: step.worth + rank * all };
  });
  return [eased, Math.max(tour.due, direct, Math.min(soonest.back, tour.deadline ?? Infinity))];
}

// The timetable of what is still done, with the steps that are `skipped`, the least loss first.
function catchUp(tour, from, remaining) {
  const [steps, due] = withLeeway(tour, from, remaining);
  const time = (chosen) => timetable(tour, from, chosen, due);
  const isWhole = (chosen) => chosen.every((step) => !steps.some((other) => other.id === step.after && !chosen.includes(other)));
  const shortest = (chosen) => drive(tour, from, chosen, chosen.map((step) => step.least), due).excess;
  const filled = (chosen, banned) => {
    for (const step of [...steps].sort((a, b) => b.worth - a.worth)) {
      const longer = steps.filter((other) => other === step || other.id === step.after || chosen.includes(other));
      if (!longer.includes(banned) && isWhole(longer) && shortest(longer) <= SLACK) chosen = longer;
    }
    return chosen;
  };
  const pairs = (list) => (steps.length > MOST_FOR_PAIRS ? [] : list.flatMap((a, k) => list.slice(k + 1).map((b) => [a, b])));
  const few = (list) => [[], ...list.map((step) => [step]), ...pairs(list)];
  const neighbours = (chosen) => {
    const others = steps.filter((step) => !chosen.includes(step));
    const changed = (out, into) => steps.filter((step) => into.includes(step) || (chosen.includes(step) && !out.includes(step)));
    const exchanged = few(chosen).flatMap((out) => few(others).map((into) => changed(out, into)));
    return [...exchanged, ...chosen.map((step) => filled(changed([step], []), step))].filter(isWhole);
  };
  const planned = steps.map((step) => step.stay);
  let best = { ...drive(tour, from, steps, planned, due), steps, stays: planned };
  if (best.excess > SLACK || steps.some((step) => step.bonus)) {
    // Build up what fits. Then exchange some for others, for as long as that gains.
    best = time(filled([], null));
    for (let before = null; before !== best; ) {
      before = best;
      for (const tried of neighbours(before.steps).filter((each) => shortest(each) <= SLACK).map(time)) {
        if (tried.worth > best.worth + SLACK) best = tried;
      }
    }
  }
  const skipped = steps.filter((step) => !best.steps.includes(step)).sort((a, b) => a.worth - b.worth);
  return { ...best, skipped };
}
