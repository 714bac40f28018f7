// Long work on the main thread, cut into slices so that the page always answers.

const SLICE_MS = 5;
/** How long something must keep still before work that it would undo is begun. */
export const REST_MS = 100;

/** @typedef {() => boolean} Job does a little, and says whether it has finished */

/** @type {Set<Job>} */
const jobs = new Set();
let scheduled = false;
let held = false;

/** Works for one slice, and says whether the job finished. @param {Job} job @param {number} [milliseconds] */
export function workOn(job, milliseconds = SLICE_MS) {
  const until = performance.now() + milliseconds;
  do if (job()) return true;
  while (performance.now() < until);
  return false;
}

function schedule() {
  if (scheduled || held || jobs.size === 0) return;
  scheduled = true;
  setTimeout(() => {
    scheduled = false;
    if (held) return;
    const [job] = jobs;
    try {
      // The job goes to the back of the queue. It is looked up each time, since it may cancel itself.
      if (jobs.delete(job)) jobs.add(job);
      if (workOn(() => !jobs.has(job) || job())) jobs.delete(job);
    } catch (error) {
      jobs.delete(job);
      throw error;
    } finally {
      schedule();
    }
  });
}

/** Queues a job, and gives a function that cancels it. @param {Job} job */
export function inBackground(job) {
  jobs.add(job);
  schedule();
  return () => {
    jobs.delete(job);
  };
}

/** Holds the jobs back until the next frame is out. The timer is for a hidden tab, which has no frames. */
export function paintFirst() {
  const release = () => {
    held = false;
    schedule();
  };
  held = true;
  requestAnimationFrame(release);
  setTimeout(release, 100);
}

/** As `later`, but only after a rest, by which time the next edit may have cancelled it. @param {() => void} act */
export function atRest(act) {
  const timer = setTimeout(() => (cancel = later(act)), REST_MS);
  let cancel = () => clearTimeout(timer);
  return () => cancel();
}

/** Queues something short that can wait. @param {() => void} act */
export function later(act) {
  return inBackground(() => {
    act();
    return true;
  });
}
