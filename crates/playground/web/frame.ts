// The command's own HTML report, in a frame where no script can run.

import type { Place } from "./runner";

const STYLE = `
  body { padding: 1rem; }
  .place code { cursor: pointer; text-decoration: underline dotted; }
`;

export function showReport(frame: HTMLIFrameElement, html: string, reveal: (place: Place) => void) {
  const scrolled = frame.contentWindow?.scrollY ?? 0;
  frame.onload = () => {
    const report = frame.contentDocument;
    if (!report) {
      return;
    }
    report.head.appendChild(report.createElement("style")).textContent = STYLE;
    // On a narrow screen the frame is as tall as the report, and the page scrolls.
    const fit = () => frame.style.setProperty("--height", `${report.body.offsetHeight + 1}px`);
    new ResizeObserver(fit).observe(report.body);
    frame.contentWindow?.scrollTo(0, scrolled);
    report.onclick = (event) => follow(event, report, reveal);
  };
  frame.srcdoc = html;
}

function follow(event: MouseEvent, report: Document, reveal: (place: Place) => void): void {
  const target = event.target as Element;
  const link = target.closest("a[href^='#']")?.getAttribute("href");
  if (link) {
    // Such a link would load the playground into the frame.
    event.preventDefault();
    report.getElementById(link.slice(1))?.scrollIntoView();
  }
  const place = target.closest(".place code")?.textContent?.match(/^(.*):(\d+):(\d+)$/);
  if (place) {
    reveal({ file: place[1], line: Number(place[2]), column: Number(place[3]) });
  }
}
