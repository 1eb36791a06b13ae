import { Refusal } from './api.js';
import { app, changed, notify } from './app.js';

/**
 * Keeps the answer to the latest question, with one request under way at a time, so that a drag never queues up.
 * An older answer stands in meanwhile, but only if it is about the same subject.
 * @template T
 */
export class Latest {
  /** @type {T | null} */
  answer = null;
  subject = '';
  question = '';
  refusal = ''; // of the latest question
  busy = false;

  /** @param {{quiet?: boolean}} [options] A quiet one leaves it to its owner to show a refusal. */
  constructor({ quiet = false } = {}) {
    this.quiet = quiet;
  }

  /** @param {unknown[]} subject @param {unknown[]} detail @param {() => Promise<T>} request */
  get(subject, detail, request) {
    const about = JSON.stringify([app.state?.project, subject]), question = about + JSON.stringify(detail);
    if (question !== this.question && !this.busy && app.link === 'up') {
      this.busy = true;
      changed();
      request().then((answer) => Object.assign(this, { answer, subject: about, question, refusal: '' }), (error) => {
        if (!(error instanceof Refusal)) return void (app.link = 'down');
        Object.assign(this, { answer: null, question, refusal: error.message });
        if (!this.quiet) notify(error.message, true);
      }).then(() => {
        this.busy = false;
        changed();
      });
    }
    return this.subject === about ? this.answer : null;
  }
}
