// The report in its sandbox. A new revision loads unseen, takes over the view of the old one, and then its place.

import { byId, element } from "./common.js";

const PATIENCE_MS = 2000;

export class ReportFrame {
  waiting = new Set();

  /** `handlers` hear what the user does in the report. It holds the model's own text, so they trust none of it. */
  constructor(handlers) {
    addEventListener("message", ({ source, data }) => {
      for (const wait of this.waiting) if (wait.frame.contentWindow === source && wait.type === data?.type) wait.resolve(data);
      if (source && source === this.frame?.contentWindow && Object.hasOwn(handlers, data?.type)) handlers[data.type](data);
    });
  }

  send(type, more, frame = this.frame) {
    frame?.contentWindow?.postMessage({ type, ...more }, "*");
  }

  /** A report of an earlier version never answers. */
  heard(frame, type, patienceMs = PATIENCE_MS) {
    return new Promise((resolve) => {
      const wait = { frame, type, resolve: (data) => (this.waiting.delete(wait), resolve(data)) };
      this.waiting.add(wait);
      setTimeout(wait.resolve, patienceMs);
    });
  }

  clear() {
    this.frame = this.loading = null;
    byId("report-place").replaceChildren();
  }

  async show(src) {
    const old = this.frame, next = element("iframe", { title: "Report", src, className: old ? "unseen" : "" });
    this.loading = next;
    byId("report-place").append(next);
    if (old) {
      await this.heard(next, "ready", 60_000);
      this.send("state");
      const state = (await this.heard(old, "state"))?.state;
      if (state) this.send("restore", { state }, next);
      if (state) await this.heard(next, "restored", 30_000);
      if (this.loading !== next) return next.remove();
      old.remove();
    }
    this.frame = Object.assign(next, { id: "report", className: "" });
  }
}
