// Asking for a draft's results as it changes: one request at a time and then the latest, and more replicates at rest.

import { request } from "./server.js";

const LEAST_GAP = 80; // ms between requests, which keeps within the server's limit of rate
const REST = 300; // ms without a change, after which the results are refined
const RETRY = 400; // ms
const MOST_TRIES = 5;

const pause = (time) => new Promise((resolve) => setTimeout(resolve, time));

/**
 * Gives `ask(question)`, for which null only drops what was asked before.
 * `on` has `answer(question, reply)`, `refusal(error)`, `rest()` before refining, and `end()`.
 */
export function follower(address, on) {
  const channel = Math.random().toString(36).slice(2);
  let latest = null;
  let turn = 0;
  let sending = false;

  /** The reply, or null. Another reader may have used up the server's limits, or two of ours may have crossed. */
  async function send(question, replicates, wanted) {
    for (let tries = 1; ; tries++) {
      try {
        return await request(address, { method: "POST", body: { ...question, replicates, channel } });
      } catch (error) {
        const passing = (error.status === 429 && tries < MOST_TRIES) || (error.status === 409 && tries === 1);
        if (passing && wanted()) await pause(RETRY);
        if (!wanted()) return null;
        if (passing) continue;
        on.refusal(error);
        return null;
      }
    }
  }

  // It is not waited for: the next first look goes out at once, and the server then cancels this.
  async function refine(question, first, wanted) {
    await pause(REST);
    if (!wanted()) return;
    await on.rest();
    if (wanted() && first && first.replicates < first.most_replicates) {
      const reply = await send(question, first.most_replicates, wanted);
      if (reply && wanted()) on.answer(question, reply);
    }
    if (wanted()) on.end();
  }

  return async function ask(question) {
    latest = question;
    turn += 1;
    if (sending) return;
    sending = true;
    for (let served = 0; served !== turn; ) {
      served = turn;
      const [asked, mine, gap] = [latest, turn, pause(LEAST_GAP)];
      const wanted = () => turn === mine;
      const reply = asked && (await send(asked, undefined, wanted));
      if (reply) on.answer(asked, reply);
      if (wanted()) refine(asked, reply, wanted);
      await gap;
    }
    sending = false;
  };
}
